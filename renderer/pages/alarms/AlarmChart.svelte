<script lang="ts">
  import { TimeSeries, type TimePoint } from '../../lib/index.ts';
  import { readingOf, type Line, type Measure } from './model.ts';

  interface Props {
    label: string;
    measure: Measure;
    lines: readonly Line[];
    points: readonly TimePoint[];
    /** Stands in for a chart that has no values. */
    placeholder: string;
    height: number;
  }

  const { label, measure, lines, points, placeholder, height }: Props = $props();

  const { scale, format } = $derived(readingOf(measure));
  const series = $derived([{ label, points: points.map(({ x, y }) => ({ x, y: y === null ? null : y * scale })) }]);
  const thresholds = $derived(
    lines.flatMap(({ sample, word, tone }) =>
      Number.isFinite(sample) ? { value: sample * scale, tone, label: `${word} ${format(sample * scale)}` } : [],
    ),
  );
</script>

{#if points.some(({ y }) => y !== null)}
  <div><TimeSeries label="Recent values of {label}" {series} {format} {thresholds} {height} /></div>
{:else}
  <p class="muted" role="status" style:height="{height}px">{placeholder}</p>
{/if}

<style>
  p {
    display: grid;
    flex: none;
    place-items: center;
    padding: 0 24px;
    border-radius: var(--radius-small);
    background: var(--surface-2);
    text-align: center;
    overflow-wrap: anywhere;
  }
</style>
