<script lang="ts">
  import { Card, Page, route, Tabs } from '../../lib/index.ts';
  import { addressScope } from '../hosts/address-scope.ts';
  import LayerPicker from '../hosts/LayerPicker.svelte';
  import ConversationTable from './ConversationTable.svelte';
  import HeatMap from './HeatMap.svelte';

  const VIEWS = [
    { id: 'table', label: 'Table' },
    { id: 'map', label: 'Heat map' },
  ];

  const scope = $derived(addressScope());
  const view = $derived(route.params.view === 'map' ? 'map' : 'table');
</script>

<Page title="Conversations" subtitle="Who talks to whom, and how much each way." fill>
  {#snippet actions()}
    <LayerPicker />
    <Tabs compact label="View" tabs={VIEWS} value={view} onchange={(view) => route.update({ view })} />
  {/snippet}
  <Card fill flush>
    {#if view === 'map'}
      <HeatMap {scope} />
    {:else}
      {#key scope.layer}
        <ConversationTable
          {scope}
          bind:search={() => route.params.search ?? '', (search) => route.update({ search: search || undefined })}
        />
      {/key}
    {/if}
  </Card>
</Page>
