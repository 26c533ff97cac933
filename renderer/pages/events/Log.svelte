<script lang="ts">
  import ArrowDownRight from '@lucide/svelte/icons/arrow-down-right';
  import ArrowUpRight from '@lucide/svelte/icons/arrow-up-right';
  import Bell from '@lucide/svelte/icons/bell';
  import Funnel from '@lucide/svelte/icons/funnel';
  import ListTree from '@lucide/svelte/icons/list-tree';
  import ScrollText from '@lucide/svelte/icons/scroll-text';
  import Users from '@lucide/svelte/icons/users';
  import {
    Button,
    call,
    current,
    DataTable,
    Empty,
    formatDateTime,
    href,
    period,
    poll,
    route,
  } from '../../lib/index.ts';
  import { type Column, type OutputOf, showPackets, type TrafficSubject } from '../../lib/index.ts';
  import { hostEquation, isMac } from '../../../core/base/text/watched.ts';
  import { keyOf } from '../alarms/model.ts';

  type Row = OutputOf<'events.log'>['rows'][number];

  /** Without a file of its own, an event leads to the packets of this long before and after it. */
  const AROUND_MS = 30_000;

  const CAUSES = {
    rising: { label: 'Rising', icon: ArrowUpRight, color: 'var(--danger)' },
    falling: { label: 'Falling', icon: ArrowDownRight, color: 'var(--good)' },
    match: { label: 'Packet', icon: Funnel, color: 'var(--accent)' },
  };

  const columns: Column<Row>[] = [
    { key: 'time', title: 'Time', width: 168, text: ({ time }) => formatDateTime(Date.parse(time)) },
    { key: 'summary', title: 'What happened', width: 280, grow: 3, cell: summaryCell },
    { key: 'name', title: 'Alarm', width: 130, grow: 1, spare: 1 },
    { key: 'file', title: 'Look into it', width: 200, sortable: false, cell: packetsCell },
  ];

  let search = $derived(route.params.search ?? '');

  const alarms = poll(() => call('alarms.list', { session: current.session }), { every: 3000 });

  /** The Traffic page's parameters for what an alarm watches. */
  function partOf(kind: Row['subjectKind'], value = ''): Record<string, string> {
    if (kind === 'equation') return { filter: value };
    if (kind === 'host' && isMac(value)) return { filter: hostEquation(value) };
    return kind ? { [kind]: value } : { by: 'host' };
  }

  function subjectOf({ event, name }: Row): TrafficSubject | undefined {
    const alarm = alarms.value?.find((other) => other.event === event);
    if (!alarm) return undefined;
    if (alarm.plain?.metric === 'problems')
      return { name, more: [{ label: 'Show the problems', href: href('problems') }] };
    const label = alarm.countsHosts ? 'Show the newest hosts' : 'Show the alarm';
    return { name, more: [{ label, icon: Bell, href: href('alarms', { alarm: keyOf(alarm) }) }] };
  }
</script>

{#snippet summaryCell({ cause, summary }: Row)}
  {@const { label, icon: Glyph, color } = CAUSES[cause]}
  <span class="row" title={summary}>
    <Glyph size={14} {color} role="img" aria-label={label} /><span class="truncate">{summary}</span>
  </span>
{/snippet}

{#snippet packetsCell({ time, since, file, subjectKind, subject }: Row)}
  {@const at = Date.parse(time)}
  {@const from = since ? Date.parse(since) : Math.max(0, at - AROUND_MS)}
  <Button
    small
    variant="ghost"
    icon={Users}
    href={href('traffic', { from, to: at + 1, ...partOf(subjectKind, subject) })}
  >
    Who
  </Button>
  <Button
    small
    variant="ghost"
    icon={ListTree}
    onclick={() => showPackets({ from: Math.max(0, at - AROUND_MS), to: at + AROUND_MS, file })}
  >
    {file ? 'Open saved' : 'Packets'}
  </Button>
{/snippet}

<DataTable
  label="Event log"
  {columns}
  fetch={(query) => call('events.log', { session: current.session, range: period.range, query })}
  sort="time"
  descending
  bind:search
  exportName="events"
  actions={subjectOf}
>
  {#snippet empty()}
    <Empty
      icon={ScrollText}
      title={period.range ? 'Nothing was logged in this time' : 'Nothing has been logged'}
      text="An alarm writes here when it crosses a threshold."
    >
      <Button href={href('alarms')}>Go to the alarms</Button>
    </Empty>
  {/snippet}
</DataTable>
