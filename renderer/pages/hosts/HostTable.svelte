<script lang="ts">
  import type { HostRow } from '../../../core/api/features/traffic/hosts.ts';
  import {
    Badge,
    call,
    current,
    DataTable,
    formatBytes,
    hostsSubject,
    Meter,
    navigate,
    poll,
    route,
    Switch,
  } from '../../lib/index.ts';
  import type { Column } from '../../lib/index.ts';
  import type { AddressScope } from './address-scope.ts';
  import NoAddresses from './NoAddresses.svelte';

  let { scope, search = $bindable('') }: { scope: AddressScope; search?: string } = $props();

  const lookups = poll(() => call('packets.reverseLookups', { session: current.session }), { every: Infinity });
  const total = poll(() => call('traffic.octets', current.scope));

  const bytes = (key: 'octets' | 'octetsSent' | 'octetsReceived', title: string): Column<HostRow> => ({
    key,
    title,
    numeric: true,
    width: 86,
    text: (row) => formatBytes(row[key]),
  });

  const columns: Column<HostRow>[] = $derived([
    { key: 'address', title: 'Address', mono: true, width: 150, grow: 2 },
    { key: 'name', title: 'Name', width: 130, grow: 3, cell: name },
    scope.layer === 'mac'
      ? { key: 'vendor', title: 'Vendor', width: 130, grow: 3 }
      : {
          key: 'mac',
          title: 'Seen behind',
          hint: 'The MAC address that its packets come from: its own, or a router’s',
          mono: true,
          width: 144,
          sortable: false,
          spare: 2,
        },
    bytes('octetsSent', 'Sent'),
    bytes('octetsReceived', 'Received'),
    { key: 'packets', title: 'Packets', numeric: true, width: 90, spare: 1 },
    {
      key: 'groupPacketsSent',
      title: 'Broadcast',
      hint: 'Broadcast and multicast packets sent',
      numeric: true,
      width: 86,
      spare: scope.layer === 'mac' ? 2 : 4,
    },
    bytes('octets', 'Total'),
    {
      key: 'share',
      title: 'Share of traffic',
      hint: 'How much of all traffic it sent or received',
      width: 116,
      grow: 1,
      sortable: false,
      spare: 3,
      cell: share,
    },
  ]);

  async function switchLookups(enabled: boolean): Promise<void> {
    await call('packets.reverseLookups', { session: current.session, enabled });
    lookups.refresh();
  }
</script>

{#snippet name({ name, role }: HostRow)}
  <span class="row" title={name}>
    {#if name}<span class="truncate">{name}</span>{/if}
    {#if role === 'self'}<Badge tone="accent">this machine</Badge>{:else if role}<Badge>gateway</Badge>{/if}
  </span>
{/snippet}
{#snippet share(row: HostRow)}<Meter share={Math.min(1, row.octets / (total.value || Infinity))} />{/snippet}

<DataTable
  label="hosts"
  {columns}
  fetch={(query) => call('traffic.hosts', { ...scope, query })}
  sort="octets"
  placeholder="Search by address or name"
  exportName="hosts"
  bind:search
  onopen={({ address }) => navigate(route.page, { address })}
  actions={({ address }) => hostsSubject([address], scope.protocol)}
>
  {#snippet toolbar()}
    {#if scope.layer === 'ip' && lookups.value}
      <span title="Sends a DNS query for each listed address that has no name">
        <Switch label="Look up missing names" checked={lookups.value.enabled} onchange={switchLookups} />
      </span>
    {/if}
  {/snippet}
  {#snippet empty()}<NoAddresses {scope} what="hosts" />{/snippet}
</DataTable>
