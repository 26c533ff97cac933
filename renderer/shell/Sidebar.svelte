<script lang="ts">
  import Search from '@lucide/svelte/icons/search';
  import { call } from '../lib/call.ts';
  import { current } from '../lib/state/current.svelte.ts';
  import { poll } from '../lib/state/poll.svelte.ts';
  import { href } from '../lib/state/route.svelte.ts';
  import logo from '../../build/icons/icon.svg';
  import { COMMAND_KEY, focusPage, steerSidebar } from './keyboard.ts';
  import { PLACES, type ListedPage } from './navigation.ts';
  import { overlay } from './overlay.svelte.ts';

  const { pageId }: { pageId: string } = $props();

  // A live capture's alarms count also while a file is shown.
  const raised = poll(async () => {
    const watched = current.sessions.filter(({ id, state }) => id === current.session || state === 'running');
    const counts = await Promise.all(watched.map(({ id }) => call('alarms.raised', { session: id }).catch(() => 0)));
    return counts.reduce((sum, count) => sum + count, 0);
  });
</script>

{#snippet link(page: ListedPage, isPlace: boolean)}
  {@const usable = current.info !== undefined || page.sessionless}
  <a
    class={['item', { place: isPlace }]}
    role={usable ? undefined : 'link'}
    href={usable ? href(page.id) : undefined}
    title={usable ? undefined : 'Start a capture or open a file first'}
    aria-label={page.title}
    aria-describedby={page.id === 'alarms' && raised.value ? 'raised' : undefined}
    aria-disabled={usable ? undefined : true}
    aria-current={page.id === pageId ? 'page' : undefined}
  >
    <page.icon size={isPlace ? 17 : 15} /><span>{page.title}</span>
    {#if page.id === 'alarms' && raised.value}<b id="raised" title="Raised now">
        {raised.value}<span class="visually-hidden">&nbsp;raised</span>
      </b>{/if}
  </a>
{/snippet}

<nav aria-label="Pages" {@attach steerSidebar}>
  <button class="skip" type="button" onclick={focusPage}>Skip to the page</button>
  <a class="brand" href={href('start')} aria-label="Remora: start screen">
    <img src={logo} alt="" width="32" height="32" /><span>Remora</span>
  </a>
  {#each PLACES as [place, ...others] (place.id)}
    <div role="group" aria-label={place.title}>
      {@render link(place, true)}
      {#if others.length > 0 && [place, ...others].some(({ id }) => id === pageId)}
        <div class="others">
          {#each others as page (page.id)}{@render link(page, false)}{/each}
        </div>
      {/if}
    </div>
  {/each}
  <button class="go-to row muted" type="button" aria-label="Go to" onclick={() => (overlay.shown = 'go-to')}>
    <Search size={15} /><span>Go to…</span><kbd>{COMMAND_KEY} K</kbd>
  </button>
</nav>

<style>
  nav {
    display: flex;
    flex-direction: column;
    width: 176px;
    padding: 0 10px 10px;
    overflow-y: auto;
    border-right: 1px solid var(--border);
    background: var(--sidebar);
  }

  a {
    display: flex;
    align-items: center;
    gap: 10px;
    color: var(--text);
    text-decoration: none;
    outline-offset: -2px;
  }

  .brand {
    flex: none;
    height: 48px;
    margin-bottom: 4px;
    gap: 6px;
    padding: 0 2px;
    font-size: 16px;
    font-weight: 680;
    letter-spacing: -0.02em;
  }

  .item {
    height: 28px;
    padding: 0 10px;
    border-radius: var(--radius-small);
  }

  .place {
    height: 34px;
    margin-top: 2px;
    font-size: 13.5px;
    font-weight: 520;
  }

  .others {
    margin: 2px 0 6px 18px;
    padding-left: 8px;
    border-left: 1px solid var(--border-strong);
  }

  .item :global(svg) {
    color: var(--muted);
  }

  .item[href]:hover {
    background: var(--hover);
  }

  .item[href][aria-current],
  .item[aria-current] :global(svg) {
    background: var(--accent-soft);
    color: var(--accent);
    font-weight: 580;
  }

  [aria-disabled] {
    opacity: 0.45;
  }

  b {
    min-width: 18px;
    margin-left: auto;
    padding: 0 5px;
    border-radius: 9px;
    background: var(--danger);
    color: var(--surface);
    font: 650 11px/18px var(--font);
    text-align: center;
  }

  .go-to {
    flex: none;
    height: 32px;
    margin-top: auto;
    padding: 0 6px 0 10px;
    border: 0;
    border-radius: var(--radius-small);
    background: none;
    cursor: pointer;
  }

  .go-to:hover {
    background: var(--hover);
  }

  kbd {
    margin-left: auto;
  }

  .skip {
    position: fixed;
    inset: 8px auto auto 8px;
    z-index: 2;
    padding: 7px 30px;
    border: 0;
    border-radius: var(--radius-small);
    background: var(--accent);
    color: var(--on-accent);
  }

  .skip:not(:focus) {
    translate: 0 -60px;
  }

  @media (width >= 900px) {
    .others :global(svg) {
      display: none;
    }
  }

  @media (width < 900px) {
    nav {
      width: 57px;
    }

    b {
      margin: -16px 0 0 -16px;
    }

    span,
    kbd {
      display: none;
    }

    .others {
      margin-left: 0;
      padding: 0;
      border: 0;
      border-radius: var(--radius-small);
      background: var(--surface-2);
    }
  }
</style>
