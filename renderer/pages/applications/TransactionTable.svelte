<script lang="ts">
  import { Badge, call, current, DataTable, Empty, formatTime, type Column, type InputOf } from '../../lib/index.ts';
  import { formatResponsiveness, MEASURE_WORDS, Orientation, type Focus, type TransactionRow } from './model.ts';
  import Split from './Split.svelte';
  import TransactionDialog from './TransactionDialog.svelte';

  interface Props {
    label: string;
    orientation: number;
    /** A short list, or else the focus whose transactions the probe pages. */
    rows?: readonly TransactionRow[];
    focus?: Focus;
  }

  const { label, orientation, rows, focus }: Props = $props();

  const TONES = { open: 'accent', succeeded: 'good', failed: 'danger' } as const;
  type Query = InputOf<'applications.transactions'>['query'];

  let opened = $state.raw<TransactionRow>();
  const fetch = $derived(
    focus && ((query: Query) => call('applications.transactions', { ...current.scope, ...focus, query })),
  );

  const columns: Column<TransactionRow>[] = $derived([
    { key: 'time', title: 'Time', width: 84, text: (row) => formatTime(row.time) },
    { key: 'subject', title: 'Request', cell: request, width: 150, grow: 2 },
    { key: 'client', title: 'Client', width: 110, grow: 1, spare: 1, text: (row) => row.clientName || row.client },
    { key: 'server', title: 'Server', width: 130, grow: 1, text: (row) => row.serverName || row.server },
    { key: 'outcome', title: 'Outcome', cell: outcome, width: 132 },
    {
      key: 'responsiveness',
      title: MEASURE_WORDS[orientation].metric,
      numeric: true,
      width: 128,
      text: (row) => formatResponsiveness(orientation, row.responsiveness),
    },
    ...(orientation === Orientation.streaming
      ? []
      : [{ key: 'serverShare', title: 'Where the time goes', cell: split, width: 170, grow: 0.7, spare: 2 }]),
  ]);
</script>

{#snippet request(row: TransactionRow)}
  <span class="truncate" title={row.subject}>{row.application} <span class="muted">{row.subject}</span></span>
{/snippet}
{#snippet outcome(row: TransactionRow)}<Badge tone={row.declined ? 'warning' : TONES[row.state]}>
    {row.outcome}
  </Badge>{/snippet}
{#snippet split(row: TransactionRow)}<Split of={row} />{/snippet}

<DataTable
  {label}
  {columns}
  {rows}
  {fetch}
  sort="responsiveness"
  descending={orientation !== Orientation.throughput}
  searchable={focus !== undefined}
  exportName={focus && 'transactions'}
  height={420}
  onopen={(row) => (opened = row)}
  actions={(row) => ({ name: `${row.application} at ${formatTime(row.time)}`, equation: row.equation })}
>
  {#snippet empty()}
    <Empty title="No transactions to list" text="The probe keeps the latest ones, and each application's worst." />
  {/snippet}
</DataTable>

{#if opened}
  <TransactionDialog transaction={opened} onclose={() => (opened = undefined)} />
{/if}
