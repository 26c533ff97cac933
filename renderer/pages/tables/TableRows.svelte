<script lang="ts">
  import Pause from '@lucide/svelte/icons/pause';
  import Pencil from '@lucide/svelte/icons/pencil';
  import Play from '@lucide/svelte/icons/play';
  import Plus from '@lucide/svelte/icons/plus';
  import Trash from '@lucide/svelte/icons/trash';
  import type { FieldInfo, TableInfo } from '../../../core/api/features/tables/describe.ts';
  import type { TableRow } from '../../../core/api/features/tables/rows.ts';
  import { Badge, Button, call, Card, confirm, current, DataTable, Empty } from '../../lib/index.ts';
  import type { Column, MenuItem } from '../../lib/index.ts';
  import { isActive, textOf, titleOf } from './fields.ts';
  import RowDialog from './RowDialog.svelte';

  const { table }: { table: TableInfo } = $props();

  const WIDTHS = {
    number: 84,
    ticks: 104,
    choice: 130,
    bits: 220,
    source: 120,
    oid: 220,
    text: 170,
    address: 160,
    binary: 200,
    octets: 170,
  };
  const PIXELS_PER_LETTER = 6.6;

  let editing = $state.raw<{ index?: string; values: Partial<TableRow>; freeIndex?: number }>();
  let revision = $state(0);

  const target = $derived({ session: current.session, table: table.name });
  const status = $derived(table.columns.find(({ isStatus }) => isStatus));
  const editable = $derived([...table.columns, ...table.extensions].some(({ writable }) => writable));

  function columnOf(field: FieldInfo): Column<TableRow> {
    const title = titleOf(field, table);
    const numeric = field.kind === 'number' || field.kind === 'ticks';
    return {
      key: field.key,
      title,
      hint: `${field.name} (${field.type})`,
      width: Math.max(
        numeric && /Octets|Pkts/.test(field.name) ? 120 : WIDTHS[field.kind],
        title.length * PIXELS_PER_LETTER + 34,
      ),
      grow: !numeric,
      numeric,
      mono: ['address', 'binary', 'oid'].includes(field.kind),
      text: (row) => textOf(field, row[field.key]),
      cell: field.isStatus ? statusCell : undefined,
    };
  }

  const columns = $derived(
    [...table.index, ...(status ? [status] : []), ...table.columns.filter((field) => field !== status)].map(columnOf),
  );

  async function add(): Promise<void> {
    editing = { values: {}, freeIndex: await call('tables.freeIndex', target) };
  }

  async function open(row: TableRow): Promise<void> {
    editing = { index: row.index, values: { ...row, ...(await call('tables.row', { ...target, index: row.index })) } };
  }

  async function setStatus({ index }: TableRow, change: 'activate' | 'deactivate' | 'delete'): Promise<void> {
    const verb = change === 'delete' ? 'Delete' : 'Deactivate';
    const text = 'What this row has collected is deleted too.';
    if (change !== 'activate' && !(await confirm({ title: `${verb} row ${index}?`, text, action: verb, danger: true })))
      return;
    await call('tables.status', { ...target, index, change });
    revision++;
  }

  function menuOf(row: TableRow): MenuItem[] {
    const edit = { label: 'Edit', icon: Pencil, run: () => open(row) };
    if (!status) return [edit];
    return [
      edit,
      isActive(row[status.key])
        ? { label: 'Deactivate', icon: Pause, run: () => setStatus(row, 'deactivate') }
        : { label: 'Activate', icon: Play, run: () => setStatus(row, 'activate') },
      { label: 'Delete', icon: Trash, danger: true, run: () => setStatus(row, 'delete') },
    ];
  }
</script>

{#snippet statusCell(row: TableRow)}
  {@const value = status && row[status.key]}
  <Badge tone={isActive(value) ? 'good' : 'warning'}>{value}</Badge>
{/snippet}

<Card title={table.name} subtitle="{table.module} · {table.oid}" fill flush>
  {#snippet actions()}
    {#if table.creatable}<Button variant="primary" icon={Plus} onclick={add}>Add a row</Button>{/if}
  {/snippet}
  <DataTable
    label={table.name}
    {columns}
    fetch={(query) => call('tables.rows', { ...target, query })}
    {revision}
    exportName={table.name}
    onopen={open}
    actions={editable ? (row) => ({ name: `row ${row.index}`, more: menuOf(row) }) : undefined}
  >
    {#snippet empty()}
      <Empty
        title="This table has no rows"
        text={table.creatable
          ? 'Add one here, or let an SNMP manager create it.'
          : 'The probe fills it once its control table has an active row and there is something to count.'}
      />
    {/snippet}
  </DataTable>
</Card>

{#if editing}
  <RowDialog {table} {...editing} onsaved={() => revision++} onclose={() => (editing = undefined)} />
{/if}
