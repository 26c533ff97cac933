<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    title?: string;
    subtitle?: string;
    /** Columns of the twelve in a `.grid`. */
    span?: number;
    /** No padding, for tables. */
    flush?: boolean;
    fill?: boolean;
    actions?: Snippet;
    children: Snippet;
  }

  const { title, subtitle, span = 12, flush = false, fill = false, actions, children }: Props = $props();
</script>

<section class="card" class:fill aria-label={title} style:--span={span}>
  {#if title || actions}
    <header>
      <div class="heading">
        {#if title}<h2>{title}</h2>{/if}
        {#if subtitle}<p class="muted">{subtitle}</p>{/if}
      </div>
      {#if actions}<div class="row">{@render actions()}</div>{/if}
    </header>
  {/if}
  <div class="body" class:flush>{@render children()}</div>
</section>

<style>
  .card {
    display: flex;
    flex-direction: column;
    min-width: 0;
    border: 1px solid var(--border);
    border-radius: var(--radius);
    background: var(--surface);
    box-shadow: var(--shadow);
  }

  :global(.grid) > .card {
    grid-column: span var(--span);
  }

  @media (width < 1000px) {
    :global(.grid) > .card {
      grid-column: 1 / -1;
    }
  }

  .fill {
    flex: 1;
    min-height: 0;
  }

  header {
    display: flex;
    align-items: center;
    gap: 12px;
    min-height: 44px;
    padding: 10px 16px 6px;
  }

  .heading {
    flex: 1;
    min-width: 0;
    overflow-wrap: anywhere;
  }

  p {
    font-size: 12px;
  }

  .body {
    flex: 1;
    min-height: 0;
    padding: 16px;
  }

  header + .body {
    padding-top: 4px;
  }

  .fill > .body {
    display: flex;
    flex-direction: column;
  }

  .body.flush {
    padding: 0;
    overflow: clip;
    border-radius: inherit;
  }
</style>
