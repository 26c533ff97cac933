<script lang="ts">
  import ArrowDownToLine from '@lucide/svelte/icons/arrow-down-to-line';
  import Check from '@lucide/svelte/icons/check';
  import Clock from '@lucide/svelte/icons/clock';
  import Columns3 from '@lucide/svelte/icons/columns-3';
  import Play from '@lucide/svelte/icons/play';
  import Square from '@lucide/svelte/icons/square';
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
    Menu,
    Meter,
    plural,
  } from '../../lib/index.ts';
  import type { Listing } from './listing.svelte.ts';
  import PacketList from './PacketList.svelte';
  import { columnItem } from './menus.ts';
  import { fieldColumns, shownEnds, TIME_FORMATS, timeFormat } from './preferences.svelte.ts';
  import type { Actions, Rows } from './types.ts';

  const { listing, isGrowing, actions }: { listing: Listing; isGrowing: boolean; actions: Actions } = $props();

  const showsNames = $derived(shownEnds.value === 'names');
  const times = $derived(
    (Object.keys(TIME_FORMATS) as (keyof typeof TIME_FORMATS)[]).map((format) => ({
      label: TIME_FORMATS[format].label,
      icon: format === timeFormat.value ? Check : Clock,
      run: () => (timeFormat.value = format),
    })),
  );

  /** A search would drive the filter on. */
  function stopOrGoOn(): void {
    listing.isStopped = !listing.isStopped;
    listing.stopSearching();
  }

  function statusOf({ start, end, total, progress, analyzed }: Rows): string {
    const { view, selection, searchedTo, isStopped } = listing;
    return [
      `${view.filter || view.range ? `${formatCount(end - start)} of ` : ''}${plural(total, 'packet')}`,
      selection.size > 1 && `${formatCount(selection.size)} selected`,
      progress < 1 &&
        `${isStopped ? 'stopped' : view.filter ? 'filtering' : 'indexing'}, ${formatPercent(progress)} done`,
      progress === 1 && analyzed < 1 && !isGrowing && `analyzing, ${formatPercent(analyzed)} done`,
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
        <PacketList {listing} {page} {showsNames} {actions} />
      {:else}
        <div class="nothing">
          {#if page.progress < 1 && listing.isStopped}
            <Empty icon={SearchX} title="No packet matches so far" text={listing.view.filter} />
          {:else if page.progress < 1}
            <Loading />
          {:else if listing.view.range && !listing.view.filter}
            <Empty icon={SearchX} title="No packets in this time range" />
          {:else if page.total > 0}
            <Empty icon={SearchX} title="No packet matches{isGrowing ? ' yet' : ''}" text={listing.view.filter}>
              <Button onclick={() => actions.applyFilter('')}>Clear the filter</Button>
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
        {#if page.progress < 1 && listing.view.filter}
          <span class="progress"><Meter share={page.progress} color="accent" bare /></span>
          <Button small variant="ghost" icon={listing.isStopped ? Play : Square} onclick={stopOrGoOn}>
            {listing.isStopped ? 'Go on' : 'Stop'}
          </Button>
        {/if}
        <span class="hint spacer muted truncate">
          {#if listing.cursor === undefined && page.end > page.start}Select a packet to see its fields and bytes{/if}
        </span>
        {#if fieldColumns.items.length > 0}<Menu
            label="Columns"
            icon={Columns3}
            items={fieldColumns.items.map(columnItem)}
          />{/if}
        <Menu label="Time format" icon={Clock} items={times} />
        <Button
          small
          variant="ghost"
          icon={Tag}
          aria-pressed={showsNames}
          onclick={() => (shownEnds.value = showsNames ? 'addresses' : 'names')}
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

  .progress {
    flex: none;
    width: 80px;
  }

  .hint {
    flex-basis: 0;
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
