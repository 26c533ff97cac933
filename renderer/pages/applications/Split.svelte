<script lang="ts">
  import { formatShares, largestShare, sharesOf } from './model.ts';

  const { of, large = false }: { of: Parameters<typeof sharesOf>[0]; large?: boolean } = $props();

  const shares = $derived(sharesOf(of));
</script>

{#if shares.length === 0}
  <span class="muted" title="No handshake or ping showed the round trip to the server">not known</span>
{:else}
  {@const { party, percent } = largestShare(shares)}
  <span class="split" class:large title={formatShares(shares)}>
    <span class="bar" aria-hidden="true">
      {#each shares as share, i (share.party)}
        <span style:background="var(--series-{i})" style:flex-grow={share.percent}></span>
      {/each}
    </span>
    {#if !large}
      <span class="words">{percent}% {party}</span>
    {/if}
  </span>
{/if}

<style>
  .split {
    display: flex;
    align-items: center;
    gap: 8px;
    width: 100%;
  }
  .bar {
    display: flex;
    flex: 1;
    height: 6px;
    overflow: hidden;
    border-radius: 3px;
  }
  .large {
    margin-top: 6px;
  }
  .words {
    width: 92px;
    font-variant-numeric: tabular-nums;
    white-space: nowrap;
  }
</style>
