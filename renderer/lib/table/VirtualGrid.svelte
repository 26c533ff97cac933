<script lang="ts" module>
  export const ROW_HEIGHT = 32;
  export const HEADER_HEIGHT = 33;
</script>

<script lang="ts" generics="Row extends object">
  import ArrowDown from '@lucide/svelte/icons/arrow-down';
  import ArrowUp from '@lucide/svelte/icons/arrow-up';
  import TrafficActions from '../components/TrafficActions.svelte';
  import type { TrafficSubject } from '../types.ts';
  import { cellText, fittingColumns, leastWidth, trackOf, type Column, type Sorting } from './column.ts';

  interface Props {
    label: string;
    columns: readonly Column<Row>[];
    count: number;
    /** `undefined` for a row that is still on its way. */
    rowAt: (position: number) => Row | undefined;
    rowHeight?: number;
    multiselectable?: boolean;
    sorting?: Sorting;
    onsort?: (column: Column<Row>) => void;
    /** Told which rows are in view. */
    onview: (first: number, count: number) => void;
    /** Told of every click and key that moves the cursor, also to a row that is still on its way. */
    oncursor?: (position: number, event: MouseEvent | KeyboardEvent) => void;
    onopen?: (row: Row) => void;
    onselect?: (row: Row) => void;
    selected?: (row: Row) => boolean;
    rowClass?: (row: Row) => string | undefined;
    actions?: (row: Row) => TrafficSubject | undefined;
  }

  const {
    label,
    columns: allColumns,
    count,
    rowAt,
    rowHeight = ROW_HEIGHT,
    multiselectable,
    sorting,
    onsort,
    onview,
    oncursor,
    onopen,
    onselect,
    selected,
    rowClass,
    actions,
  }: Props = $props();
  const id = $props.id();

  const ACTIONS_WIDTH = 44;
  const PADDING = 16;
  const OVERSCAN = 6;
  /** Browsers limit an element's height, so that beyond this one pixel of scrolling stands for several. */
  const MOST_PIXELS = 12_000_000;

  let scroller: HTMLElement;
  let scrollTop = $state(0);
  let clientHeight = $state(0);
  let clientWidth = $state(Infinity);
  let cursor = $state(0);

  const columns = $derived(
    fittingColumns(allColumns, clientWidth - PADDING - (actions ? ACTIONS_WIDTH : 0), sorting?.sort),
  );
  const viewport = $derived(Math.max(0, clientHeight - HEADER_HEIGHT));
  const bodyHeight = $derived(Math.min(count * rowHeight, MOST_PIXELS));
  const scale = $derived(bodyHeight < MOST_PIXELS ? 1 : (count * rowHeight - viewport) / (bodyHeight - viewport));
  const first = $derived(Math.max(0, Math.floor((scrollTop * scale) / rowHeight) - OVERSCAN));
  const room = $derived(Math.ceil(viewport / rowHeight) + 2 * OVERSCAN);
  const positions = $derived(Array.from({ length: Math.max(0, Math.min(room, count - first)) }, (_, at) => first + at));
  const tracks = $derived([...columns.map(trackOf), ...(actions ? [`${ACTIONS_WIDTH}px`] : [])].join(' '));
  const width = $derived(columns.reduce((sum, column) => sum + leastWidth(column), actions ? ACTIONS_WIDTH : 0));

  $effect(() => onview(first, room));

  export function rewind(): void {
    scroller.scrollTop = scrollTop = cursor = 0;
  }

  /** Keeps the same rows in view after some have left the top. `Infinity` and its negative go to the ends. */
  export function scrollByRows(rows: number): void {
    scroller.scrollTop = Math.max(0, Math.min(bodyHeight, scrollTop + (rows * rowHeight) / scale));
    scrollTop = scroller.scrollTop;
    if (Number.isFinite(rows)) cursor = Math.max(0, cursor + rows);
  }

  export function moveTo(position: number): void {
    cursor = Math.max(0, Math.min(count - 1, position));
    const top = cursor * rowHeight;
    scroller.scrollTop = Math.min(top, Math.max(scrollTop * scale, top + rowHeight - viewport)) / scale;
    const row = rowAt(cursor);
    if (row) onselect?.(row);
  }

  function openMenu(event: Event, position: number): void {
    const button = document.getElementById(`${id}-${position}`)?.querySelector<HTMLElement>('[aria-haspopup]');
    if (!button) return;
    event.preventDefault();
    button.click();
  }

  function onkeydown(event: KeyboardEvent): void {
    if (event.target !== scroller) return;
    const page = Math.max(1, Math.floor(viewport / rowHeight) - 1);
    const step = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, Home: -count, End: count }[event.key];
    const row = rowAt(cursor);
    if (step !== undefined) {
      moveTo(cursor + step);
      oncursor?.(cursor, event);
    } else if (event.key === 'Enter' && row) (onopen ?? onselect)?.(row);
    else if (event.key === ' ' || event.key === 'ContextMenu') openMenu(event, cursor);
    else return;
    event.preventDefault();
  }

  function click(event: MouseEvent, position: number): void {
    const { target } = event;
    if (target instanceof Element && target.closest('a, button, input, select, [popover]')) return;
    cursor = position;
    oncursor?.(position, event);
    const row = rowAt(position);
    if (row && getSelection()?.isCollapsed !== false) (onselect ?? onopen)?.(row);
  }
</script>

<div
  bind:this={scroller}
  bind:clientHeight
  bind:clientWidth
  class="scroller"
  role="grid"
  tabindex="0"
  aria-label={label}
  aria-multiselectable={multiselectable}
  aria-rowcount={count + 1}
  aria-activedescendant={positions.includes(cursor) ? `${id}-${cursor}` : undefined}
  style:--tracks={tracks}
  style:--width="{width + PADDING}px"
  style:--row-height="{rowHeight}px"
  onscroll={() => (scrollTop = scroller.scrollTop)}
  {onkeydown}
>
  <div class="line header" role="row" aria-rowindex="1" style:height="{HEADER_HEIGHT}px">
    {#each columns as column, at (at)}
      {@const sorted = column.key === sorting?.sort && column.sortable !== false}
      {@const Arrow = sorting?.descending ? ArrowDown : ArrowUp}
      <div
        role="columnheader"
        class:number={column.numeric}
        aria-sort={sorted ? (sorting?.descending ? 'descending' : 'ascending') : undefined}
        title={column.hint ?? column.title}
      >
        {#if column.sortable === false || !onsort}
          {column.title}
        {:else}
          <button type="button" onclick={() => onsort(column)}>
            <span class="truncate">{column.title}</span>{#if sorted}<Arrow size={12} />{/if}
          </button>
        {/if}
      </div>
    {/each}
    {#if actions}<div role="columnheader" class="actions"><span class="visually-hidden">Actions</span></div>{/if}
  </div>
  <div class="body" role="rowgroup" style:height="{bodyHeight}px">
    {#each positions as position (position)}
      {@const row = rowAt(position)}
      <!-- svelte-ignore a11y_click_events_have_key_events, a11y_interactive_supports_focus -->
      <div
        id="{id}-{position}"
        class={['line', row && rowClass?.(row), { cursor: position === cursor, clickable: onopen ?? onselect }]}
        role="row"
        aria-rowindex={position + 2}
        aria-selected={row && selected?.(row)}
        style:top="{position * rowHeight - scrollTop * (scale - 1)}px"
        onclick={(event) => click(event, position)}
        ondblclick={() => row && onselect && onopen?.(row)}
        oncontextmenu={(event) => openMenu(event, position)}
      >
        {#each columns as column, at (at)}
          {@const text = row && !column.cell ? cellText(column, row) : undefined}
          <div
            role="gridcell"
            class:number={column.numeric}
            class:mono={column.mono}
            title={column.numeric ? undefined : text}
          >
            {#if !row}<span class="pending"></span>{:else if column.cell}{@render column.cell(row)}{:else}{text}{/if}
          </div>
        {/each}
        {#if actions}
          {@const subject = row && actions(row)}
          <div role="gridcell" class="actions">
            {#if subject}<TrafficActions {...subject} tabindex={-1} />{/if}
          </div>
        {/if}
      </div>
    {/each}
  </div>
</div>

<style>
  .scroller {
    position: absolute;
    inset: 0;
    overflow: auto;
    outline: none;
    overflow-anchor: none;
  }

  .line {
    display: grid;
    grid-template-columns: var(--tracks);
    align-items: center;
    width: 100%;
    min-width: var(--width);
    padding: 0 8px;
    border-bottom: 1px solid var(--border);
  }

  .line > div {
    padding: 0 8px;
    overflow: clip visible;
    text-overflow: ellipsis;
    white-space: nowrap;
  }

  .header {
    position: sticky;
    top: 0;
    z-index: 1;
    background: var(--surface);
    color: var(--muted);
    font-size: 12px;
    font-weight: 500;
  }

  .header button {
    display: inline-flex;
    align-items: center;
    gap: 3px;
    max-width: 100%;
    height: 26px;
    padding: 0;
    border: 0;
    background: none;
    cursor: pointer;
  }

  .header .number button {
    flex-direction: row-reverse;
  }

  .header button:hover,
  [aria-sort] {
    color: var(--text);
  }

  .body {
    position: relative;
    min-width: var(--width);
    overflow: clip;
  }

  .body .line {
    position: absolute;
    height: var(--row-height);
    border-color: color-mix(in srgb, var(--border) 60%, transparent);
  }

  /* Weak, so that a row's own class can colour it. */
  :global(:where([role='grid'] [role='row'])) {
    background-color: var(--surface);
  }

  .body .line:hover {
    background-image: linear-gradient(var(--hover), var(--hover));
  }

  .body .line[aria-selected='true'] {
    background-color: var(--accent-soft);
  }

  .clickable {
    cursor: pointer;
  }

  .scroller:focus-visible .cursor::after {
    content: '';
    position: absolute;
    inset: 0;
    pointer-events: none;
    outline: 2px solid var(--accent);
    outline-offset: -2px;
  }

  /* A wide table scrolls sideways, and its menus stay in reach. */
  .actions {
    position: sticky;
    right: 0;
    display: flex;
    align-items: center;
    align-self: stretch;
    background: inherit;
  }

  .pending {
    display: inline-block;
    width: 60%;
    height: 8px;
    border-radius: 4px;
    background: var(--surface-2);
  }
</style>
