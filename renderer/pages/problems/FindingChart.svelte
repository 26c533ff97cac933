<script lang="ts">
  import type { Chart } from '../../../core/analysis/problems/finding.ts';
  import { formatCount, formatDate, formatMinute, formatTime } from '../../lib/index.ts';

  const { chart }: { chart: Chart } = $props();

  const { from, to, values, label } = $derived(chart);
  const top = $derived(Math.max(...values) || 1);
  const time = $derived(to - from > 86_400_000 ? formatDate : to - from > 3_600_000 ? formatMinute : formatTime);
  const amount = (value: number): string => (value < 10 ? String(Number(value.toFixed(1))) : formatCount(value));
</script>

<figure>
  <div class="bars" role="img" aria-label="{label} over time">
    {#each values as value, step (step)}
      <span title="{time(from + (step * (to - from)) / values.length)}: {amount(value)} {label}">
        {#if value > 0}<i style:height="{(100 * value) / top}%"></i>{/if}
      </span>
    {/each}
  </div>
  <figcaption class="muted">
    <span>{time(from)}</span><span class="truncate">{label}</span><span>{time(to)}</span>
  </figcaption>
</figure>

<style>
  figure {
    margin: 0;
  }

  .bars {
    display: flex;
    gap: 1px;
    height: 52px;
    border-bottom: 1px solid var(--border-strong);
  }

  .bars span {
    display: flex;
    flex: 1;
    align-items: end;
  }

  .bars span:hover {
    background: var(--hover);
  }

  i {
    flex: 1;
    min-height: 2px;
    border-radius: 1.5px 1.5px 0 0;
    background: var(--bar);
  }

  figcaption {
    display: flex;
    justify-content: space-between;
    gap: 8px;
    margin-top: 3px;
    font-size: 11px;
    white-space: nowrap;
  }
</style>
