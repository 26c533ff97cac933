<script lang="ts">
  import Pencil from '@lucide/svelte/icons/pencil';
  import type { FieldInfo } from '../../../core/api/features/tables/describe.ts';
  import { Async, Button, call, Card, current, DataTable, Dialog, poll, type Column } from '../../lib/index.ts';
  import { textOf } from './fields.ts';
  import ValueField from './ValueField.svelte';

  const scalars = poll(() => call('tables.scalars', { session: current.session }));
  const fields = $derived(new Map(scalars.value?.map(({ name, field }) => [name, field])));
  const rows = $derived(scalars.value?.map(({ field, ...row }) => row) ?? []);
  type Row = (typeof rows)[number];

  let editing = $state<{ field: FieldInfo; value: string }>();

  function shown({ name, value }: Row): string {
    const field = fields.get(name);
    return field ? textOf(field, value) : '';
  }

  const columns: Column<Row>[] = [
    { key: 'name', title: 'Object', width: 200, grow: 2 },
    { key: 'value', title: 'Value', width: 160, grow: 3, text: shown },
    { key: 'module', title: 'Module', width: 150, grow: 1 },
    { key: 'oid', title: 'OID', width: 170, grow: 1, mono: true },
    { key: 'edit', title: 'Set', width: 44, sortable: false, cell: editButton },
  ];

  function edit({ name, value }: Row): void {
    const field = fields.get(name);
    if (field?.writable) editing = { field, value: String(value ?? '') };
  }

  async function save(name: string, value: string): Promise<void> {
    await call('tables.set', { session: current.session, index: '0', values: { [name]: value } });
    scalars.refresh();
  }
</script>

{#snippet editButton(row: Row)}
  {#if fields.get(row.name)?.writable}
    <Button variant="ghost" small icon={Pencil} label="Set {row.name}" onclick={() => edit(row)} />
  {/if}
{/snippet}

<Card title="Scalars" subtitle="The objects that belong to no table" fill flush>
  <Async of={scalars}><DataTable label="scalars" {columns} {rows} exportName="scalars" onopen={edit} /></Async>
</Card>

{#if editing}
  {@const { field, value } = editing}
  <Dialog title="Set {field.name}" onsubmit={() => save(field.name, value)} onclose={() => (editing = undefined)}>
    <ValueField {field} label="Value" bind:value={editing.value} />
  </Dialog>
{/if}
