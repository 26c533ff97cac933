<script lang="ts">
  import { innerHeight } from 'svelte/reactivity/window';
  import {
    Async,
    Button,
    call,
    Card,
    current,
    Empty,
    formatDateTime,
    formatDuration,
    formatRange,
    href,
    Page,
    period,
    poll,
    UnlessGap,
  } from '../../lib/index.ts';
  import WorstProblems from '../problems/WorstProblems.svelte';
  import { questionOf } from '../traffic/model.ts';
  import CaptureControls from './CaptureControls.svelte';
  import Throughput from './Throughput.svelte';
  import Tiles from './Tiles.svelte';
  import TopList from './TopList.svelte';

  const LIVE_SECONDS = 300;
  /** In pixels: all that is neither the chart nor a row of a list. */
  const FRAME = 392;

  const answers = poll(async () => {
    const { range } = period;
    const [curve, totals] = await Promise.all([
      call('connections.curve', { ...questionOf(), seconds: period.isNow ? LIVE_SECONDS : undefined }),
      range ? undefined : call('traffic.overview', current.scope),
    ]);
    return { curve, totals, range };
  });

  const subtitle = $derived.by(() => {
    const { totals, range } = answers.value ?? {};
    if (range) return formatRange(range);
    if (!totals?.packets) return 'How much, who, and whether anything is wrong.';
    return `${formatDuration(totals.seconds)} of traffic from ${formatDateTime(totals.since)}`;
  });

  // The page fills the window, and never needs scrolling.
  const room = $derived(Math.max(258, (innerHeight.current ?? 0) - FRAME));
  const row = $derived(period.isNow ? 35 : 28);
  const size = $derived(Math.min(12, Math.floor((0.55 * room) / row)));
</script>

<Page title="Overview" {subtitle}>
  {#snippet actions()}
    {#if current.info?.kind === 'live'}<CaptureControls />{/if}
  {/snippet}
  <Async of={answers}>
    {#snippet children({ curve, totals, range })}
      {#if totals || curve.seconds > 0 || curve.packets > 0}<Tiles {curve} {totals} />{/if}
      {#if curve.packets > 0}
        <div class="grid">
          <Throughput steps={curve.steps} height={room - size * row} />
          <WorstProblems height={room - size * row} />
          <TopList title="Top sites" by="site" {size} color={0} />
          <TopList
            title="Top programs"
            by="program"
            instead={{ title: 'Top applications', by: 'application' }}
            {size}
            color={1}
          />
          <TopList title="Top hosts" by="host" {size} color={4} />
        </div>
      {:else}
        <Card>
          {#if range}
            <UnlessGap><Empty title="No packets in this time" /></UnlessGap>
          {:else if current.info?.state === 'running'}
            <Empty title="Waiting for the first packet" text="The charts appear as soon as there is traffic." />
          {:else}
            <Empty title="No packets" text="This capture holds no traffic.">
              <Button href={href('start')}>Capture or open another</Button>
            </Empty>
          {/if}
        </Card>
      {/if}
    {/snippet}
  </Async>
</Page>
