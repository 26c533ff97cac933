<script lang="ts">
  import type { ConversationRow } from '../../../core/api/features/traffic/conversations.ts';
  import { call, DataTable, formatBytes, HostLink, hostsSubject, navigate, type Column } from '../../lib/index.ts';
  import type { AddressScope } from './address-scope.ts';
  import NoAddresses from './NoAddresses.svelte';

  /** With `host`, it lists that host's peers. */
  let { scope, host, search = $bindable('') }: { scope: AddressScope; host?: string; search?: string } = $props();

  const bytes = (key: 'octets' | 'octetsAToB' | 'octetsBToA', title: string): Column<ConversationRow> => ({
    key,
    title,
    numeric: true,
    width: 86,
    text: (row) => formatBytes(row[key]),
  });

  const columns: Column<ConversationRow>[] = $derived([
    ...(host ? [] : [{ key: 'a', title: 'Host A', hint: 'The end that sent more', width: 170, grow: 3, cell: hostA }]),
    { key: 'b', title: host ? 'Peer' : 'Host B', width: 170, grow: 3, cell: hostB },
    ...(scope.layer === 'ip' ? [{ key: 'protocols', title: 'Protocols', width: 96, grow: 1, sortable: false }] : []),
    bytes('octetsAToB', host ? 'Sent to' : 'A → B'),
    bytes('octetsBToA', host ? 'Got from' : 'B → A'),
    { key: 'packets', title: 'Packets', numeric: true, spare: 1 },
    bytes('octets', 'Total'),
  ]);
</script>

{#snippet hostA(row: ConversationRow)}<HostLink address={row.a} name={row.aName} tabindex={-1} />{/snippet}
{#snippet hostB(row: ConversationRow)}<HostLink address={row.b} name={row.bName} tabindex={-1} />{/snippet}

<DataTable
  label={host ? 'peers' : 'conversations'}
  {columns}
  fetch={(query) => call('traffic.conversations', { ...scope, host, query })}
  sort="octets"
  placeholder="Search by address or name"
  exportName={host ? 'peers' : 'conversations'}
  bind:search
  onopen={host ? ({ b }) => navigate('hosts', { address: b }) : undefined}
  actions={({ a, b }) => hostsSubject([a, b], scope.protocol)}
>
  {#snippet empty()}<NoAddresses {scope} what="conversations" />{/snippet}
</DataTable>
