<script lang="ts">
  import type { TimelineStep } from '../../../core/api/features/traffic/overview.ts';
  import {
    Async,
    Card,
    formatBitRate,
    formatPacketRate,
    mainChartHeight,
    Tabs,
    TimeSeries,
    type Polled,
  } from '../../lib/index.ts';

  interface Props {
    timeline: Polled<readonly TimelineStep[]>;
    /** How far back a live capture's chart reaches; zero for all the way. A file has none. */
    seconds?: number;
    onspan: (seconds: number) => void;
  }

  const { timeline, seconds, onspan }: Props = $props();

  const SPANS = [
    { id: 300, label: '5 min' },
    { id: 3600, label: '1 h' },
    { id: 0, label: 'All' },
  ];
  const UNITS = [
    { id: 'bitRate', label: 'Bits', name: 'Throughput', format: formatBitRate },
    { id: 'packetRate', label: 'Packets', name: 'Packet rate', format: formatPacketRate },
  ] as const;

  let unitId = $state<(typeof UNITS)[number]['id']>('bitRate');
  const unit = $derived(UNITS.find(({ id }) => id === unitId) ?? UNITS[0]);
</script>

<Card title="Throughput over time" span={8}>
  {#snippet actions()}
    {#if seconds !== undefined}<Tabs compact label="Time span" tabs={SPANS} value={seconds} onchange={onspan} />{/if}
    <Tabs compact label="Unit" tabs={UNITS} bind:value={unitId} />
  {/snippet}
  <Async of={timeline}>
    {#snippet children(steps)}
      <TimeSeries
        label="{unit.name} over time"
        series={[{ label: unit.name, points: steps.map((step) => ({ x: step.time, y: step[unit.id] })) }]}
        format={unit.format}
        zoom
        height={mainChartHeight()}
      />
    {/snippet}
  </Async>
</Card>
