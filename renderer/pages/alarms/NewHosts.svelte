<script lang="ts">
  import { Async, call, current, DataTable, formatDateTime, HostLink, hostsSubject, poll } from '../../lib/index.ts';
  import type { Column, OutputOf } from '../../lib/index.ts';
  import type { AlarmId } from './model.ts';

  type Row = OutputOf<'alarms.newHosts'>[number];

  const { id, height }: { id: AlarmId; height: number } = $props();

  const hosts = poll(() => call('alarms.newHosts', { session: current.session, id }));

  const columns: Column<Row>[] = [
    { key: 'firstSeen', title: 'First seen', width: 180, text: ({ firstSeen }) => formatDateTime(firstSeen) },
    { key: 'address', title: 'Host', grow: 1, cell: host },
  ];
</script>

{#snippet host({ address, name, vendor }: Row)}<HostLink {address} name={name || vendor} tabindex={-1} />{/snippet}

<Async of={hosts}>
  {#snippet children(rows)}
    <DataTable
      label="Newest hosts"
      {columns}
      {rows}
      {height}
      sort="firstSeen"
      descending
      searchable={false}
      actions={({ address }) => hostsSubject([address])}
    />
  {/snippet}
</Async>
