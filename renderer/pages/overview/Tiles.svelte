<script lang="ts">
  import type { Curve } from '../../../core/api/features/connections/usage.ts';
  import type { Overview } from '../../../core/api/features/traffic/overview.ts';
  import {
    formatBitRate,
    formatBytes,
    formatCount,
    formatDuration,
    formatPacketRate,
    formatPercent,
    period,
    plural,
    Stat,
  } from '../../lib/index.ts';

  /** A time range has no `totals`. */
  const { curve, totals }: { curve: Curve; totals?: Overview } = $props();

  const { packets, octets, seconds } = $derived(totals ?? curve);
  const rates = $derived(curve.steps.map(({ bitRate }) => bitRate ?? 0));
  const perSecond = (amount: number): number => (seconds > 0 ? amount / seconds : 0);
</script>

<div class="tiles">
  <Stat
    label={period.isNow ? 'Throughput' : 'Average rate'}
    value={formatBitRate(period.isNow ? (rates.at(-1) ?? 0) : perSecond(8 * octets))}
    hint="Peak {formatBitRate(Math.max(0, ...rates))}"
  />
  <Stat label="Packets" value={formatCount(packets)} hint={formatPacketRate(perSecond(packets))} />
  <Stat label="Data" value={formatBytes(octets)} hint={plural(octets, 'byte')} />
  {#if totals}
    {@const { ipHosts, macHosts, evictions, drops } = totals}
    <Stat
      label="IP hosts"
      value={formatCount(ipHosts)}
      tone={evictions ? 'warning' : undefined}
      hint={evictions ? `Full; ${formatCount(evictions)} forgotten` : plural(macHosts, 'MAC address', 'MAC addresses')}
    />
    <Stat
      label="Missed packets"
      value={formatCount(drops)}
      tone={drops > 0 ? 'warning' : undefined}
      hint={drops > 0 ? `${formatPercent(drops / (drops + packets))} of all` : 'No drops reported'}
    />
  {:else}
    <Stat label="Captured" value={seconds > 0 ? formatDuration(seconds) : 'None'} hint="of this time" />
  {/if}
</div>
