<script lang="ts">
  import { current } from '../lib/state/current.svelte.ts';
  import { href } from '../lib/state/route.svelte.ts';
  import logo from '../../build/icons/icon.svg';
  import { NAVIGATION } from './navigation.ts';

  const { pageId, onskip }: { pageId: string; onskip: () => void } = $props();
</script>

<nav aria-label="Pages">
  <button class="skip" type="button" onclick={onskip}>Skip to the page</button>
  <a class="brand" href={href('start')} aria-label="Remora: start screen">
    <img src={logo} alt="" width="32" height="32" /><span>Remora</span>
  </a>
  {#each NAVIGATION as group (group.title)}
    <div role="group" aria-label={group.title || undefined}>
      {#if group.title}<div class="question" aria-hidden="true">{group.title}</div>{/if}
      {#each group.pages as page (page.id)}
        {@const usable = current.info !== undefined || page.sessionless}
        <a
          class="item"
          role={usable ? undefined : 'link'}
          href={usable ? href(page.id) : undefined}
          title={usable ? undefined : 'Start a capture or open a file first'}
          aria-label={page.title}
          aria-disabled={usable ? undefined : true}
          aria-current={page.id === pageId ? 'page' : undefined}
        >
          <page.icon size={16} /><span>{page.title}</span>
        </a>
      {/each}
    </div>
  {/each}
</nav>

<style>
  nav {
    width: 192px;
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
    height: 48px;
    margin-bottom: 4px;
    gap: 6px;
    padding: 0 2px;
    font-size: 16px;
    font-weight: 680;
    letter-spacing: -0.02em;
  }

  .question {
    padding: clamp(11px, 1.8vh, 20px) 10px 4px;
    color: var(--muted);
    font-size: 11px;
    font-weight: 550;
  }

  .item {
    height: clamp(28px, 4vh, 32px);
    padding: 0 10px;
    border-radius: var(--radius-small);
    font-weight: 480;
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

  @media (width < 900px) {
    nav {
      width: 57px;
    }

    span,
    .question {
      display: none;
    }

    [role='group'] {
      margin-bottom: 12px;
    }
  }
</style>
