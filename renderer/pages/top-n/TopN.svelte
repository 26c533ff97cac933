<script lang="ts">
  import Timer from '@lucide/svelte/icons/timer';
  import { Async, Button, call, current, Page, poll, StoredChoice, Tabs } from '../../lib/index.ts';
  import NewReport from './NewReport.svelte';
  import ReportCard from './ReportCard.svelte';
  import TopTraffic from './TopTraffic.svelte';

  const SIZES = ['10', '5', '25', '50'] as const;
  const sizeTabs = SIZES.toSorted((a, b) => Number(a) - Number(b)).map((id) => ({ id, label: `Top ${id}` }));
  const chosenSize = new StoredChoice('top-n.size', SIZES);
  const size = $derived(Number(chosenSize.value));

  let ordering = $state(false);
  const reports = poll(() => call('traffic.reports', current.scope));
</script>

<Page title="Top N" subtitle="Who leads, over all the traffic so far or over an interval that you choose.">
  {#snippet actions()}
    <Tabs compact label="How many" tabs={sizeTabs} bind:value={chosenSize.value} />
    <Button icon={Timer} onclick={() => (ordering = true)}>New timed report</Button>
  {/snippet}

  <Async of={reports}>
    {#snippet children(all)}
      {#if all.length > 0}
        <h2>Timed reports</h2>
        <div class="grid">
          {#each all as report (`${report.kind} ${report.index}`)}
            <ReportCard {report} onchange={reports.refresh} />
          {/each}
        </div>
        <h2>All the traffic so far</h2>
      {/if}
      <div class="grid">
        <TopTraffic title="Senders" of="hosts" by="octetsSent" {size} />
        <TopTraffic title="Receivers" of="hosts" by="octetsReceived" {size} />
        <TopTraffic title="Conversations by bytes" of="conversations" by="octets" {size} />
        <TopTraffic title="Conversations by packets" of="conversations" by="packets" {size} />
        <TopTraffic title="Hosts by packets" of="hosts" by="packets" {size} />
        <TopTraffic title="Broadcast and multicast packets sent" of="hosts" by="groupPacketsSent" layer="mac" {size} />
      </div>
    {/snippet}
  </Async>
</Page>

{#if ordering}<NewReport {size} onordered={reports.refresh} onclose={() => (ordering = false)} />{/if}
