<script lang="ts">
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    subtitle?: string;
    /** The page doesn't scroll; a `<Card fill>` takes the height that is left. */
    fill?: boolean;
    back?: { href: string; label: string };
    actions?: Snippet;
    children: Snippet;
  }

  const { title, subtitle, fill = false, back, actions, children }: Props = $props();
</script>

<div class="page" class:fill>
  <header>
    <div class="heading">
      <div class="title">
        {#if back}<a href={back.href}>{back.label}</a><ChevronRight size={16} />{/if}
        <h1 class="truncate">{title}</h1>
      </div>
      {#if subtitle}<p class="muted">{subtitle}</p>{/if}
    </div>
    {#if actions}<div class="row">{@render actions()}</div>{/if}
  </header>
  {@render children()}
</div>

<style>
  .page {
    display: flex;
    flex-direction: column;
    gap: var(--gap);
    min-height: 100%;
    padding: 16px 20px 20px;
  }

  .fill {
    height: 100%;
    min-height: 460px;
  }

  header {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 8px 16px;
  }

  .heading {
    flex: 1 1 260px;
    min-width: 0;
    overflow-wrap: anywhere;
  }

  .title {
    display: flex;
    align-items: center;
    gap: 6px;
    color: var(--muted);
    font-size: 19px;
    letter-spacing: -0.015em;
  }

  a {
    flex: none;
    color: inherit;
    font-weight: 500;
  }

  h1 {
    color: var(--text);
    font-size: inherit;
    font-weight: 650;
  }
</style>
