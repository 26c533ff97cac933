<script lang="ts">
  import { Async, call, Card, current, formatBitRate, period, poll, TimeSeries } from '../../lib/index.ts';

  const { address }: { address: string } = $props();

  const LIVE_SECONDS = 300;

  const curve = poll(() =>
    call('connections.curve', {
      ...current.scope,
      range: period.range,
      narrowing: { host: address },
      seconds: period.isNow ? LIVE_SECONDS : undefined,
    }),
  );
</script>

<Card title="Throughput over time">
  <Async of={curve}>
    {#snippet children({ steps })}
      <TimeSeries
        label="Throughput of {address} over time"
        series={[{ label: 'Throughput', points: steps.map(({ time, bitRate }) => ({ x: time, y: bitRate })) }]}
        format={formatBitRate}
        height={120}
      />
    {/snippet}
  </Async>
</Card>
