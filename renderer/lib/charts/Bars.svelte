<script lang="ts">
  import type { ChartConfiguration } from 'chart.js';
  import { formatCount } from '../format.ts';
  import Canvas from './Canvas.svelte';
  import Legend from './Legend.svelte';
  import { axis, colorOf, tooltipStyle, valueAxis } from './style.ts';
  import type { BarSeries, Format } from './types.ts';

  interface Props {
    label: string;
    labels: readonly string[];
    series: readonly BarSeries[];
    format?: Format;
    horizontal?: boolean;
    height?: number;
  }

  const { label, labels, series, format = formatCount, horizontal, height = 200 }: Props = $props();

  const config: ChartConfiguration<'bar', unknown[]> = $derived.by(() => {
    const [along, across] = horizontal ? (['y', 'x'] as const) : (['x', 'y'] as const);
    const names = axis(false);
    return {
      type: 'bar',
      data: {
        labels: [...labels],
        datasets: series.map(({ label, values, color, colors }, position) => ({
          label,
          data: [...values],
          backgroundColor: colors?.map(colorOf) ?? colorOf(color ?? position),
          borderRadius: 3,
          maxBarThickness: horizontal ? 18 : 44,
        })),
      },
      options: {
        indexAxis: along,
        interaction: { mode: 'index', axis: along, intersect: false },
        scales: {
          [along]: { ...names, ticks: { ...names.ticks, autoSkip: labels.length > 12, maxRotation: 45 } },
          [across]: valueAxis(format),
        },
        plugins: {
          tooltip: {
            ...tooltipStyle(),
            callbacks: { label: ({ dataset, raw }) => `${dataset.label}: ${format(Number(raw))}` },
          },
        },
      },
    };
  });

  const spoken = $derived(
    labels.map((name, at) => `${name}: ${series.map(({ values }) => format(values[at] ?? 0)).join(', ')}`).join('; '),
  );
</script>

<div class="bars">
  <Canvas label="{label}. {spoken}" {config} {height} />
  <Legend {series} />
</div>

<style>
  .bars {
    display: flex;
    flex-direction: column;
    height: 100%;
  }
</style>
