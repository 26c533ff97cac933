<script lang="ts" generics="Row extends object">
  import Download from '@lucide/svelte/icons/download';
  import SearchX from '@lucide/svelte/icons/search-x';
  import { untrack, type Snippet } from 'svelte';
  import { plainView, selectItems, type ListPage } from '../../../core/api/views/select.ts';
  import { bridge, saveFile } from '../bridge.ts';
  import Button from '../components/Button.svelte';
  import Empty from '../components/Empty.svelte';
  import Failure from '../components/Failure.svelte';
  import Loading from '../components/Loading.svelte';
  import Menu from '../components/Menu.svelte';
  import SearchBox from '../components/SearchBox.svelte';
  import { formatCount, plural } from '../format.ts';
  import { toast } from '../state/feedback.svelte.ts';
  import { poll } from '../state/poll.svelte.ts';
  import type { TrafficSubject } from '../types.ts';
  import { searchedText, type Column, type Fetch, type Sorting } from './column.ts';
  import { partsOf } from './parts.ts';
  import VirtualGrid, { HEADER_HEIGHT, ROW_HEIGHT } from './VirtualGrid.svelte';

  interface Props {
    label: string;
    columns: readonly Column<Row>[];
    /** A short list that the page already holds. */
    rows?: readonly Row[];
    /** A list of any length, which the probe searches, sorts and pages. It is polled. */
    fetch?: Fetch<Row>;
    /** Changing it fetches again at once, as after an edit. */
    revision?: number;
    sort?: string;
    /** By default, numeric columns start with the largest. */
    descending?: boolean;
    search?: string;
    searchable?: boolean;
    placeholder?: string;
    /** Offers an export, under this file name without its extension. */
    exportName?: string;
    /** The most height in pixels. In a `<Card fill>`, leave it out. */
    height?: number;
    onopen?: (row: Row) => void;
    onselect?: (row: Row) => void;
    selected?: (row: Row) => boolean;
    actions?: (row: Row) => TrafficSubject | undefined;
    toolbar?: Snippet;
    empty?: Snippet;
  }

  let {
    label,
    columns,
    rows,
    fetch,
    revision,
    sort,
    descending,
    search = $bindable(''),
    searchable = true,
    placeholder = 'Search',
    exportName,
    height,
    toolbar,
    empty,
    ...gridProps
  }: Props = $props();

  /** Rows are fetched in blocks, one ahead on either side, so that most scrolling needs no request. */
  const BLOCK = 50;
  const DEFAULT_HEIGHT = 420;
  const SCROLLBAR = 12;

  let grid: { rewind(): void } | undefined = $state();
  let chosen = $state.raw<Sorting>();
  let offset = $state(0);
  let limit = $state(4 * BLOCK);

  const sorting = $derived(
    chosen ?? { sort, descending: descending ?? columns.find(({ key }) => key === sort)?.numeric ?? false },
  );
  const query = $derived({ ...sorting, search, offset, limit });

  const shownText = (row: Row): string => columns.map((column) => searchedText(column, row)).join('\n');
  const select = (selection: typeof query): Promise<ListPage<Row>> =>
    selectItems(rows ?? [], selection, plainView(shownText));
  function load(): Promise<ListPage<Row>> {
    void revision;
    return (fetch ?? select)(query);
  }

  const page = poll(load, { every: untrack(() => (fetch ? 1000 : Infinity)) });
  const matched = $derived(page.value?.matched ?? 0);

  $effect(() => {
    void search;
    void chosen;
    untrack(() => grid?.rewind());
  });

  function onview(first: number, count: number): void {
    offset = Math.max(0, Math.floor(first / BLOCK) - 1) * BLOCK;
    limit = (Math.ceil(count / BLOCK) + 3) * BLOCK;
  }

  function onsort({ key, numeric = false }: Column<Row>): void {
    chosen = { sort: key, descending: key === sorting.sort ? !sorting.descending : numeric };
  }

  async function writeTo(path: string): Promise<number> {
    if (fetch) return (await fetch({ ...query, exportTo: path })).matched;
    const all = await select({ ...query, offset: 0, limit: Infinity });
    for (const part of partsOf(all.rows as Record<string, unknown>[]))
      await bridge.call('tables.export', { path, ...part });
    return all.matched;
  }

  async function exportAs(format: string): Promise<void> {
    const filters = [{ name: format.toUpperCase(), extensions: [format] }];
    const count = await saveFile(`${exportName}.${format}`, filters, writeTo);
    if (count !== undefined) toast(`Exported ${plural(count, 'row')}`, 'success');
  }

  const exports = ['csv', 'json'].map((format) => ({
    label: `Export as ${format.toUpperCase()}`,
    run: () => exportAs(format),
  }));
</script>

<div class="table">
  {#if searchable || exportName || toolbar}
    <div class="toolbar row">
      {#if searchable}<SearchBox label="Search {label}" {placeholder} bind:value={search} />{/if}
      {@render toolbar?.()}
      <span class="spacer"></span>
      {#if page.value && page.error}<span class="stale truncate" role="status">Not up to date: {page.error}</span>{/if}
      {#if page.value}
        <span class="number muted">
          {matched < page.value.total ? `${formatCount(matched)} of ` : ''}{plural(page.value.total, 'row')}
        </span>
      {/if}
      {#if exportName}<Menu label="Export" icon={Download} items={exports} disabled={matched === 0}>Export</Menu>{/if}
    </div>
  {/if}
  {#if !page.value}
    {#if page.error}<Failure error={page.error} retry={page.refresh} />{:else}<Loading />{/if}
  {:else if matched > 0}
    {@const loaded = page.value}
    <div
      class="rows"
      style:height="{Math.min(height ?? DEFAULT_HEIGHT, HEADER_HEIGHT + matched * ROW_HEIGHT + SCROLLBAR)}px"
    >
      <VirtualGrid
        bind:this={grid}
        {label}
        {columns}
        count={matched}
        rowAt={(position) => loaded.rows[position - loaded.offset]}
        {sorting}
        {onsort}
        {onview}
        {...gridProps}
      />
    </div>
  {:else if page.value.total > 0}
    <Empty icon={SearchX} title="Nothing matches" text="No row holds “{search}”.">
      <Button onclick={() => (search = '')}>Clear the search</Button>
    </Empty>
  {:else if empty}
    {@render empty()}
  {:else}
    <Empty title="No rows yet" />
  {/if}
</div>

<style>
  .table {
    display: flex;
    flex: 1;
    flex-direction: column;
    min-height: 0;
  }

  .toolbar {
    flex-wrap: wrap;
    gap: 8px 12px;
    padding: 10px 16px;
    border-bottom: 1px solid var(--border);
  }

  .rows {
    position: relative;
    flex: 1 1 auto;
    min-height: 65px;
  }

  .stale {
    max-width: 40%;
    color: var(--warning);
  }
</style>
