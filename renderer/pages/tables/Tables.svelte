<script lang="ts">
  import RotateCw from '@lucide/svelte/icons/rotate-cw';
  import { Async, Button, call, current, Page, poll, route } from '../../lib/index.ts';
  import Catalog from './Catalog.svelte';
  import Scalars from './Scalars.svelte';
  import TableRows from './TableRows.svelte';

  const name = $derived(route.params.table ?? 'etherStatsTable');
  const info = poll(
    async () => (name === 'scalars' ? null : call('tables.describe', { session: current.session, table: name })),
    { every: Infinity },
  );
</script>

<Page title="MIB tables" subtitle="Everything that an SNMP manager can read and set, exactly as it gets it." fill>
  {#snippet actions()}
    {#if current.info?.canReread}
      <Button
        icon={RotateCw}
        title="A row counts only the packets that come after it"
        onclick={() => call('sessions.readAgain', { session: current.session })}
      >
        Read the file again
      </Button>
    {/if}
  {/snippet}
  <div class="split">
    <Catalog shown={name} />
    <div class="stack">
      <Async of={info}>
        {#snippet children(table)}
          {#if table}{#key table}<TableRows {table} />{/key}{:else}<Scalars />{/if}
        {/snippet}
      </Async>
    </div>
  </div>
</Page>

<style>
  .split {
    display: grid;
    flex: 1;
    grid-template: minmax(0, 1fr) / clamp(190px, 24%, 300px) minmax(0, 1fr);
    gap: var(--gap);
    min-height: 0;
  }
</style>
