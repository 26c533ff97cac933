<script lang="ts">
  import type { Named } from '../../../core/api/features/traffic/naming.ts';
  import { Async, call, formatBytes, HostLink, hostsSubject, plural, poll, TrafficActions } from '../../lib/index.ts';
  import type { AddressScope } from './address-scope.ts';
  import NoAddresses from './NoAddresses.svelte';

  const { scope }: { scope: AddressScope } = $props();

  const ROW_HEIGHT = 25;
  const LABELS_HEIGHT = 120;
  const [FEWEST, MOST] = [8, 40];

  let height = $state(0);
  let pointed = $state<[from: number, to: number]>();

  const size = $derived(Math.max(FEWEST, Math.min(MOST, Math.floor((height - LABELS_HEIGHT) / ROW_HEIGHT))));
  const map = poll(() => call('traffic.heatMap', { ...scope, size }));

  const amounts = $derived(map.value?.octets.flat().filter(Boolean) ?? []);
  const [least, most] = $derived([Math.min(...amounts), Math.max(...amounts)]);

  /** Logarithmic, since a few conversations carry most of the bytes. */
  const heat = (octets: number): string =>
    `${14 + 86 * (most > least ? Math.log(octets / least) / Math.log(most / least) : 1)}%`;

  const familyOf = (address: string): string => (address.includes(':') ? 'IPv6' : 'IPv4');

  /** Its name, with what tells it from other addresses of that name. */
  function labelOf({ address, name }: Named): string {
    const others = (map.value?.hosts ?? []).filter((host) => host.name === name && host.address !== address);
    if (!name || others.length === 0) return name || address;
    const isOnlyOfFamily = others.every((other) => familyOf(other.address) !== familyOf(address));
    return `${name} (${isOnlyOfFamily ? familyOf(address) : `…${address.slice(-5)}`})`;
  }

  function describe(from: number, to: number): string {
    const [sender, receiver] = [from, to].map((at) => map.value?.hosts[at]);
    if (!map.value || !sender || !receiver) return '';
    return `${labelOf(sender)} → ${labelOf(receiver)}: ${formatBytes(map.value.octets[from][to])}`;
  }
</script>

<div class="map" bind:clientHeight={height}>
  <Async of={map}>
    {#snippet children({ hosts, octets })}
      {#if hosts.length === 0}
        <NoAddresses {scope} what="conversations" />
      {:else}
        <table
          aria-label="Bytes by sender and receiver"
          style:--columns={hosts.length}
          onpointerleave={() => (pointed = undefined)}
        >
          <thead>
            <tr>
              <th scope="col" class="corner muted">From ↓ to →</th>
              {#each hosts as receiver, to (to)}
                <th scope="col" class:pointed={pointed?.[1] === to}><div class="truncate">{labelOf(receiver)}</div></th>
              {/each}
            </tr>
          </thead>
          <tbody>
            {#each hosts as sender, from (from)}
              <tr style:height="{ROW_HEIGHT}px">
                <th scope="row" class="truncate" class:pointed={pointed?.[0] === from}>
                  <HostLink address={sender.address} name={sender.name && labelOf(sender)} brief />
                </th>
                {#each octets[from] as amount, to (to)}
                  <td
                    style:--heat={amount > 0 ? heat(amount) : undefined}
                    onpointerenter={() => (pointed = [from, to])}
                    onfocusin={() => (pointed = [from, to])}
                  >
                    {#if amount > 0}
                      <TrafficActions
                        {...hostsSubject([sender.address, hosts[to].address], scope.protocol)}
                        name={describe(from, to)}
                      />
                    {/if}
                  </td>
                {/each}
              </tr>
            {/each}
          </tbody>
        </table>
      {/if}
    {/snippet}
  </Async>
</div>
{#if map.value && amounts.length > 0}
  <div class="key row">
    <span class="spacer truncate" class:muted={!pointed}>
      {pointed
        ? describe(...pointed)
        : `The busiest ${map.value.hosts.length} of ${plural(map.value.hostCount, 'host')}. Click a cell for its packets.`}
    </span>
    <span class="muted">{formatBytes(least)}</span><span class="scale"></span><span class="muted">
      {formatBytes(most)}
    </span>
  </div>
{/if}

<style>
  .map {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-height: 0;
    padding: 0 90px 0 12px;
    overflow: auto;
  }

  table {
    width: min(100%, 190px + var(--columns) * 64px);
    margin-inline: auto;
    table-layout: fixed;
    border-collapse: collapse;
  }

  th {
    position: relative;
    font-size: 12px;
    font-weight: 400;
    text-align: right;
  }

  .corner {
    width: 190px;
    height: 108px;
    vertical-align: bottom;
  }

  .corner,
  [scope='row'] {
    padding-right: 10px;
  }

  th div {
    position: absolute;
    inset: auto auto 0 50%;
    width: 140px;
    rotate: -40deg;
    transform-origin: 0 50%;
    text-align: left;
  }

  .pointed {
    color: var(--accent);
  }

  td {
    position: relative;
    padding: 0;
    border: 2px solid var(--surface);
    background: color-mix(in oklab, var(--series-0) var(--heat, 0%), var(--surface-2));
  }

  /* The whole cell is its menu's button. */
  td > :global(button.button) {
    position: absolute;
    inset: 0;
    width: auto;
    height: auto;
    border-radius: 0;
  }

  td > :global(button svg) {
    display: none;
  }

  td > :global(button.button:hover) {
    box-shadow: 0 0 0 2px var(--text);
    z-index: 1;
  }

  .key {
    padding: 10px 16px;
    border-top: 1px solid var(--border);
    font-size: 12px;
  }

  .scale {
    width: 140px;
    height: 8px;
    border-radius: 4px;
    background: linear-gradient(
      to right in oklab,
      color-mix(in oklab, var(--series-0) 14%, var(--surface-2)),
      var(--series-0)
    );
  }
</style>
