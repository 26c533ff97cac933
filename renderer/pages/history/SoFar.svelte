<script lang="ts">
  import { call, Card, current, formatBitRate, mainChartHeight, poll, TimeSeries } from '../../lib/index.ts';

  const timeline = poll(() => call('traffic.timeline', current.scope));
  const points = $derived(timeline.value?.map(({ time, bitRate }) => ({ x: time, y: bitRate ?? null })) ?? []);
</script>

{#if points.length > 1}
  <Card title="Throughput">
    <TimeSeries
      label="Throughput so far"
      series={[{ label: 'Throughput', points }]}
      format={formatBitRate}
      height={mainChartHeight()}
    />
  </Card>
{/if}
