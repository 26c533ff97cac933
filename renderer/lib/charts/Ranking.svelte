<script lang="ts">
  import { hostsSubject } from '../addresses.ts';
  import HostLink from '../components/HostLink.svelte';
  import Meter from '../components/Meter.svelte';
  import TrafficActions from '../components/TrafficActions.svelte';
  import { formatBytes } from '../format.ts';
  import type { ChartColor } from './colors.ts';
  import type { Format, Ranked } from './types.ts';

  interface Props {
    label: string;
    /** Largest first. */
    entries: readonly Ranked[];
    format?: Format;
    color?: ChartColor;
    /** The traffic goes from the first end to the second only. */
    directed?: boolean;
  }

  const { label, entries, format = formatBytes, color, directed = false }: Props = $props();
</script>

{#if entries.length === 0}
  <p class="muted">Nothing yet</p>
{:else}
  <ol aria-label={label}>
    {#each entries as { ends, protocol, value }, position (position)}
      <li>
        <span class="row">
          {#each ends as end, at (at)}
            {#if at > 0}<span class="muted">{directed ? '→' : '↔'}</span>{/if}
            <HostLink {...end} brief={ends.length > 1} />
          {/each}
          {#if protocol}<span class="protocol muted">{protocol}</span>{/if}
        </span>
        <Meter share={value / entries[0].value} {color} bare />
        <span class="number">{format(value)}</span>
        <TrafficActions
          {...hostsSubject(
            ends.map(({ address }) => address),
            protocol,
          )}
        />
      </li>
    {/each}
  </ol>
{/if}

<style>
  ol {
    display: grid;
    grid-template-columns: minmax(0, 1fr) max(48px, 45% - 170px) minmax(62px, max-content) 26px;
    column-gap: 8px;
    margin: 0 -8px -6px 0;
    padding: 0;
  }

  li {
    display: grid;
    grid-column: 1 / -1;
    grid-template-columns: subgrid;
    align-items: center;
    height: 28px;
  }

  .row {
    gap: 6px;
  }

  .protocol {
    white-space: nowrap;
  }

  p {
    padding: 24px;
    text-align: center;
  }
</style>
