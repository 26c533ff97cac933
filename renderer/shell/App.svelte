<script lang="ts">
  import { onMount } from 'svelte';
  import { bridge } from '../lib/bridge.ts';
  import Banner from '../lib/components/Banner.svelte';
  import Button from '../lib/components/Button.svelte';
  import Empty from '../lib/components/Empty.svelte';
  import Failure from '../lib/components/Failure.svelte';
  import Loading from '../lib/components/Loading.svelte';
  import { current } from '../lib/state/current.svelte.ts';
  import { poll } from '../lib/state/poll.svelte.ts';
  import { href, route } from '../lib/state/route.svelte.ts';
  import { refreshSessions } from '../lib/state/sessions.svelte.ts';
  import { theme } from '../lib/state/theme.svelte.ts';
  import DropZone from './DropZone.svelte';
  import Feedback from './Feedback.svelte';
  import GoTo from './GoTo.svelte';
  import { runMenuCommand, runShortcut, showNotice } from './host-events.ts';
  import Keys from './Keys.svelte';
  import { PAGES } from './navigation.ts';
  import { overlay } from './overlay.svelte.ts';
  import PageHost from './PageHost.svelte';
  import SessionBar from './SessionBar.svelte';
  import SessionNotes from './SessionNotes.svelte';
  import Sidebar from './Sidebar.svelte';

  let connected = $state(true);
  let main: HTMLElement;

  const sessions = poll(() => refreshSessions().then(() => true));

  const pageId = $derived.by(() => {
    const asked = PAGES.has(route.page) ? route.page : 'overview';
    return current.info || PAGES.get(asked)?.sessionless ? asked : 'start';
  });
  const page = $derived(PAGES.get(pageId));

  $effect.pre(() => theme.apply());

  $effect(() => {
    void pageId;
    main.scrollTop = 0;
  });

  onMount(() => {
    bridge.onNotice((notice) => (notice.kind === 'sessions-changed' ? sessions.refresh() : showNotice(notice)));
    bridge.onConnection((isConnected) => (connected = isConnected));
    bridge.desktop?.onMenuCommand(runMenuCommand);
  });
</script>

<svelte:head>
  <title>{[page?.title, pageId !== 'start' && current.info?.name, 'Remora'].filter(Boolean).join(' · ')}</title>
</svelte:head>
<svelte:window onkeydown={runShortcut} />

<div class="app">
  <Sidebar {pageId} />
  <div class="column">
    <SessionBar {pageId} scoped={page?.scoped ?? false} timed={page?.timed ?? false} />
    <main bind:this={main} tabindex="-1">
      <div class="notes">
        {#if !connected}
          <Banner tone="danger">
            <strong>The connection to Remora is lost.</strong> This page shows the last figures that it got, and keeps trying.
            If Remora was started again, open the new address that it printed.
          </Banner>
        {/if}
        {#if current.info && pageId !== 'start'}<SessionNotes session={current.info} />{/if}
      </div>
      <div class="content">
        {#if !sessions.value}
          {#if sessions.error}<Failure error={sessions.error} retry={sessions.refresh} />{:else}<Loading />{/if}
        {:else if page && current.isHistory && !page.timed && !page.sessionless}
          <Empty title="The history has no such page" text="{page.title} shows a running capture or a file.">
            <Button href={href('start')}>Capture or open a file</Button>
          </Empty>
        {:else if page}
          {#key `${pageId} ${pageId === 'start' || current.session}`}<PageHost {page} />{/key}
        {/if}
      </div>
    </main>
  </div>
</div>
{#if overlay.shown === 'go-to'}<GoTo onclose={() => (overlay.shown = undefined)} />{/if}
{#if overlay.shown === 'keys'}<Keys onclose={() => (overlay.shown = undefined)} />{/if}
<DropZone />
<Feedback />

<style>
  .app {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    height: 100vh;
  }

  .column,
  main {
    display: flex;
    flex-direction: column;
    min-height: 0;
  }

  main {
    position: relative;
    flex: 1;
    overflow-y: auto;
    outline: none;
  }

  .notes {
    display: grid;
    gap: 8px;
  }

  .notes:has(:global(*)) {
    padding: 14px 20px 0;
  }

  .content {
    flex: 1;
    min-height: 0;
  }
</style>
