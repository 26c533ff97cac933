<script lang="ts">
  import type { Snippet } from 'svelte';
  import { Async, call, Card, current, formatBytes, formatCount, poll, Ranking, type Ranked } from '../../lib/index.ts';

  interface Props {
    title: string;
    of: 'hosts' | 'conversations';
    by: 'octets' | 'packets' | 'octetsSent' | 'octetsReceived' | 'groupPacketsSent';
    size: number;
    layer?: 'ip' | 'mac';
    actions?: Snippet;
  }

  const { title, of, by, size, layer = 'ip', actions }: Props = $props();

  async function rank(): Promise<Ranked[]> {
    const input = { ...current.scope, layer, query: { sort: by, descending: true, limit: size } };
    if (of === 'hosts') {
      const { rows } = await call('traffic.hosts', input);
      return rows.map((row) => ({
        ends: [{ address: row.address, name: row.name || (layer === 'mac' ? row.vendor : '') }],
        value: row[by],
      }));
    }
    const { rows } = await call('traffic.conversations', input);
    return rows.map(({ a, aName, b, bName, octets, packets }) => ({
      ends: [
        { address: a, name: aName },
        { address: b, name: bName },
      ],
      value: by === 'packets' ? packets : octets,
    }));
  }

  const ranking = poll(rank);
</script>

<Card {title} span={6} {actions}>
  <Async of={ranking}>
    {#snippet children(entries)}
      <Ranking
        label={title}
        entries={entries.filter(({ value }) => value > 0)}
        format={by.startsWith('octets') ? formatBytes : formatCount}
        color={of === 'hosts' ? 0 : 1}
      />
    {/snippet}
  </Async>
</Card>
