<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Tone } from '../types.ts';

  const { tone = 'neutral', title, children }: { tone?: Tone; title?: string; children: Snippet } = $props();
</script>

<span class="badge tone-{tone}" {title}>{@render children()}</span>

<style>
  .badge {
    display: inline-flex;
    flex: none;
    align-items: center;
    gap: 4px;
    padding: 1px 7px;
    border-radius: 10px;
    background: var(--tone-soft);
    color: var(--tone);
    font: 550 11px/17px var(--font);
    white-space: nowrap;
  }
</style>
