<script lang="ts">
  import type { Overview } from '../../../core/api/features/traffic/overview.ts';
  import {
    Async,
    Bars,
    Button,
    call,
    Card,
    current,
    Empty,
    formatBitRate,
    formatBytes,
    formatCount,
    formatDateTime,
    formatDuration,
    formatPacketRate,
    formatPercent,
    href,
    Page,
    plural,
    poll,
    Shares,
    Stat,
  } from '../../lib/index.ts';
  import { protocolShares } from '../protocols/shares.ts';
  import TopTraffic from '../top-n/TopTraffic.svelte';
  import CaptureControls from './CaptureControls.svelte';
  import FrameKinds from './FrameKinds.svelte';
  import Throughput from './Throughput.svelte';

  const SIZES = ['≤ 64', '65–127', '128–255', '256–511', '512–1023', '1024–1518', 'Longer'];
  const TOP = 7;

  const overview = poll(() => call('traffic.overview', current.scope));
  const isLive = $derived(current.info?.kind === 'live' && current.info.state === 'running');

  let span = $state(300);
  const timeline = poll(() => call('traffic.timeline', { ...current.scope, seconds: (isLive && span) || undefined }));
  const rates = $derived(timeline.value?.map(({ bitRate }) => bitRate ?? 0) ?? []);
  const peak = $derived(Math.max(0, ...rates));

  const subtitle = $derived.by(() => {
    if (!overview.value?.packets) return 'What this traffic is made of.';
    const { since, seconds } = overview.value;
    return `${formatDuration(seconds)} of traffic from ${formatDateTime(since)}`;
  });

  const perSecond = (amount: number, { seconds }: Overview): number => (seconds > 0 ? amount / seconds : 0);
</script>

{#snippet more(page: string, label: string)}
  <Button variant="ghost" small href={href(page)}>{label} →</Button>
{/snippet}

<Page title="Overview" {subtitle}>
  {#snippet actions()}
    {#if current.info?.kind === 'live'}<CaptureControls />{/if}
  {/snippet}
  <Async of={overview}>
    {#snippet children(totals)}
      <div class="tiles">
        {#if isLive}
          <Stat label="Throughput" value={formatBitRate(rates.at(-1) ?? 0)} hint="Peak {formatBitRate(peak)}" />
        {:else}
          <Stat
            label="Average throughput"
            value={formatBitRate(perSecond(8 * totals.octets, totals))}
            hint="Peak {formatBitRate(peak)}"
          />
        {/if}
        <Stat
          label="Packets"
          value={formatCount(totals.packets)}
          hint="{formatPacketRate(perSecond(totals.packets, totals))} on average"
        />
        <Stat label="Data" value={formatBytes(totals.octets)} hint={plural(totals.octets, 'byte')} />
        <Stat
          label="IP hosts"
          value={formatCount(totals.ipHosts)}
          tone={totals.evictions ? 'warning' : undefined}
          hint={totals.evictions
            ? `Full; ${formatCount(totals.evictions)} forgotten`
            : plural(totals.macHosts, 'MAC address', 'MAC addresses')}
        />
        <Stat
          label="Missed by the capture"
          value={formatCount(totals.drops)}
          tone={totals.drops > 0 ? 'warning' : undefined}
          hint={totals.drops > 0
            ? `${formatPercent(totals.drops / (totals.drops + totals.packets))} of the packets`
            : 'No drops reported'}
        />
      </div>

      {#if totals.packets === 0}
        <Card>
          {#if current.info?.state === 'running'}
            <Empty title="Waiting for the first packet" text="The charts appear as soon as there is traffic." />
          {:else}
            <Empty title="No packets" text="This capture holds no traffic.">
              <Button href={href('start')}>Capture or open another</Button>
            </Empty>
          {/if}
        </Card>
      {:else}
        <div class="grid">
          <Throughput {timeline} seconds={isLive ? span : undefined} onspan={(seconds) => (span = seconds)} />
          <Card title="Protocol mix" span={4}>
            {#snippet actions()}{@render more('protocols', 'All protocols')}{/snippet}
            <Shares label="Protocol mix" items={protocolShares(totals.protocols)} />
          </Card>
          <TopTraffic title="Top hosts" of="hosts" by="octets" size={TOP}>
            {#snippet actions()}{@render more('hosts', 'All hosts')}{/snippet}
          </TopTraffic>
          <TopTraffic title="Top conversations" of="conversations" by="octets" size={TOP}>
            {#snippet actions()}{@render more('conversations', 'All conversations')}{/snippet}
          </TopTraffic>
          <Card title="Packet sizes" subtitle="Packets by their length on the wire, in bytes" span={8}>
            <Bars
              label="Packet sizes"
              labels={SIZES}
              series={[{ label: 'Packets', values: totals.sizes }]}
              height={180}
            />
          </Card>
          <FrameKinds {totals} />
        </div>
      {/if}
    {/snippet}
  </Async>
</Page>
