<script lang="ts">
  import Bell from '@lucide/svelte/icons/bell';
  import ClipboardPaste from '@lucide/svelte/icons/clipboard-paste';
  import Pause from '@lucide/svelte/icons/pause';
  import Pencil from '@lucide/svelte/icons/pencil';
  import Play from '@lucide/svelte/icons/play';
  import Plus from '@lucide/svelte/icons/plus';
  import Sparkles from '@lucide/svelte/icons/sparkles';
  import Trash from '@lucide/svelte/icons/trash-2';
  import { untrack } from 'svelte';
  import { SUBJECT_KINDS } from '../../../core/base/text/watched.ts';
  import { Async, Badge, Button, call, Card, confirm, current, DataTable, Empty, Menu } from '../../lib/index.ts';
  import {
    formatDateTime,
    makerOf,
    Page,
    poll,
    route,
    Sparkline,
    type Column,
    type MenuItem,
  } from '../../lib/index.ts';
  import AlarmDetail from './AlarmDetail.svelte';
  import AlarmDialog from './AlarmDialog.svelte';
  import ImportDialog from './ImportDialog.svelte';
  import {
    BLANK,
    formatSample,
    idOf,
    keyOf,
    plainFor,
    STATES,
    type Alarm,
    type AlarmId,
    type Draft,
    type Plain,
    type Preset,
  } from './model.ts';
  import VariableDialog from './VariableDialog.svelte';

  const ROWS_IN_VIEW = 6;

  const alarms = poll(() => call('alarms.list', { session: current.session }));
  const presets = poll(() => call('alarms.presets', current.scope), { every: 5000 });

  let editing = $state.raw<{ plain?: Plain; draft: Draft; id?: AlarmId }>();
  let importing = $state(false);

  const shown = $derived(alarms.value?.find((alarm) => keyOf(alarm) === route.params.alarm) ?? alarms.value?.at(0));
  const presetItems = $derived(
    (presets.value ?? []).map((preset) => ({ label: preset.draft.name, run: () => begin(preset) })),
  );

  const columns: Column<Alarm>[] = [
    { key: 'state', title: 'State', width: 90, cell: stateCell, text: ({ state }) => STATES[state].label },
    { key: 'name', title: 'Name', width: 130, grow: 2 },
    { key: 'watches', title: 'Watches', width: 170, grow: 3 },
    {
      key: 'trend',
      title: 'Recent values',
      width: 110,
      grow: 1,
      spare: 3,
      sortable: false,
      cell: trendCell,
      text: () => '',
    },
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
      width: 170,
      spare: 1,
      text: ({ lastRaised }) => (lastRaised === undefined ? '–' : formatDateTime(lastRaised)),
    },
    { key: 'owner', title: 'Made by', width: 90, grow: 1, spare: 2, text: ({ owner }) => makerOf(owner) },
  ];

  const show = (id: AlarmId): void => route.update({ alarm: keyOf(id) });
  const edit = (alarm: Alarm): void => void (editing = { plain: alarm.plain, draft: alarm, id: idOf(alarm) });
  const begin = ({ plain, draft }: Preset): void => void (editing = { plain, draft });

  function add(subject: Plain['subject'] = { kind: 'link', value: '' }): void {
    editing = { plain: plainFor(subject, current.source), draft: BLANK };
  }

  // A row's menu leads here with what to watch, which stays in the address until the form closes.
  const askedKind = $derived(SUBJECT_KINDS.find((kind) => kind === route.params.watch));
  const askedValue = $derived(route.params.value ?? '');
  $effect(() => {
    const subject = askedKind && { kind: askedKind, value: askedValue };
    if (subject) untrack(() => add(subject));
  });

  async function setActive(alarm: Alarm, active: boolean): Promise<void> {
    await call('alarms.setActive', { session: current.session, id: idOf(alarm), active });
    alarms.refresh();
  }

  async function remove(alarm: Alarm): Promise<void> {
    const text = 'Its events go with it, unless something else uses them. Files that it saved stay.';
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
    route.update({ watch: undefined, value: undefined });
    alarms.refresh();
  }
</script>

{#snippet stateCell({ state }: Alarm)}
  <Badge tone={STATES[state].tone} title={STATES[state].hint}>{STATES[state].label}</Badge>
{/snippet}

{#snippet trendCell({ trend, state }: Alarm)}
  <Sparkline values={trend} height={20} color={state === 'raised' ? 'danger' : 0} />
{/snippet}

<Page title="Alarms" subtitle="Be told when something crosses a threshold.">
  {#snippet actions()}
    <Button icon={ClipboardPaste} onclick={() => (importing = true)}>Import from Cisco</Button>
    {#if shown}
      <Menu label="Presets" icon={Sparkles} items={presetItems} disabled={presetItems.length === 0}>Presets</Menu>
      <Button variant="primary" icon={Plus} onclick={() => add()}>New alarm</Button>
    {/if}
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
            searchable={rows.length > ROWS_IN_VIEW}
            onselect={show}
            onopen={edit}
            selected={(alarm) => keyOf(alarm) === keyOf(shown)}
            actions={(alarm) => ({ name: alarm.name, more: commandsOf(alarm) })}
          />
        </Card>
        {#key keyOf(shown)}<AlarmDetail alarm={shown} commands={commandsOf(shown)} />{/key}
      {:else}
        <Card>
          <Empty
            icon={Bell}
            title="No alarms yet"
            text="For example: when the traffic of this link is above 20 Mbit/s for 10 s, notify me and save the packets."
          >
            <Button variant="primary" icon={Plus} onclick={() => add()}>New alarm</Button>
          </Empty>
        </Card>
        <Card title="Start from a preset">
          <div class="fields">
            {#each presets.value ?? [] as preset (preset.draft.name)}
              <button type="button" class="preset" onclick={() => begin(preset)}>
                <strong>{preset.draft.name}</strong>
                <span class="muted">{preset.summary}</span>
              </button>
            {/each}
          </div>
        </Card>
      {/if}
    {/snippet}
  </Async>
</Page>

{#if editing?.plain}
  {@const { plain, draft, id } = editing}
  <AlarmDialog initial={plain} {id} onsaved={show} onadvanced={() => (editing = { draft, id })} onclose={close} />
{:else if editing}
  <VariableDialog initial={editing.draft} id={editing.id} onsaved={show} onclose={close} />
{/if}
{#if importing}<ImportDialog onclose={close} />{/if}

<style>
  .fields {
    grid-template-columns: repeat(auto-fit, minmax(140px, 1fr));
  }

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
