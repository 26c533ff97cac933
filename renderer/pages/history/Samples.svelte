<script lang="ts">
  import type { HistoryCollection, HistorySample } from '../../../core/api/features/traffic/history.ts';
  import {
    Async,
    Banner,
    Button,
    call,
    Card,
    current,
    DataTable,
    formatBitRate,
    formatBytes,
    formatCount,
    formatDateTime,
    formatDuration,
    formatPacketRate,
    href,
    mainChartHeight,
    period,
    poll,
    TimeSeries,
  } from '../../lib/index.ts';
  import type { ChartColor, Column, Series } from '../../lib/index.ts';
  import SoFar from './SoFar.svelte';

  const { collection, onfinest }: { collection: HistoryCollection; onfinest: () => unknown } = $props();

  const seconds = $derived(collection.seconds);
  const index = $derived(collection.index);
  const history = poll(() => call('traffic.history', { ...current.scope, collection: index }), { every: 2000 });
  const samples = $derived(history.value?.samples ?? []);
  const showsErrors = $derived(samples.some(({ errors }) => errors !== undefined));

  const { range } = $derived(period);
  const inRange = $derived(samples.filter(({ start }) => !range || (start >= range.from && start <= range.to)));

  function series(label: string, color: ChartColor, valueOf: (sample: HistorySample) => number): Series {
    const points = samples.flatMap((sample, at) => {
      const point = { x: sample.start, y: valueOf(sample) };
      const followsGap = at > 0 && sample.start - samples[at - 1].start > 1500 * seconds;
      return followsGap ? [{ x: sample.start - 1000 * seconds, y: null }, point] : [point];
    });
    return { label, color, points };
  }

  const formatUtilization = (share: number): string => `${(100 * share).toFixed(2)}%`;

  const charts = $derived([
    {
      title: 'Throughput',
      span: 12,
      format: formatBitRate,
      series: [series('Throughput', 0, ({ octets }) => (8 * octets) / seconds)],
    },
    {
      title: 'Packets',
      subtitle: 'Per second',
      span: 4,
      format: formatPacketRate,
      series: [
        series('All', 1, ({ packets }) => packets / seconds),
        series('Broadcast', 2, ({ broadcasts }) => broadcasts / seconds),
        series('Multicast', 3, ({ multicasts }) => multicasts / seconds),
      ],
    },
    {
      title: 'Utilization',
      subtitle: history.value?.speed
        ? `Of ${formatBitRate(history.value.speed)}`
        : 'Link speed unknown; 1 Gbit/s or more assumed',
      span: 4,
      format: formatUtilization,
      series: [series('Utilization', 4, ({ utilization }) => utilization)],
    },
    {
      title: 'Drops and bad frames',
      subtitle: showsErrors ? 'Per interval' : 'Bad frames are not visible here',
      span: 4,
      format: formatCount,
      series: [
        series('Missed by the capture', 2, ({ drops }) => drops),
        ...(showsErrors ? [series('Bad frames', 'danger', ({ errors }) => errors ?? 0)] : []),
      ],
    },
  ]);

  const columns: Column<HistorySample>[] = [
    { key: 'start', title: 'Interval from', width: 180, grow: 1, text: ({ start }) => formatDateTime(start) },
    { key: 'octets', title: 'Bytes', numeric: true, grow: 1, text: ({ octets }) => formatBytes(octets) },
    { key: 'packets', title: 'Packets', numeric: true, grow: 1 },
    { key: 'broadcasts', title: 'Broadcast', numeric: true, grow: 1 },
    { key: 'multicasts', title: 'Multicast', numeric: true, spare: 1, grow: 1 },
    {
      key: 'utilization',
      title: 'Utilization',
      numeric: true,
      grow: 1,
      text: ({ utilization }) => formatUtilization(utilization),
    },
    { key: 'drops', title: 'Drops', numeric: true, grow: 1 },
  ];
</script>

<Async of={history}>
  {#if samples.length === 0}
    <div class="stack">
      <Banner>
        {current.info?.state === 'running'
          ? `Intervals start on the clock, so the first sample comes within ${formatDuration(2 * seconds)}.`
          : `This traffic holds no whole interval of ${formatDuration(seconds)}.`}
        {#snippet actions()}{#if seconds > 1}<Button small onclick={onfinest}>
              Sample every second
            </Button>{/if}{/snippet}
      </Banner>
      <SoFar />
    </div>
  {:else}
    <div class="grid">
      {#each charts as { title, subtitle, span, format, series } (title)}
        <Card {title} {subtitle} {span}>
          <TimeSeries label="{title} over time" {series} {format} height={span === 12 ? mainChartHeight() : 160} />
        </Card>
      {/each}
      <Card flush>
        <DataTable
          label="samples"
          {columns}
          rows={inRange}
          sort="start"
          descending
          searchable={false}
          exportName="history"
          actions={({ start }) => ({
            name: formatDateTime(start),
            more: [{ label: 'Show packets from here', href: href('packets', { at: Math.round(start) }) }],
          })}
        >
          {#snippet toolbar()}<h2>{range ? 'Samples in the chosen time' : 'Samples'}</h2>{/snippet}
        </DataTable>
      </Card>
    </div>
  {/if}
</Async>
