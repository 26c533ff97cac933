<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import Trash from '@lucide/svelte/icons/trash';
  import {
    Async,
    Button,
    call,
    confirm,
    current,
    Empty,
    formatDuration,
    Page,
    poll,
    route,
    Tabs,
  } from '../../lib/index.ts';
  import Frames from './Frames.svelte';
  import NewHistory from './NewHistory.svelte';
  import Samples from './Samples.svelte';

  const VIEWS = [
    { id: 'history', label: 'Over time' },
    { id: 'frames', label: 'Sizes and errors' },
  ];
  const view = $derived(route.params.view === 'frames' ? 'frames' : 'history');

  let adding = $state(false);
  const collections = poll(() => call('traffic.histories', current.scope), { every: 3000 });

  const all = $derived(collections.value ?? []);
  const shown = $derived(all.find(({ index }) => String(index) === route.params.collection) ?? all.at(0));
  const tabs = $derived(all.map(({ index, seconds }) => ({ id: index, label: `Every ${formatDuration(seconds)}` })));

  function show(collection: number): void {
    route.update({ collection });
    collections.refresh();
  }

  async function showFinest(): Promise<void> {
    const finest = all.find(({ seconds }) => seconds === 1)?.index;
    show(finest ?? (await call('traffic.addHistory', { ...current.scope, seconds: 1, buckets: 720 })));
  }

  async function remove(index: number): Promise<void> {
    const question = {
      title: 'Delete this history?',
      text: 'Its samples are deleted too.',
      action: 'Delete',
      danger: true,
    };
    if (!(await confirm(question))) return;
    await call('tables.status', {
      session: current.session,
      table: 'historyControlTable',
      index: String(index),
      change: 'delete',
    });
    collections.refresh();
  }
</script>

<Page title="Statistics" subtitle="RMON’s counts of the link as a whole.">
  {#snippet actions()}
    {#if view === 'history'}
      {#if shown}
        <Tabs compact label="Interval" {tabs} value={shown.index} onchange={show} />
        {#if shown.owner !== 'monitor'}
          <Button icon={Trash} label="Delete this history" onclick={() => remove(shown.index)} />
        {/if}
      {/if}
      <Button icon={Plus} onclick={() => (adding = true)}>Another interval</Button>
    {/if}
  {/snippet}
  <Tabs label="View" tabs={VIEWS} value={view} onchange={(view) => route.update({ view })} />
  {#if view === 'frames'}
    <Frames />
  {:else}
    <Async of={collections}>
      {#if shown}
        {#key shown.index}<Samples collection={shown} onfinest={showFinest} />{/key}
      {:else}
        <Empty title="No history is kept for this source">
          <Button variant="primary" icon={Plus} onclick={() => (adding = true)}>Keep one</Button>
        </Empty>
      {/if}
    </Async>
  {/if}
</Page>

{#if adding}<NewHistory onadded={show} onclose={() => (adding = false)} />{/if}
