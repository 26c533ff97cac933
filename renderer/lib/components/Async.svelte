<script lang="ts" generics="Value">
  import type { Snippet } from 'svelte';
  import type { Polled } from '../state/poll.svelte.ts';
  import Banner from './Banner.svelte';
  import Failure from './Failure.svelte';
  import Loading from './Loading.svelte';

  const { of, children }: { of: Polled<Value>; children: Snippet<[Value]> } = $props();
</script>

{#if of.value !== undefined}
  {#if of.error}<Banner tone="warning">Not up to date: {of.error}</Banner>{/if}
  {@render children(of.value)}
{:else if of.error}
  <Failure error={of.error} retry={of.refresh} />
{:else}
  <Loading />
{/if}
