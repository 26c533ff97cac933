<script lang="ts">
  import { Page, route, Tabs } from '../../lib/index.ts';
  import AlarmList from './AlarmList.svelte';
  import Thresholds from './Thresholds.svelte';

  const TABS = [
    { id: 'alarms', label: 'Alarms' },
    { id: 'thresholds', label: 'Quarter-hour thresholds' },
  ];
  const tab = $derived(route.params.tab === 'thresholds' ? 'thresholds' : 'alarms');
</script>

<Page title="Alarms" subtitle="Be told when a counter crosses a threshold.">
  {#snippet actions()}
    <Tabs label="View" tabs={TABS} value={tab} compact onchange={(id) => route.update({ tab: id })} />
  {/snippet}
  {#if tab === 'thresholds'}<Thresholds />{:else}<AlarmList />{/if}
</Page>
