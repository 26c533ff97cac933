<script lang="ts">
  import RotateCw from '@lucide/svelte/icons/rotate-cw';
  import Timer from '@lucide/svelte/icons/timer';
  import Trash from '@lucide/svelte/icons/trash';
  import type { Report } from '../../../core/api/features/traffic/top-n.ts';
  import {
    Badge,
    Button,
    call,
    Card,
    current,
    Empty,
    formatBytes,
    formatCount,
    formatDuration,
    Ranking,
  } from '../../lib/index.ts';
  import { titleOf } from './reports.ts';

  const { report, onchange }: { report: Report; onchange: () => void } = $props();

  const title = $derived(titleOf(report));
  const ticking = $derived(current.info?.state === 'running');
  const entries = $derived(report.entries.filter(({ value }) => value > 0));

  async function change(operation: 'traffic.restartReport' | 'traffic.deleteReport'): Promise<void> {
    await call(operation, { session: current.session, kind: report.kind, index: report.index });
    onchange();
  }
</script>

<Card {title} subtitle="Over {formatDuration(report.seconds)}{report.owner && ` · made by ${report.owner}`}" span={6}>
  {#snippet actions()}
    {#if ticking && report.secondsLeft > 0}<Badge tone="accent">{formatDuration(report.secondsLeft)} left</Badge>{/if}
    {#if ticking && report.seconds > 0}
      <Button
        variant="ghost"
        small
        icon={RotateCw}
        label="Start again"
        onclick={() => change('traffic.restartReport')}
      />
    {/if}
    <Button variant="ghost" small icon={Trash} label="Delete {title}" onclick={() => change('traffic.deleteReport')} />
  {/snippet}
  {#if report.entries.length > 0 || report.secondsLeft === 0}
    <Ranking
      label={title}
      {entries}
      directed
      color={2}
      format={report.base.endsWith('Octets') ? formatBytes : formatCount}
    />
  {:else if ticking}
    <Empty icon={Timer} title="Measuring" text="The ranking appears when the interval ends." />
  {:else}
    <Empty icon={Timer} title="The traffic ended first" text="Order a report with a shorter interval." />
  {/if}
</Card>
