<script lang="ts">
  import Bell from '@lucide/svelte/icons/bell';
  import ClipboardPaste from '@lucide/svelte/icons/clipboard-paste';
  import Pause from '@lucide/svelte/icons/pause';
  import Pencil from '@lucide/svelte/icons/pencil';
  import Play from '@lucide/svelte/icons/play';
  import Plus from '@lucide/svelte/icons/plus';
  import Sparkles from '@lucide/svelte/icons/sparkles';
  import Trash from '@lucide/svelte/icons/trash-2';
  import { Async, Badge, Button, call, Card, confirm, current, DataTable, Empty, Menu } from '../../lib/index.ts';
  import { formatDateTime, poll, route, Sparkline, type Column, type MenuItem } from '../../lib/index.ts';
  import AlarmDetail from './AlarmDetail.svelte';
  import AlarmDialog from './AlarmDialog.svelte';
  import ImportDialog from './ImportDialog.svelte';
  import { BLANK, formatSample, idOf, keyOf, STATES, type Alarm, type AlarmId, type Draft } from './model.ts';

  const alarms = poll(() => call('alarms.list', { session: current.session }));
  const presets = poll(() => call('alarms.presets', current.scope), { every: 5000 });

  let editing = $state.raw<{ initial: Draft; id?: AlarmId }>();
  let importing = $state(false);

  const shown = $derived(alarms.value?.find((alarm) => keyOf(alarm) === route.params.alarm) ?? alarms.value?.at(0));
  const presetItems = $derived(
    (presets.value ?? []).map(({ draft }) => ({ label: draft.name, run: () => (editing = { initial: draft }) })),
  );

  const columns: Column<Alarm>[] = [
    { key: 'state', title: 'State', width: 104, cell: stateCell, text: ({ state }) => STATES[state].label },
    { key: 'name', title: 'Name', width: 130, grow: 2 },
    { key: 'variable', title: 'Variable', width: 190, grow: 3, mono: true },
    { key: 'trend', title: 'Recent values', width: 110, grow: 1, sortable: false, cell: trendCell, text: () => '' },
    {
      key: 'value',
      title: 'Latest',
      numeric: true,
      text: (alarm) => (alarm.value === undefined ? '–' : formatSample(alarm, alarm.value)),
    },
    {
      key: 'lastRaised',
      title: 'Last raised',
      numeric: true,
      width: 180,
      text: ({ lastRaised }) => (lastRaised === undefined ? '–' : formatDateTime(lastRaised)),
    },
    { key: 'owner', title: 'Owner', width: 80, grow: 1 },
  ];

  const show = (id: AlarmId): void => route.update({ alarm: keyOf(id) });
  const edit = (alarm: Alarm): void => void (editing = { initial: alarm, id: idOf(alarm) });

  async function setActive(alarm: Alarm, active: boolean): Promise<void> {
    await call('alarms.setActive', { session: current.session, id: idOf(alarm), active });
    alarms.refresh();
  }

  async function remove(alarm: Alarm): Promise<void> {
    const text = 'Its events and their log go with it, unless something else uses them.';
    if (!(await confirm({ title: `Delete “${alarm.name}”?`, text, action: 'Delete', danger: true }))) return;
    await call('alarms.delete', { session: current.session, id: idOf(alarm) });
    alarms.refresh();
  }

  const commandsOf = (alarm: Alarm): MenuItem[] => [
    { label: 'Edit', icon: Pencil, run: () => edit(alarm) },
    alarm.state === 'inactive'
      ? { label: 'Resume', icon: Play, run: () => setActive(alarm, true) }
      : { label: 'Pause', icon: Pause, run: () => setActive(alarm, false) },
    { label: 'Delete', icon: Trash, danger: true, run: () => remove(alarm) },
  ];

  function close(): void {
    [editing, importing] = [undefined, false];
    alarms.refresh();
  }
</script>

{#snippet stateCell({ state }: Alarm)}
  <Badge tone={STATES[state].tone} title={STATES[state].hint}>{STATES[state].label}</Badge>
{/snippet}

{#snippet trendCell({ trend, state }: Alarm)}
  <Sparkline values={trend} height={20} color={state === 'raised' ? 'danger' : 0} />
{/snippet}

{#snippet makers()}
  <Button variant="primary" icon={Plus} onclick={() => (editing = { initial: BLANK })}>New alarm</Button>
  <Button icon={ClipboardPaste} onclick={() => (importing = true)}>Import from Cisco</Button>
{/snippet}

<Async of={alarms}>
  {#snippet children(rows)}
    {#if shown}
      <Card flush>
        <DataTable
          label="Alarms"
          {columns}
          {rows}
          height={238}
          onselect={show}
          onopen={edit}
          selected={(alarm) => keyOf(alarm) === keyOf(shown)}
          actions={(alarm) => ({ name: alarm.name, more: commandsOf(alarm) })}
        >
          {#snippet toolbar()}
            {@render makers()}
            <Menu label="Presets" icon={Sparkles} items={presetItems} disabled={presetItems.length === 0}>Presets</Menu>
          {/snippet}
        </DataTable>
      </Card>
      {#key keyOf(shown)}<AlarmDetail alarm={shown} commands={commandsOf(shown)} />{/key}
    {:else}
      <Card>
        <Empty
          icon={Bell}
          title="No alarms yet"
          text="An alarm watches one number of the probe, and logs, sends a trap or notifies you when it crosses a threshold."
        >
          {@render makers()}
        </Empty>
      </Card>
      <Card title="Start from a preset">
        <div class="fields">
          {#each presets.value ?? [] as { draft, summary } (draft.name)}
            <button type="button" class="preset" onclick={() => (editing = { initial: draft })}>
              <strong>{draft.name}</strong>
              <span class="muted">{summary}</span>
            </button>
          {/each}
        </div>
      </Card>
    {/if}
  {/snippet}
</Async>

{#if editing}<AlarmDialog {...editing} onsaved={show} onclose={close} />{/if}
{#if importing}<ImportDialog onclose={close} />{/if}

<style>
  .preset {
    display: grid;
    align-content: start;
    align-self: stretch;
    gap: 2px;
    padding: 12px 14px;
    border: 1px solid var(--border-strong);
    border-radius: var(--radius-small);
    background: none;
    text-align: left;
    cursor: pointer;
  }

  .preset:hover {
    border-color: var(--accent);
    background: var(--accent-soft);
  }
</style>
