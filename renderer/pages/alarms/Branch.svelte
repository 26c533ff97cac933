<script lang="ts">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import type { Snippet } from 'svelte';

  interface Props {
    label: string;
    open: boolean;
    ontoggle: (open: boolean) => void;
    children: Snippet;
  }

  const { label, open, ontoggle, children }: Props = $props();
  const Chevron = $derived(open ? ChevronDown : ChevronRight);

  function onkeydown({ key }: KeyboardEvent): void {
    if (key === 'ArrowRight' || key === 'ArrowLeft') ontoggle(key === 'ArrowRight');
  }
</script>

<button type="button" class="row" title={label} aria-expanded={open} onclick={() => ontoggle(!open)} {onkeydown}>
  <Chevron size={13} color="var(--muted)" /><span class="truncate">{label}</span>
</button>
{#if open}<div>{@render children()}</div>{/if}

<style>
  div {
    padding-left: 10px;
  }
</style>
