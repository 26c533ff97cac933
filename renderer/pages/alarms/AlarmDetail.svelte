<script lang="ts">
  import { innerHeight } from 'svelte/reactivity/window';
  import { Button, call, Card, current, formatDuration, href, poll, Tabs, type MenuItem } from '../../lib/index.ts';
  import AlarmChart from './AlarmChart.svelte';
  import { describeActions, formatSample, idOf, numberOf, type Alarm } from './model.ts';
  import NewHosts from './NewHosts.svelte';

  const { alarm, commands }: { alarm: Alarm; commands: readonly MenuItem[] } = $props();

  const VIEWS = [
    { id: 'hosts', label: 'Newest hosts' },
    { id: 'chart', label: 'Chart' },
  ];

  let view = $state('hosts');
  const showsHosts = $derived(alarm.countsHosts && view === 'hosts');

  const samples = poll(() => call('alarms.samples', { session: current.session, id: idOf(alarm) }));

  const height = $derived(Math.max(220, (innerHeight.current ?? 0) - 600));
  const interval = $derived(formatDuration(alarm.interval));
  const placeholder = $derived.by(() => {
    if (samples.error || !samples.value) return samples.error ?? 'Loading…';
    if (alarm.state === 'inactive') return 'A paused alarm takes no samples.';
    if (alarm.state === 'missing') return `The probe has no ${alarm.variable} now.`;
    return current.state === 'running'
      ? `The first value comes after ${interval}.`
      : `The capture holds no whole interval of ${interval}.`;
  });
</script>

<div class="grid">
  <Card
    title={alarm.name}
    subtitle="{alarm.isDelta ? 'Change' : 'Value'} of {alarm.variable}, every {interval}"
    span={8}
    flush={showsHosts}
  >
    {#snippet actions()}
      {#if alarm.countsHosts}<Tabs compact label="Show" tabs={VIEWS} bind:value={view} />{/if}
    {/snippet}
    {#if showsHosts}
      <NewHosts id={idOf(alarm)} {height} />
    {:else}
      <AlarmChart {alarm} points={samples.value ?? []} {placeholder} {height} />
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
        {#each [{ word: 'Rising to', ...alarm.rising }, { word: 'Falling to', ...alarm.falling }] as side (side.word)}
          <dt>{side.word}</dt>
          <dd>
            {formatSample(alarm, numberOf(side.threshold))}
            <div class="muted">{describeActions(side)}</div>
          </dd>
        {/each}
        <dt>Row</dt>
        <dd><a href={href('tables', { table: `${alarm.table}Table` })}>{alarm.table}Table</a> {alarm.index}</dd>
      </dl>
      {#if alarm.event}
        <div class="links row">
          <Button small href={href('events', { search: alarm.name })}>Show its log</Button>
          <Button small href={href('captures', { event: alarm.event })}>Capture around it</Button>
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
