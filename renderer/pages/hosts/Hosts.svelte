<script lang="ts">
  import { Card, current, href, isMac, Page, route, Tabs } from '../../lib/index.ts';
  import { addressScope } from './address-scope.ts';
  import ConversationTable from './ConversationTable.svelte';
  import HeatMap from './HeatMap.svelte';
  import HostDetail from './HostDetail.svelte';
  import HostTable from './HostTable.svelte';
  import LayerPicker from './LayerPicker.svelte';
  import Reports from './Reports.svelte';

  const VIEWS = [
    { id: 'hosts', label: 'Hosts' },
    { id: 'conversations', label: 'Conversations' },
    { id: 'map', label: 'Heat map' },
    { id: 'reports', label: 'Timed reports' },
  ];

  const address = $derived(route.params.address);
  const scope = $derived(addressScope());
  const view = $derived((VIEWS.find(({ id }) => id === route.params.view) ?? VIEWS[0]).id);

  const search = (): string => route.params.search ?? '';
  const setSearch = (text: string): void => route.update({ search: text || undefined });
</script>

{#if address}
  {@const back = { href: href('hosts', { layer: isMac(address) ? 'mac' : 'ip' }), label: 'Hosts' }}
  {#key `${address} ${current.source}`}<HostDetail {address} {back} />{/key}
{:else}
  <Page title="Hosts" subtitle="RMON’s totals by address, since counting began." fill={view !== 'reports'}>
    {#snippet actions()}{#if view !== 'reports'}<LayerPicker />{/if}{/snippet}
    <Tabs label="View" tabs={VIEWS} value={view} onchange={(view) => route.update({ view })} />
    {#if view === 'reports'}
      <Reports />
    {:else}
      <Card fill flush>
        {#key scope.layer}
          {#if view === 'map'}
            <HeatMap {scope} />
          {:else if view === 'conversations'}
            <ConversationTable {scope} bind:search={search, setSearch} />
          {:else}
            <HostTable {scope} bind:search={search, setSearch} />
          {/if}
        {/key}
      </Card>
    {/if}
  </Page>
{/if}
