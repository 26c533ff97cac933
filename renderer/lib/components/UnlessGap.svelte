<script lang="ts">
  import type { Snippet } from 'svelte';
  import { call } from '../call.ts';
  import { current } from '../state/current.svelte.ts';
  import { period } from '../state/period.svelte.ts';
  import { poll } from '../state/poll.svelte.ts';
  import Empty from './Empty.svelte';

  /** What a page says where it found nothing. Of a time without capture, that would be a false all-clear. */
  const { children }: { children: Snippet } = $props();

  const mayBeGap = $derived(period.range !== undefined && current.info?.kind === 'live');
  const isGap = poll(async () => {
    if (!mayBeGap) return false;
    const { seconds, packets } = await call('connections.curve', { ...current.scope, range: period.range });
    return seconds === 0 && packets === 0;
  });
</script>

{#if mayBeGap && isGap.value}
  <Empty title="Nothing is kept of this time" text="No capture ran then, or the history was off." />
{:else if !mayBeGap || isGap.value === false || isGap.error}
  {@render children()}
{/if}
