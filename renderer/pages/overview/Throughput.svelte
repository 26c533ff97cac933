<script lang="ts">
  import type { TimelineStep } from '../../../core/api/features/traffic/overview.ts';
  import { Card, formatBitRate, formatPacketRate, Tabs, TimeSeries } from '../../lib/index.ts';

  const { steps, height }: { steps: readonly TimelineStep[]; height: number } = $props();

  const UNITS = [
    { id: 'bitRate', label: 'Bits', name: 'Throughput', format: formatBitRate },
    { id: 'packetRate', label: 'Packets', name: 'Packet rate', format: formatPacketRate },
  ] as const;

  let unitId = $state<(typeof UNITS)[number]['id']>('bitRate');
  const unit = $derived(UNITS.find(({ id }) => id === unitId) ?? UNITS[0]);
</script>

<Card title="Throughput over time" span={8}>
  {#snippet actions()}
    <span class="muted">Drag to see who it was</span>
    <Tabs compact label="Unit" tabs={UNITS} bind:value={unitId} />
  {/snippet}
  <TimeSeries
    label="{unit.name} over time"
    series={[{ label: unit.name, points: steps.map((step) => ({ x: step.time, y: step[unit.id] })) }]}
    format={unit.format}
    {height}
  />
</Card>

<style>
  span {
    font-size: 12px;
  }
</style>
