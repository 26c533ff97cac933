<script lang="ts" generics="Kind extends 'line' | 'bar'">
  import { Chart, type ChartConfiguration } from 'chart.js';
  import { visibility } from '../state/visibility.svelte.ts';

  interface Props {
    label: string;
    config: ChartConfiguration<Kind, unknown[]>;
    /** In pixels; the chart grows beyond it where its card has room. */
    height: number;
  }

  const { label, config, height }: Props = $props();

  let canvas: HTMLCanvasElement;
  let chart: Chart<Kind, unknown[]> | undefined;

  $effect(() => {
    if (visibility.hidden) return;
    if (!chart) return void (chart = new Chart(canvas, config));
    chart.data = config.data;
    if (config.options) chart.options = config.options;
    chart.update('none');
  });
  $effect(() => () => chart?.destroy());
</script>

<div class="frame" role="img" aria-label={label} style:min-height="{height}px">
  <div><canvas bind:this={canvas}></canvas></div>
</div>

<style>
  .frame {
    position: relative;
    flex: 1;
  }

  .frame div {
    position: absolute;
    inset: 0;
  }
</style>
