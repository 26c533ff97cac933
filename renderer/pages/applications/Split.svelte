<script lang="ts">
  const { serverShare, large = false }: { serverShare: number | null; large?: boolean } = $props();

  const server = $derived(Math.round((serverShare ?? 0) * 100));
</script>

{#if serverShare === null}
  <span class="muted" title="No handshake or ping showed the round trip to the server">not known</span>
{:else}
  <span class="split" class:large title="Network {100 - server}%, server {server}%">
    <span class="bar" aria-hidden="true">
      <span class="network" style:flex-grow={100 - server}></span>
      <span class="server" style:flex-grow={server}></span>
    </span>
    {#if !large}
      <span class="words">{server >= 50 ? `${server}% server` : `${100 - server}% network`}</span>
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
  .network {
    background: var(--series-0);
  }
  .server {
    background: var(--series-1);
  }
  .words {
    width: 92px;
    font-variant-numeric: tabular-nums;
    white-space: nowrap;
  }
</style>
