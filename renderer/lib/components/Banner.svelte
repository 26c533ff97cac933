<script lang="ts">
  import CircleAlert from '@lucide/svelte/icons/circle-alert';
  import CircleCheck from '@lucide/svelte/icons/circle-check';
  import Info from '@lucide/svelte/icons/info';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import type { Snippet } from 'svelte';
  import type { Tone } from '../types.ts';

  const { tone = 'accent', actions, children }: { tone?: Tone; actions?: Snippet; children: Snippet } = $props();
  const ICONS = { neutral: Info, accent: Info, good: CircleCheck, warning: TriangleAlert, danger: CircleAlert };
  const Glyph = $derived(ICONS[tone]);
</script>

<div class="banner tone-{tone}" role={tone === 'danger' ? 'alert' : 'status'}>
  <Glyph size={16} color="var(--tone)" />
  <div class="text">{@render children()}</div>
  {@render actions?.()}
</div>

<style>
  .banner {
    display: flex;
    flex: none;
    align-items: center;
    gap: 10px;
    padding: 8px 12px;
    border: 1px solid color-mix(in srgb, var(--tone) 25%, transparent);
    border-radius: 8px;
    background: var(--tone-soft);
  }

  .text {
    flex: 1;
    min-width: 0;
    overflow-wrap: anywhere;
  }
</style>
