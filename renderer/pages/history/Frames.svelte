<script lang="ts">
  import { Async, Bars, call, Card, current, poll } from '../../lib/index.ts';
  import FrameKinds from './FrameKinds.svelte';

  const SIZES = ['≤ 64', '65–127', '128–255', '256–511', '512–1023', '1024–1518', 'Longer'];

  const overview = poll(() => call('traffic.overview', current.scope));
</script>

<Async of={overview}>
  {#snippet children(totals)}
    <div class="grid">
      <Card title="Packet sizes" subtitle="Packets by their length on the wire, in bytes" span={7}>
        <Bars label="Packet sizes" labels={SIZES} series={[{ label: 'Packets', values: totals.sizes }]} height={260} />
      </Card>
      <FrameKinds {totals} />
    </div>
  {/snippet}
</Async>
