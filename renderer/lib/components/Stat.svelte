<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Tone } from '../types.ts';

  interface Props {
    label: string;
    value: string;
    hint?: string;
    tone?: Tone;
    children?: Snippet;
  }

  const { label, value, hint, tone, children }: Props = $props();
</script>

<div class={['stat', tone && `tone-${tone}`]} role="group" aria-label={label}>
  <div class="label truncate">{label}</div>
  <div class="value truncate" title={value}>{value}</div>
  {#if hint}<div class="hint truncate" title={hint}>{hint}</div>{/if}
  {@render children?.()}
</div>

<style>
  .stat {
    min-width: 0;
    padding: 11px 16px;
    border: 1px solid var(--border);
    border-radius: var(--radius);
    background: var(--surface);
    box-shadow: var(--shadow);
    font-variant-numeric: tabular-nums;
  }

  .label,
  .hint {
    color: var(--muted);
    font-size: 12px;
  }

  .label {
    font-weight: 500;
  }

  .value {
    color: var(--tone, var(--text));
    font-size: 21px;
    font-weight: 620;
    letter-spacing: -0.02em;
  }
</style>
