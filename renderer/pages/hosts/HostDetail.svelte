<script lang="ts">
  import {
    Async,
    Button,
    call,
    Card,
    current,
    formatBytes,
    formatCount,
    formatDateTime,
    HostLink,
    hostsSubject,
    href,
    isMac,
    Page,
    plural,
    poll,
    Shares,
    Stat,
    TrafficButtons,
  } from '../../lib/index.ts';
  import ConversationTable from './ConversationTable.svelte';
  import HostChart from './HostChart.svelte';
  import { protocolShares } from '../protocols/shares.ts';

  const { address, back }: { address: string; back: { href: string; label: string } } = $props();

  const ORIGINS: Record<string, string> = {
    dns: 'from a DNS answer',
    mdns: 'announced by mDNS',
    dhcp: 'from its DHCP request',
    tls: 'from a TLS server name',
    lookup: 'looked up in DNS',
  };

  const detail = poll(() => call('traffic.host', { ...current.scope, address }));
  const layer = $derived(isMac(address) ? 'mac' : 'ip');
  const { equation, watch } = $derived(hostsSubject([address]));
</script>

<Page title={detail.value?.name || address} {back}>
  {#snippet actions()}{#if layer === 'ip'}<Button href={href('traffic', { host: address })}>
        Connections
      </Button>{/if}<TrafficButtons {equation} {watch} />{/snippet}
  <Async of={detail}>
    {#snippet children(host)}
      <div class="tiles">
        <Stat label="Total" value={formatBytes(host.octets)} hint={plural(host.packets, 'packet')} />
        <Stat label="Sent" value={formatBytes(host.octetsSent)} hint={plural(host.packetsSent, 'packet')} />
        <Stat label="Received" value={formatBytes(host.octetsReceived)} hint={plural(host.packetsReceived, 'packet')} />
        <Stat label="Broadcast and multicast" value={formatCount(host.groupPacketsSent)} hint="packets sent" />
      </div>
      <div class="grid">
        {#if layer === 'ip'}<HostChart address={host.address} />{/if}
        <Card title="Identity" span={6}>
          <dl class="facts">
            <dt>Address</dt>
            <dd class="mono">{host.address}</dd>
            <dt>Name</dt>
            <dd>
              {host.name}
              <span class="muted">{host.name ? ORIGINS[host.nameOrigin ?? ''] : 'None seen in the traffic'}</span>
            </dd>
            {#if layer === 'ip' && host.mac}
              <dt>Seen behind</dt>
              <dd><HostLink address={host.mac} /> <span class="muted">its own MAC address, or a router’s</span></dd>
            {/if}
            {#if host.vendor}<dt>{layer === 'ip' ? 'MAC vendor' : 'Vendor'}</dt>
              <dd>{host.vendor}</dd>{/if}
            <dt>First seen</dt>
            <dd>{formatDateTime(host.firstSeen)}</dd>
          </dl>
        </Card>
        {#if layer === 'ip'}
          <Card title="Protocols" span={6}>
            <Shares label="Protocols" items={protocolShares(host.protocols, equation)} />
          </Card>
        {:else}
          <Card title="IP addresses behind it" subtitle="Many of them suggest a router" span={6}>
            <div class="addresses">
              {#each host.addresses as other (other.address)}<HostLink {...other} />{:else}<p class="muted">
                  It has sent no IP packets.
                </p>{/each}
              {#if host.addressCount > host.addresses.length}
                <span class="muted">and {formatCount(host.addressCount - host.addresses.length)} more</span>
              {/if}
            </div>
          </Card>
        {/if}
        <Card title="Peers" flush><ConversationTable scope={{ ...current.scope, layer }} host={address} /></Card>
      </div>
    {/snippet}
  </Async>
</Page>

<style>
  .addresses {
    display: grid;
    gap: 6px;
  }
</style>
