<script lang="ts">
  import { Card, Page, route, Tabs } from '../../lib/index.ts';
  import Crossings from './Crossings.svelte';
  import Definitions from './Definitions.svelte';
  import Log from './Log.svelte';

  const TABS = [
    { id: 'log', label: 'Log' },
    { id: 'definitions', label: 'Definitions' },
  ];
  const tab = $derived(route.params.tab === 'definitions' ? 'definitions' : 'log');
</script>

<Page
  title="Events"
  subtitle={tab === 'log'
    ? 'What the alarms have seen, and when.'
    : 'What is done when an alarm fires, or a buffer gets a packet.'}
  fill
>
  {#snippet actions()}
    <Tabs label="View" tabs={TABS} value={tab} compact onchange={(id) => route.update({ tab: id })} />
  {/snippet}
  {#if tab === 'log'}<Crossings />{/if}
  <Card fill flush>
    {#if tab === 'log'}<Log />{:else}<Definitions />{/if}
  </Card>
</Page>
