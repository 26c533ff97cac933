<script lang="ts">
  import ZoomOut from '@lucide/svelte/icons/zoom-out';
  import type { Snippet } from 'svelte';
  import Canvas from '../../../lib/charts/Canvas.svelte';
  import { Async, Button, call, Empty, formatCount, formatPercent, Loading } from '../../../lib/index.ts';
  import { type Mark, MARKS } from '../marks.ts';
  import type { ViewName } from '../types.ts';
  import { type Range, sequenceChart, SHAPES, throughputChart } from './charts.ts';
  import { pollUntilWhole } from './gradual.svelte.ts';

  const { view, picker, ongoto }: { view: ViewName; picker: Snippet; ongoto: (number: number) => void } = $props();

  const connection = pollUntilWhole((afresh) => call('packets.chart', { ...view, afresh }));
  let chosen = $state<number>();
  let zoomed = $state.raw<Range>();
  let innerHeight = $state(0);

  const sides = $derived(connection.value?.sides ?? []);
  const sender = $derived(chosen ?? (sides.length > 0 && sides[1].octets > sides[0].octets ? 1 : 0));
  const room = $derived(Math.max(240, Math.min(540, innerHeight - 320)));
  const onzoom = (range: Range): void => void (zoomed = range);
</script>

<svelte:window bind:innerHeight />

<div class="row">
  {@render picker()}
  <span class="spacer"></span>
  {#if zoomed}<Button icon={ZoomOut} onclick={() => (zoomed = undefined)}>Reset zoom</Button>{/if}
  {#if sides.length > 0}
    <select aria-label="Direction" bind:value={() => sender, (side) => (chosen = side)}>
      {#each sides as { end }, side (side)}<option value={side}>
          From {end}
        </option>{/each}
    </select>
  {/if}
</div>
<Async of={connection}>
  {#snippet children({ seconds, stepSeconds, progress })}
    {@const side = sides.at(sender)}
    {@const range = zoomed ?? { min: 0, max: seconds || stepSeconds }}
    {#if side && side.points.length + side.marked.length > 0}
      <section>
        <div class="row">
          <h3 class="spacer">Sequence numbers</h3>
          {#each Object.entries(side.counts) as [Mark, number][] as [mark, count] (mark)}
            <span class="muted">
              <span class={MARKS[mark].tone} aria-hidden="true">{SHAPES[mark].sign}</span>
              {MARKS[mark].label}: {formatCount(count)}
            </span>
          {:else}
            <span class="muted">No losses</span>
          {/each}
        </div>
        <Canvas
          label="Sequence numbers over time"
          config={sequenceChart(side, range, onzoom, ongoto)}
          height={0.64 * room}
        />
      </section>
      <section>
        <h3>Throughput</h3>
        <Canvas
          label="Throughput over time"
          config={throughputChart(side, stepSeconds, range, onzoom)}
          height={0.36 * room}
        />
      </section>
      <p class="muted" role="status">
        {progress < 1
          ? `${formatPercent(progress)} read`
          : 'Drag across a chart to zoom in. Click a point to go to its packet.'}
      </p>
    {:else if progress < 1}
      <Loading />
    {:else}
      <Empty title="No data was sent this way" text="These packets are only headers." />
    {/if}
  {/snippet}
</Async>

<style>
  section {
    display: grid;
    gap: 4px;
  }

  section .row {
    flex-wrap: wrap;
    gap: 2px 14px;
  }

  section .row span,
  p {
    font-size: 12px;
  }

  h3 {
    margin: 0;
    font-size: 13px;
    font-weight: 600;
  }

  .danger {
    color: var(--danger-fill);
  }

  .warning {
    color: var(--series-2);
  }
</style>
