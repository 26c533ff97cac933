<script lang="ts">
  import ListTree from '@lucide/svelte/icons/list-tree';
  import { countryName } from '../../../core/api/features/connections/groupings.ts';
  import type { ListedRow } from '../../../core/api/features/connections/rows.ts';
  import { formatDscp } from '../../../core/base/text/dscp.ts';
  import { withPort } from '../../../core/base/text/ends.ts';
  import { Button, Dialog, formatBytes, formatDuration, formatRange, plural, showPackets } from '../../lib/index.ts';
  import { connectionName, spanOf } from './model.ts';

  const { row, onclose }: { row: ListedRow; onclose: () => void } = $props();

  const SITE_SOURCES: Record<string, string | undefined> = {
    tls: 'from the TLS hello',
    quic: 'from the QUIC hello',
    http: 'from the HTTP request',
    dns: 'from the client’s last DNS answer for this address',
  };

  const span = $derived(spanOf(row));
  const joined = (...parts: unknown[]): string => parts.filter(Boolean).join(', ');
  const counted = (count: number | null, one: string, many?: string): string => (count ? plural(count, one, many) : '');

  const evidence = $derived.by(() => {
    if (row.guessed) return 'guessed from the port';
    if (row.protocol === row.application) return 'known by its content';
    return row.protocol && `known as ${row.protocol.toUpperCase()} by its content`;
  });

  const troubles = $derived(
    joined(
      counted(row.retransmissions, 'retransmission'),
      counted(row.outOfOrder, 'segment out of order', 'segments out of order'),
      counted(row.missing, 'gap'),
      counted(row.duplicateAcks, 'duplicate ACK'),
      counted(row.fullWindows, 'full window'),
      counted(row.resets, 'reset'),
    ),
  );

  const facts = $derived(
    Object.entries({
      Program: joined(row.program, row.pid && `process ${row.pid}`, row.user && `user ${row.user}`),
      Client: withPort(row.client, row.clientPort),
      Server: withPort(row.server, row.serverPort),
      Site: joined(row.site, row.siteSource && (SITE_SOURCES[row.siteSource] ?? row.siteSource)),
      Application: joined(`${row.application} over ${row.transport.toUpperCase()}`, evidence),
      'Far end': joined(row.organization, row.asn && `AS${row.asn}`, row.country && countryName(row.country)),
      Carried: joined(
        row.tunnel && `in ${row.tunnel}`,
        row.vlan && `VLAN ${row.vlan}`,
        row.dscp && formatDscp(row.dscp),
      ),
      Time: joined(formatRange(span), formatDuration((span.to - span.from) / 1000)),
      State: row.state,
      Data: `${formatBytes(row.received)} down and ${formatBytes(row.sent)} up, in ${plural(row.packets, 'packet')}`,
      'Round trip': row.roundTripMs === null ? '' : formatDuration(row.roundTripMs / 1000),
      Troubles: row.transport === 'tcp' ? troubles || 'None' : '',
    }).filter(([, text]) => text),
  );
</script>

<Dialog title={connectionName(row)} {onclose}>
  <dl class="facts">
    {#each facts as [label, text] (label)}<dt>{label}</dt>
      <dd>{text}</dd>{/each}
  </dl>
  {#snippet footer()}
    <Button variant="primary" icon={ListTree} onclick={() => showPackets({ ...span, equation: row.equation })}>
      Show packets
    </Button>
  {/snippet}
</Dialog>
