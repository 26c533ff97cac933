<script lang="ts">
  import { TimeSeries, type TimePoint } from '../../lib/index.ts';
  import { numberOf, readingOf, type Draft, type Measure } from './model.ts';

  interface Props {
    alarm: Draft & Measure;
    points: readonly TimePoint[];
    /** Stands in for a chart that has no values. */
    placeholder: string;
    height: number;
  }

  const { alarm, points, placeholder, height }: Props = $props();

  const LINES = [
    { side: 'rising', word: 'Rising', tone: 'danger' },
    { side: 'falling', word: 'Falling', tone: 'good' },
  ] as const;

  const { scale, format } = $derived(readingOf(alarm));
  const series = $derived([
    { label: alarm.variable, points: points.map(({ x, y }) => ({ x, y: y === null ? null : y * scale })) },
  ]);
  const thresholds = $derived(
    LINES.flatMap(({ side, word, tone }) => {
      const value = numberOf(alarm[side].threshold) * scale;
      return Number.isFinite(value) ? { value, tone, label: `${word} ${format(value)}` } : [];
    }),
  );
</script>

{#if points.some(({ y }) => y !== null)}
  <div><TimeSeries label="Recent values of {alarm.variable}" {series} {format} {thresholds} {height} /></div>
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
