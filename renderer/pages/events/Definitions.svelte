<script lang="ts">
  import Trash from '@lucide/svelte/icons/trash-2';
  import Zap from '@lucide/svelte/icons/zap';
  import { Async, Button, call, confirm, current, DataTable, Empty } from '../../lib/index.ts';
  import { formatDateTime, href, makerOf, plural, poll, type Column, type OutputOf } from '../../lib/index.ts';
  import ActionChoices from '../alarms/ActionChoices.svelte';
  import type { Actions } from '../alarms/model.ts';

  type Row = OutputOf<'events.list'>[number];

  const events = poll(() => call('events.list', { session: current.session }));

  const usersOf = ({ alarms, usedByCapture }: Row): string =>
    [alarms > 0 && plural(alarms, 'alarm'), usedByCapture && 'a buffer'].filter(Boolean).join(', ') || 'Nothing';

  const columns: Column<Row>[] = [
    { key: 'index', title: 'Number', width: 80, numeric: true, spare: 1, text: ({ index }) => String(index) },
    { key: 'name', title: 'Event', grow: 3, text: ({ name, active }) => (active ? name : `${name} (not active)`) },
    { key: 'actions', title: 'Does', width: 200, sortable: false, cell: actionsCell },
    { key: 'alarms', title: 'Used by', width: 130, grow: 1, text: usersOf },
    {
      key: 'lastFired',
      title: 'Last fired',
      width: 180,
      text: ({ lastFired }) => (lastFired === undefined ? '–' : formatDateTime(lastFired)),
    },
    { key: 'owner', title: 'Made by', width: 90, grow: 1, spare: 2, text: ({ owner }) => makerOf(owner) },
  ];

  async function setActions({ index }: Row, actions: Actions): Promise<void> {
    await call('events.setActions', { session: current.session, index, actions });
    events.refresh();
  }

  async function remove({ index, name }: Row): Promise<void> {
    const question = { title: `Delete “${name}”?`, text: 'Its log goes with it.', action: 'Delete', danger: true };
    if (await confirm(question)) await call('events.delete', { session: current.session, index });
    events.refresh();
  }
</script>

{#snippet actionsCell(row: Row)}
  <ActionChoices
    label="What {row.name} does"
    actions={row}
    disabled={!row.active}
    onchange={(actions) => setActions(row, actions)}
  />
{/snippet}

<Async of={events}>
  {#snippet children(rows)}
    <DataTable
      label="Events"
      {columns}
      {rows}
      actions={(row) => ({
        name: row.name,
        more: [{ label: 'Delete', icon: Trash, danger: true, run: () => remove(row) }],
      })}
    >
      {#snippet empty()}
        <Empty icon={Zap} title="No events" text="Each alarm that you make brings its own.">
          <Button href={href('alarms')}>Go to the alarms</Button>
        </Empty>
      {/snippet}
    </DataTable>
  {/snippet}
</Async>
