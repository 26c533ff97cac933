<script lang="ts">
  import Layers from '@lucide/svelte/icons/layers';
  import LayoutDashboard from '@lucide/svelte/icons/layout-dashboard';
  import { innerHeight } from 'svelte/reactivity/window';
  import type { VlanRow } from '../../../core/api/features/switching/vlans.ts';
  import {
    Async,
    attempt,
    Badge,
    Bars,
    Button,
    call,
    Card,
    type Column,
    current,
    DataTable,
    Empty,
    formatBitRate,
    formatBytes,
    formatPercent,
    Meter,
    navigate,
    Page,
    poll,
    Swatch,
    TimeSeries,
    vlanEquation,
  } from '../../lib/index.ts';
  import { refreshSessions } from '../../lib/state/sessions.svelte.ts';

  /** IEEE 802.1Q's traffic types. */
  const PRIORITIES = [
    'Best effort',
    'Background',
    'Excellent effort',
    'Critical',
    'Video',
    'Voice',
    'Internetwork',
    'Network control',
  ];

  const LEGEND_HEIGHT = 25;

  const chartHeight = $derived(Math.max(170, (innerHeight.current ?? 0) - 700));
  const data = poll(() => call('switching.vlans', { session: current.session }));
  const colorOf = (id: number): number | 'muted' => {
    const position = data.value?.series.findIndex((series) => series.id === id) ?? -1;
    return position < 0 ? 'muted' : position;
  };

  async function narrowTo({ id }: VlanRow): Promise<void> {
    await attempt(async () => {
      const listed = current.info?.canReread ? current.info.sources.find(({ vlan }) => vlan === id) : undefined;
      const source =
        listed?.ifIndex ?? (await call('switching.openVlan', { session: current.session, vlan: id })).source;
      await refreshSessions();
      current.narrowTo(source);
      navigate('overview');
    });
  }

  const columns: Column<VlanRow>[] = [
    { key: 'id', title: 'VLAN', width: 160, cell: name, text: ({ id }) => `VLAN ${id}` },
    { key: 'share', title: 'Share of the data', grow: 1, cell: share },
    { key: 'octets', title: 'Data', numeric: true, text: ({ octets }) => formatBytes(octets) },
    { key: 'packets', title: 'Packets', numeric: true, spare: 1 },
    { key: 'nonUnicastPackets', title: 'Broadcast and multicast', numeric: true, width: 200, cell: flooded },
  ];
</script>

{#snippet name({ id }: VlanRow)}
  <span class="row">
    <Swatch color={colorOf(id)} /> VLAN {id}
    {#if id === 1}<span class="muted">and untagged</span>{/if}
    {#if id === current.sourceInfo?.vlan}<Badge tone="accent">Shown</Badge>{/if}
  </span>
{/snippet}

{#snippet share(row: VlanRow)}<Meter share={row.share} color={colorOf(row.id)} />{/snippet}

{#snippet flooded({ nonUnicastPackets, packets }: VlanRow)}
  {@const part = nonUnicastPackets / packets}
  <span class:muted={part < 0.001}>{formatPercent(part)} of packets</span>
{/snippet}

<Page title="VLANs" subtitle="Traffic by its 802.1Q tag, over all captured interfaces.">
  {#snippet actions()}
    {#if current.sourceInfo?.vlan !== undefined}
      <Button onclick={() => current.narrowTo()}>Show all VLANs on the dashboards</Button>
    {/if}
  {/snippet}
  <Async of={data}>
    {#snippet children({ vlans, priorities, series })}
      {#if priorities.length === 0 && vlans.every(({ id }) => id === 1)}
        <Card>
          <Empty
            icon={Layers}
            title="No VLAN tags in this traffic"
            text="Tags show on a trunk or mirror port. An access port removes them, and so do some network drivers."
          />
        </Card>
      {:else}
        <div class="grid">
          <Card
            title="Throughput by VLAN"
            subtitle={series.length < vlans.length ? `The ${series.length} busiest, stacked` : 'Stacked'}
            span={7}
          >
            <TimeSeries
              label="Throughput by VLAN"
              series={series.map(({ id, points }) => ({ label: `VLAN ${id}`, points }))}
              format={formatBitRate}
              height={chartHeight}
              stacked
            />
          </Card>
          <Card title="Data by priority" subtitle="Tagged frames only" span={5}>
            <Bars
              label="Data by priority"
              labels={PRIORITIES.map((type, priority) => `${type} · ${priority}`)}
              series={[{ label: 'Data', values: priorities }]}
              format={formatBytes}
              height={chartHeight + LEGEND_HEIGHT}
              horizontal
            />
          </Card>
          <Card flush>
            <DataTable
              label="VLANs"
              {columns}
              rows={vlans}
              sort="octets"
              searchable={vlans.length > 12}
              exportName="vlans"
              onopen={narrowTo}
              actions={(row) => ({
                name: `VLAN ${row.id}`,
                equation: vlanEquation(row.id),
                watch: { kind: 'vlan', value: String(row.id) },
                more: [{ label: 'Narrow the dashboards to it', icon: LayoutDashboard, run: () => narrowTo(row) }],
              })}
            >
              {#snippet toolbar()}<span class="muted">Click a VLAN to narrow the pages to it.</span>{/snippet}
            </DataTable>
          </Card>
        </div>
      {/if}
    {/snippet}
  </Async>
</Page>
