<script lang="ts">
  import Timer from '@lucide/svelte/icons/timer';
  import { Async, Banner, call, Card, current, Empty, formatCount, poll, route, Tabs } from '../../lib/index.ts';
  import ApplicationTable from './ApplicationTable.svelte';
  import { Orientation } from './model.ts';
  import Tiles from './Tiles.svelte';
  import TransactionTable from './TransactionTable.svelte';

  const KINDS = [
    { id: Orientation.transaction, label: 'Response time', none: 'No request has been answered or has failed yet.' },
    { id: Orientation.throughput, label: 'Throughput', none: 'FTP data and transfers of 64 KiB or more show here.' },
    { id: Orientation.streaming, label: 'Streams', none: 'RTP streams show here when they end.' },
  ];

  const overview = poll(() => call('applications.overview', { ...current.scope }));
  const kind = $derived(KINDS.find(({ id }) => id === Number(route.params.type)) ?? KINDS[0]);
</script>

<Async of={overview}>
  {#snippet children({ overall, applications, slowest, isLive, dropped })}
    {@const rows = applications.filter(({ orientation }) => orientation === kind.id)}
    {#if applications.length === 0 && slowest.length === 0}
      <Card>
        <Empty
          icon={Timer}
          title={isLive ? 'No transactions yet' : 'No transactions in this capture'}
          text="Remora times DNS, HTTP, mail, FTP, SNMP, DHCP, NTP, ping and RTP, and the turns of TLS and any other TCP application. It needs to see both directions of the traffic."
        />
      </Card>
    {:else}
      {#if dropped > 0}
        <Banner tone="warning">
          Too many transactions were open at once, so {formatCount(dropped)} frames started none. A scan or a flood is the
          usual cause.
        </Banner>
      {/if}
      <Tiles figures={overall} orientation={Orientation.transaction} />
      <Card title="By application" subtitle="Open one for its servers, clients and transactions" flush>
        {#snippet actions()}
          <Tabs label="Measure" tabs={KINDS} value={kind.id} compact onchange={(type) => route.update({ type })} />
        {/snippet}
        {#if rows.length === 0}
          <Empty icon={Timer} title="Nothing measured this way" text={kind.none} />
        {:else}
          <ApplicationTable label="Applications" {rows} orientation={kind.id} />
        {/if}
      </Card>
      <Card
        title={isLive ? 'Slowest now' : 'Slowest transactions'}
        subtitle={isLive ? 'Of the last five minutes, with requests that still wait' : 'Of the whole capture'}
        flush
      >
        <TransactionTable label="Slowest transactions" rows={slowest} orientation={Orientation.transaction} />
      </Card>
    {/if}
  {/snippet}
</Async>
