<script lang="ts">
  import type { MarkingRow } from '../../../core/api/features/switching/markings.ts';
  import type { ClassRow } from '../../../core/api/features/switching/qos.ts';
  import {
    call,
    Card,
    type Column,
    current,
    DataTable,
    Empty,
    formatBytes,
    HostLink,
    hostsSubject,
    type TrafficSubject,
  } from '../../lib/index.ts';
  import { dscpEquation } from './equation.ts';

  interface Props {
    profile: number;
    classes: readonly ClassRow[];
    group: number | undefined;
  }

  let { profile, classes, group = $bindable() }: Props = $props();

  const columns: Column<MarkingRow>[] = [
    { key: 'address', title: 'Sender', width: 260, grow: 2, cell: sender },
    { key: 'application', title: 'Application' },
    { key: 'class', title: 'Class', spare: 1 },
    {
      key: 'dscp',
      title: 'Marking',
      text: ({ marking, dscp }) => (dscp === undefined ? marking : `${marking} (${dscp})`),
    },
    { key: 'packets', title: 'Packets', numeric: true, spare: 2 },
    { key: 'octets', title: 'Data', numeric: true, text: ({ octets }) => formatBytes(octets) },
  ];

  function subjectOf({ address, application, dscp }: MarkingRow): TrafficSubject {
    const subject = hostsSubject([address], application);
    return dscp === undefined
      ? subject
      : { ...subject, equation: `src ${subject.equation} and ${dscpEquation([dscp])}` };
  }
</script>

{#snippet sender({ address, name }: MarkingRow)}<HostLink {address} {name} tabindex={-1} />{/snippet}

<Card title="Who marks what" subtitle={current.info?.canReread ? undefined : 'Since this page was first opened'} flush>
  <DataTable
    label="Senders by marking"
    {columns}
    fetch={(query) => call('switching.markings', { ...current.scope, profile, group, query })}
    sort="octets"
    exportName="markings"
    actions={subjectOf}
  >
    {#snippet toolbar()}
      <select aria-label="Class" bind:value={group}>
        <option value={undefined}>All marked traffic</option>
        {#each classes as { group, name } (group)}<option value={group}>{name}</option>{/each}
      </select>
    {/snippet}
    {#snippet empty()}
      <Empty title="Nobody so far" text="A sender appears here with its first packet of the class." />
    {/snippet}
  </DataTable>
</Card>
