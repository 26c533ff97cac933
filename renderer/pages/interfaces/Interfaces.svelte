<script lang="ts">
  import type { InterfaceRow } from '../../../core/api/features/interfaces/list.ts';
  import {
    Async,
    Badge,
    call,
    Card,
    type Column,
    current,
    DataTable,
    formatBitRate,
    formatBytes,
    formatCount,
    Page,
    poll,
    Sparkline,
  } from '../../lib/index.ts';
  import PortCopies from './PortCopies.svelte';
  import Rankings from './Rankings.svelte';

  const STATES = {
    captured: { label: 'Captured', tone: 'good' },
    up: { label: 'Up', tone: 'neutral' },
    down: { label: 'Down', tone: 'warning' },
  } as const;

  const session = $derived(current.session || 'live');
  const isLive = $derived(session === 'live');
  const interfaces = poll(() => call('interfaces.list', { session }));

  const liveColumns: Column<InterfaceRow>[] = [
    { key: 'state', title: 'State', width: 96, cell: state },
    { key: 'speed', title: 'Speed', numeric: true, text: ({ speed }) => (speed ? formatBitRate(speed) : '–') },
  ];
  const sentColumn: Column<InterfaceRow> = {
    key: 'octetsOut',
    title: 'Sent',
    numeric: true,
    width: 84,
    text: ({ octetsOut }) => formatBytes(octetsOut),
  };
  const columns: Column<InterfaceRow>[] = $derived([
    { key: 'name', title: 'Interface', width: 130, grow: 1 },
    { key: 'ifIndex', title: 'ifIndex', numeric: true, width: 72, text: ({ ifIndex }) => String(ifIndex) },
    ...(isLive ? liveColumns : []),
    { key: 'trend', title: 'Trend', width: 100, grow: 1, sortable: false, cell: trend },
    { key: 'bitRate', title: isLive ? 'Now' : 'Average', numeric: true, text: ({ bitRate }) => formatBitRate(bitRate) },
    { key: 'octetsIn', title: 'Received', numeric: true, text: ({ octetsIn }) => formatBytes(octetsIn) },
    ...(isLive ? [sentColumn] : []),
    { key: 'errors', title: 'Errors', numeric: true, width: 120, cell: errors },
    { key: 'discards', title: 'Discards', numeric: true, width: 92 },
  ]);
</script>

{#snippet state({ state }: InterfaceRow)}<Badge tone={STATES[state].tone}>{STATES[state].label}</Badge>{/snippet}
{#snippet trend(row: InterfaceRow)}<Sparkline values={row.trend} height={20} />{/snippet}
{#snippet errors({ errors }: InterfaceRow)}
  {#if errors === undefined}<span class="muted">not visible here</span>{:else}{formatCount(errors)}{/if}
{/snippet}

<Page
  title="Interfaces"
  subtitle={isLive
    ? 'This computer’s interfaces and the VLANs on them, busiest first.'
    : 'The capture and the VLANs in it, busiest first.'}
>
  <div class="grid">
    <Card flush>
      <Async of={interfaces}>
        {#snippet children(rows)}
          <DataTable label="Interfaces" {columns} {rows} sort="bitRate" exportName="interfaces" height={330} />
        {/snippet}
      </Async>
    </Card>
    <Rankings {session} />
    <PortCopies />
  </div>
</Page>
