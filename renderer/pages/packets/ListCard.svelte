<script lang="ts">
  import ArrowDownToLine from '@lucide/svelte/icons/arrow-down-to-line';
  import SearchX from '@lucide/svelte/icons/search-x';
  import Tag from '@lucide/svelte/icons/tag';
  import {
    Async,
    Banner,
    Button,
    Card,
    Empty,
    formatCount,
    formatPercent,
    Loading,
    plural,
    StoredChoice,
  } from '../../lib/index.ts';
  import type { Listing } from './listing.svelte.ts';
  import PacketList from './PacketList.svelte';
  import type { Rows } from './types.ts';

  const { listing, isGrowing, onclear }: { listing: Listing; isGrowing: boolean; onclear: () => void } = $props();

  const ends = new StoredChoice('packets.ends', ['addresses', 'names']);
  const showsNames = $derived(ends.value === 'names');

  function statusOf({ start, end, total, progress }: Rows): string {
    const { view, selection, searchedTo } = listing;
    return [
      `${view.filter ? `${formatCount(end - start)} of ` : ''}${plural(total, 'packet')}`,
      selection.size > 1 && `${formatCount(selection.size)} selected`,
      progress < 1 && `${view.filter ? 'filtering' : 'indexing'}, ${formatPercent(progress)} done`,
      searchedTo !== undefined && `searching at row ${formatCount(searchedTo - start + 1)}`,
    ]
      .filter(Boolean)
      .join(' · ');
  }
</script>

<Card fill flush>
  <Async of={listing.page}>
    {#snippet children(page)}
      {#if page.warning}<Banner tone="warning">{page.warning}</Banner>{/if}
      {#if page.end > page.start}
        <PacketList {listing} {page} {showsNames} />
      {:else}
        <div class="nothing">
          {#if page.progress < 1}
            <Loading />
          {:else if page.total > 0}
            <Empty icon={SearchX} title="No packet matches{isGrowing ? ' yet' : ''}" text={listing.view.filter}>
              <Button onclick={onclear}>Clear the filter</Button>
            </Empty>
          {:else if isGrowing}
            <Empty title="Waiting for packets" text="They show here as they are captured." />
          {:else}
            <Empty title="No packets" text="This {listing.view.buffer ? 'buffer' : 'file'} is empty." />
          {/if}
        </div>
      {/if}
      <footer class="row">
        <span class="muted truncate" data-testid="packet-count">{statusOf(page)}</span>
        <span class="hint spacer muted truncate">
          {#if listing.cursor === undefined && page.end > page.start}Select a packet to see its fields and bytes{/if}
        </span>
        <Button
          small
          variant="ghost"
          icon={Tag}
          aria-pressed={showsNames}
          onclick={() => (ends.value = showsNames ? 'addresses' : 'names')}
        >
          Host names
        </Button>
        {#if isGrowing}
          <Button
            small
            variant="ghost"
            icon={ArrowDownToLine}
            aria-pressed={listing.following}
            onclick={() => (listing.following = !listing.following)}
          >
            Follow live
          </Button>
        {/if}
      </footer>
    {/snippet}
  </Async>
</Card>

<style>
  .nothing {
    display: grid;
    flex: 1;
    place-items: center;
    min-height: 0;
    overflow: hidden;
  }

  .hint {
    text-align: center;
  }

  footer {
    flex: none;
    height: 31px;
    padding: 0 6px 0 14px;
    border-top: 1px solid var(--border);
    font-size: 12px;
    font-variant-numeric: tabular-nums;
  }
</style>
