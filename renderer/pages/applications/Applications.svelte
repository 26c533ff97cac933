<script lang="ts">
  import { Page, period, route, Tabs } from '../../lib/index.ts';
  import Detail from './Detail.svelte';
  import Exceptions from './Exceptions.svelte';
  import InRange from './InRange.svelte';
  import Performance from './Performance.svelte';
  import UrlFilters from './UrlFilters.svelte';

  const TABS = [
    { id: 'performance', label: 'Performance' },
    { id: 'filters', label: 'URL filters' },
    { id: 'exceptions', label: 'Exceptions' },
  ];

  const { app, type, server, client } = $derived(route.params);
  const tab = $derived(TABS.find(({ id }) => id === route.params.tab)?.id ?? 'performance');
</script>

{#if period.range && tab === 'performance'}
  <InRange range={period.range} title="Response times" />
{:else if app}
  {#key `${app} ${type} ${server} ${client}`}
    <Detail focus={{ app: Number(app), orientation: Number(type ?? 1), server, client }} />
  {/key}
{:else}
  <Page
    title="Response times"
    subtitle="How fast applications answer, and whether the network, the server or the client takes the time."
  >
    {#snippet actions()}
      <Tabs label="View" tabs={TABS} value={tab} compact onchange={(id) => route.update({ tab: id })} />
    {/snippet}
    {#if tab === 'filters'}
      <UrlFilters />
    {:else if tab === 'exceptions'}
      <Exceptions />
    {:else}
      <Performance />
    {/if}
  </Page>
{/if}
