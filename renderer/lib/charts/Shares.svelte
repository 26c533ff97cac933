<script lang="ts">
  import TrafficActions from '../components/TrafficActions.svelte';
  import { formatBytes, formatPercent } from '../format.ts';
  import { PALETTE_SIZE, tokenOf } from './colors.ts';
  import Swatch from './Swatch.svelte';
  import type { Format, Share } from './types.ts';

  interface Props {
    label: string;
    /** Largest first. Those past the palette's colours are summed as "Other". */
    items: readonly Share[];
    format?: Format;
  }

  const { label, items, format = formatBytes }: Props = $props();
  const GAP = 0.6;

  const sum = (shares: readonly Share[]): number => shares.reduce((total, { value }) => total + value, 0);
  const total = $derived(sum(items));
  const slices = $derived.by(() => {
    const named = PALETTE_SIZE - 1;
    const shown: readonly Share[] =
      items.length > PALETTE_SIZE
        ? [...items.slice(0, named), { label: 'Other', value: sum(items.slice(named)) }]
        : items;
    return shown.map((item, position) => ({
      ...item,
      color: position,
      start: sum(shown.slice(0, position)) / (total || 1),
      share: item.value / (total || 1),
    }));
  });
</script>

<div class="shares">
  <div class="ring">
    <svg viewBox="0 0 100 100" aria-hidden="true">
      {#if total === 0}<circle cx="50" cy="50" r="43" stroke="var(--surface-2)" />{/if}
      {#each slices as { color, start, share }, position (position)}
        <circle
          cx="50"
          cy="50"
          r="43"
          pathLength="100"
          stroke="var(--{tokenOf(color)})"
          stroke-dasharray="{share === 1 ? 100 : Math.max(0, share * 100 - GAP)} 100"
          stroke-dashoffset={-start * 100}
        />
      {/each}
    </svg>
    <strong>{format(total)}</strong>
  </div>
  <ul aria-label={label}>
    {#each slices as slice, position (position)}
      <li class="row" title="{slice.label}: {format(slice.value)}">
        <Swatch color={slice.color} />
        <span class="name truncate">{slice.label}</span>
        <span class="value number muted">{format(slice.value)}</span>
        <span class="percent number">{formatPercent(slice.share)}</span>
        {#if items.some(({ equation }) => equation)}
          <span class="actions"><TrafficActions name={slice.label} equation={slice.equation} /></span>
        {/if}
      </li>
    {/each}
  </ul>
</div>

<style>
  .shares {
    container-type: inline-size;
    display: flex;
    align-items: center;
    gap: 18px;
    height: 100%;
  }

  .ring {
    display: grid;
    flex: none;
    place-items: center;
    width: clamp(96px, 32cqw, 170px);
  }

  .ring > * {
    grid-area: 1 / 1;
  }

  svg {
    rotate: -90deg;
    fill: none;
    stroke-width: 12;
  }

  ul {
    flex: 1;
    min-width: 0;
    margin: 0;
    padding: 0;
  }

  li {
    height: 26px;
  }

  .name {
    flex: 1;
  }

  .percent {
    width: 44px;
  }

  .actions {
    display: flex;
    width: 26px;
    margin: 0 -8px 0 -4px;
  }

  /* The names matter more than the ring. */
  @container (width < 300px) {
    .ring {
      display: none;
    }
  }

  @container (width < 420px) {
    .value {
      display: none;
    }
  }
</style>
