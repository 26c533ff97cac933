<script lang="ts">
  import { innerHeight } from 'svelte/reactivity/window';
  import {
    Button,
    call,
    Card,
    current,
    formatDuration,
    href,
    makerOf,
    poll,
    Tabs,
    type MenuItem,
  } from '../../lib/index.ts';
  import AlarmChart from './AlarmChart.svelte';
  import { describeActions, formatSample, idOf, linesOf, type Alarm } from './model.ts';
  import NewHosts from './NewHosts.svelte';

  const { alarm, commands }: { alarm: Alarm; commands: readonly MenuItem[] } = $props();

  const VIEWS = [
    { id: 'hosts', label: 'Newest hosts' },
    { id: 'chart', label: 'Chart' },
  ];

  let view = $state('hosts');
  const showsHosts = $derived(alarm.countsHosts && view === 'hosts');

  const samples = poll(() => call('alarms.samples', { session: current.session, id: idOf(alarm) }));

  const isBelow = $derived(alarm.trouble === 'falling');
  const [start, end] = $derived(isBelow ? [alarm.falling, alarm.rising] : [alarm.rising, alarm.falling]);
  const lines = $derived(linesOf(Number(start.threshold), Number(end.threshold), isBelow));

  const height = $derived(Math.max(190, (innerHeight.current ?? 0) - 520));
  const interval = $derived(formatDuration(alarm.interval));
  const placeholder = $derived.by(() => {
    if (samples.error || !samples.value) return samples.error ?? 'Loading…';
    if (alarm.state === 'inactive') return 'A paused alarm takes no samples.';
    if (alarm.state === 'missing') return 'What it watches is not there now.';
    return current.state === 'running'
      ? `The first value comes after ${interval}.`
      : `This traffic lasts less than ${interval}.`;
  });
</script>

<div class="grid">
  <Card
    title={alarm.name}
    subtitle="{alarm.plain ? '' : alarm.isDelta ? 'Change of ' : 'Value of '}{alarm.watches}, every {interval}"
    span={8}
    flush={showsHosts}
  >
    {#snippet actions()}
      {#if alarm.countsHosts}<Tabs compact label="Show" tabs={VIEWS} bind:value={view} />{/if}
    {/snippet}
    {#if showsHosts}
      <NewHosts id={idOf(alarm)} {height} />
    {:else}
      <AlarmChart label={alarm.watches} measure={alarm} {lines} points={samples.value ?? []} {placeholder} {height} />
    {/if}
  </Card>
  <Card title="Settings" span={4}>
    {#snippet actions()}
      {#each commands as { label, icon, run } (label)}
        <Button small variant="ghost" {icon} label="{label} {alarm.name}" onclick={run} />
      {/each}
    {/snippet}
    <div class="stack">
      <dl class="facts">
        {#each [start, end] as side, position (position)}
          <dt>{lines[position].word}</dt>
          <dd>
            {formatSample(alarm, lines[position].sample)}
            <div class="muted">{describeActions(side, position === 0 && alarm.savesPackets)}</div>
          </dd>
        {/each}
        <dt>Made by</dt>
        <dd>
          {makerOf(alarm.owner)},
          <a href={href('tables', { table: `${alarm.table}Table` })} title="As SNMP managers see it">
            no. {alarm.index}
          </a>
        </dd>
      </dl>
      {#if alarm.event}
        <div class="links row">
          <Button small href={href('events', { search: alarm.name })}>Show its events</Button>
          <Button small href={href('captures', { event: alarm.event })}>Keep packets…</Button>
        </div>
      {/if}
    </div>
  </Card>
</div>

<style>
  .links {
    flex-wrap: wrap;
  }
</style>
