<script lang="ts">
  import Timer from '@lucide/svelte/icons/timer';
  import { Async, Button, call, Card, current, Empty, poll } from '../../lib/index.ts';
  import NewReport from './NewReport.svelte';
  import ReportCard from './ReportCard.svelte';

  let ordering = $state(false);
  const reports = poll(() => call('traffic.reports', current.scope));
</script>

{#snippet order()}<Button icon={Timer} onclick={() => (ordering = true)}>New timed report</Button>{/snippet}

<Async of={reports}>
  {#snippet children(all)}
    {#if all.length > 0}
      <div class="row">{@render order()}</div>
      <div class="grid">
        {#each all as report (`${report.kind} ${report.index}`)}
          <ReportCard {report} onchange={reports.refresh} />
        {/each}
      </div>
    {:else}
      <Card>
        <Empty
          icon={Timer}
          title="No timed reports"
          text="A report ranks hosts or conversations over an interval that you choose."
        >
          {@render order()}
        </Empty>
      </Card>
    {/if}
  {/snippet}
</Async>

{#if ordering}<NewReport onordered={reports.refresh} onclose={() => (ordering = false)} />{/if}
