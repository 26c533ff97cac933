<script lang="ts">
  import { untrack } from 'svelte';
  import { secondsBetween } from '../../../core/browse/instant.ts';
  import { attempt, call, formatCount, formatTime, type Column } from '../../lib/index.ts';
  import { fittingColumns } from '../../lib/table/column.ts';
  import VirtualGrid from '../../lib/table/VirtualGrid.svelte';
  import type { Listing } from './listing.svelte.ts';
  import { MARKS } from './marks.ts';
  import { packetMenu } from './menus.ts';
  import { fieldColumns, TIME_FORMATS, timeFormat } from './preferences.svelte.ts';
  import ScrollMarks from './ScrollMarks.svelte';
  import type { Actions, Row, Rows } from './types.ts';

  interface Props {
    listing: Listing;
    page: Rows;
    showsNames: boolean;
    actions: Actions;
  }

  const { listing, page, showsNames, actions }: Props = $props();

  /** A row's own, and the scroll bar. */
  const PADDING = 28;

  type Line = Row & { position: number };

  const microseconds = ({ nanoseconds }: Row): string => String(Math.floor(nanoseconds / 1000)).padStart(6, '0');
  const digits = $derived(formatCount(Math.max(10_000, page.total, page.rows.at(-1)?.number ?? 0)).length);
  const allColumns: Column<Line>[] = $derived([
    { key: 'number', title: 'No.', numeric: true, width: 24 + 7 * digits },
    {
      key: 'time',
      title: TIME_FORMATS[timeFormat.value].title,
      mono: true,
      numeric: timeFormat.value !== 'day',
      width: 128,
      text: timeOf,
    },
    { key: 'source', title: 'Source', mono: true, width: 124, grow: 1, cell: source },
    { key: 'destination', title: 'Destination', mono: true, width: 124, grow: 1, cell: destination },
    { key: 'protocol', title: 'Protocol', width: 76, cell: protocol },
    {
      key: 'length',
      title: 'Length',
      numeric: true,
      width: 64,
      spare: 1,
      hint: 'The frame’s original length in bytes',
    },
    ...fieldColumns.items.map((name, at) => ({
      key: name,
      title: name,
      mono: true,
      width: Math.max(96, 20 + 6.5 * name.length),
      grow: 1,
      text: ({ cells }: Line) => cells[at] ?? '',
    })),
    { key: 'summary', title: 'Summary', width: 190, grow: 3.7, cell: summary },
  ]);
  let clientWidth = $state(Infinity);
  const columns = $derived(fittingColumns(allColumns, clientWidth - PADDING, undefined));

  function timeOf(row: Line): string {
    if (timeFormat.value === 'day') return `${formatTime(row.seconds * 1000)}.${microseconds(row)}`;
    const before = row.position === page.from ? page.timeBefore : listing.rowAt(row.position - 1);
    return secondsBetween((timeFormat.value === 'start' ? page.startTime : before) ?? row, row).toFixed(6);
  }

  /** The summary starts with the analysis's remark in brackets, which is shown as a tag instead. */
  function wordsOf({ mark, remark, summary }: Line): { tag: string; rest: string } {
    if (!mark) return { tag: '', rest: summary };
    const tag = mark === 'reset' ? [MARKS.reset.label, remark].filter(Boolean).join(', ') : remark || MARKS[mark].label;
    return { tag, rest: remark ? summary.slice(remark.length + 3) : summary };
  }

  let list: HTMLElement;

  let grid: ReturnType<typeof VirtualGrid<Line>>;
  let clientHeight = $state(0);
  let firstToSelect = 0;
  let shownStart = untrack(() => page.start);

  function lineAt(index: number): Line | undefined {
    const position = page.start + index;
    const row = listing.rowAt(position);
    return row && { ...row, position };
  }

  // The grid counts from the oldest frame, which moves when a buffer wraps.
  $effect(() => {
    const { start } = page;
    const rows = listing.following ? Infinity : shownStart - start;
    shownStart = start;
    if (rows !== 0) untrack(() => grid.scrollByRows(rows));
  });

  $effect(() => {
    const position = listing.revealing;
    if (position === undefined || position >= page.end) return;
    listing.revealing = undefined;
    untrack(() => {
      // Passing by its neighbours leaves it with some in sight.
      for (const step of [4, -4, 0]) grid.moveTo(position + step - page.start);
    });
  });

  // The details open below the list, and must not cover the packet that they are about.
  $effect(() => {
    void clientHeight;
    const frame = requestAnimationFrame(() => {
      if (listing.following) grid.scrollByRows(Infinity);
      else if (listing.cursor !== undefined) grid.moveTo(listing.cursor - page.start);
    });
    return () => cancelAnimationFrame(frame);
  });

  function onview(first: number, count: number): void {
    firstToSelect = first === 0 ? 0 : first + Math.floor(count / 2);
    untrack(() => listing.show(page.start + first, count));
  }

  function oncursor(index: number, event: MouseEvent | KeyboardEvent): void {
    const toggles = event instanceof MouseEvent && (event.ctrlKey || event.metaKey);
    listing.select(page.start + index, event.shiftKey ? 'extend' : toggles ? 'toggle' : 'only');
  }

  /** The first key selects a packet in sight or, while following, the newest. The grid would step past it. */
  function startWithKeys(): void {
    const position = listing.following ? page.end - 1 : page.start + firstToSelect;
    listing.select(position);
    grid.moveTo(position - page.start);
  }

  /** Without a cell, it is the menu of the row as a whole. */
  async function openMenu(position: number, point?: { x: number; y: number }, cell?: Element | null): Promise<void> {
    const number = listing.rowAt(position)?.number;
    const row = list.querySelector(`[aria-rowindex="${position - page.start + 2}"]`);
    const grid = list.querySelector<HTMLElement>('[role="grid"]');
    if (number === undefined || !row || !grid) return;
    if (!listing.selection.has(position)) listing.select(position);
    const cells = [...row.children];
    const [column, text] = cell ? [columns[cells.indexOf(cell)].key, cell.textContent.trim()] : ['', ''];
    const line = cells.map(({ textContent }) => textContent.trim()).join('\t');
    const { left, bottom } = row.getBoundingClientRect();
    const { session, buffer } = listing.view;
    const detail = await call('packets.frame', { session, buffer, number });
    actions.showMenu(grid, point ?? { x: left + 80, y: bottom }, packetMenu(detail, { column, text, line }, actions));
  }

  function oncontextmenu(event: MouseEvent): void {
    const cell = event.target instanceof Element ? event.target.closest('[role="gridcell"]') : null;
    if (!cell) return;
    event.preventDefault();
    const position = page.start + Number(cell.parentElement?.ariaRowIndex) - 2;
    void attempt(() => openMenu(position, { x: event.clientX, y: event.clientY }, cell));
  }

  function onkeydowncapture(event: KeyboardEvent): void {
    const { cursor } = listing;
    const isStart = listing.following || listing.cursor === undefined;
    if (event.key === 'a' && (event.ctrlKey || event.metaKey)) listing.selectAll();
    else if (isStart && ['ArrowDown', 'ArrowUp', 'Enter'].includes(event.key)) startWithKeys();
    else if (cursor !== undefined && [' ', 'ContextMenu'].includes(event.key)) void attempt(() => openMenu(cursor));
    else return;
    event.preventDefault();
    event.stopPropagation();
  }

  const stopFollowing = (): void => void (listing.following = false);
</script>

{#snippet end(address: string, name: string | undefined)}
  <span title={name ? `${name}\n${address}` : address}>{(showsNames && name) || address}</span>
{/snippet}
{#snippet source(row: Line)}{@render end(row.source, row.sourceName)}{/snippet}
{#snippet destination(row: Line)}{@render end(row.destination, row.destinationName)}{/snippet}
{#snippet protocol(row: Line)}<span class="protocol" title={row.protocol}>{row.protocol}</span>{/snippet}
{#snippet summary(row: Line)}
  {@const { tag, rest } = wordsOf(row)}
  <span title={row.summary}>
    {#if row.mark}<span class={['tag', MARKS[row.mark].tone]}>{tag}</span>{/if}
    {rest}
  </span>
{/snippet}

<div class="marked">
  <div
    bind:this={list}
    class="list"
    role="presentation"
    bind:clientHeight
    bind:clientWidth
    {onkeydowncapture}
    {oncontextmenu}
    onpointerdown={stopFollowing}
    onwheel={({ deltaY }) => deltaY < 0 && stopFollowing()}
  >
    <VirtualGrid
      bind:this={grid}
      label="Packets"
      {columns}
      count={page.end - page.start}
      rowAt={lineAt}
      rowHeight={24}
      multiselectable
      selected={({ position }) => listing.selection.has(position)}
      rowClass={({ tone, mark }) => `packet ${mark ? `marked-${MARKS[mark].tone}` : tone}`}
      {onview}
      {oncursor}
    />
  </div>
  {#if page.marked.length > 0}<ScrollMarks {page} onpick={(position) => listing.reveal(position)} />{/if}
</div>

<style>
  .marked {
    display: flex;
    flex: 1;
    min-height: 0;
  }

  .list {
    position: relative;
    flex: 1;
    min-height: 0;
    font-size: 12px;
    user-select: none;
  }

  .tag {
    margin-right: 2px;
    padding: 1px 6px;
    border-radius: 4px;
    background: var(--danger-soft);
    color: var(--danger);
    font-weight: 600;
  }

  .tag.warning {
    background: var(--warning-soft);
    color: var(--warning);
  }

  .protocol {
    font-weight: 600;
  }

  .list :global {
    .packet {
      --hue: var(--series-7);
      --tint: 0%;
      background: color-mix(in srgb, var(--hue) var(--tint), transparent);
      box-shadow: inset 3px 0 var(--hue);
    }

    .packet:not(.tcp) {
      --tint: 9%;
    }

    .packet.udp {
      --hue: var(--series-5);
    }

    .packet.naming {
      --hue: var(--series-0);
    }

    .packet.web {
      --hue: var(--series-4);
    }

    .packet.encrypted {
      --hue: var(--series-1);
    }

    .packet.link {
      --hue: var(--series-2);
    }

    .packet.control {
      --hue: var(--series-3);
    }

    .packet.handshake {
      --tint: 18%;
    }

    .packet.marked-warning {
      --hue: var(--series-2);
    }

    .packet.marked-danger {
      --hue: var(--danger);
    }

    .packet.problem {
      --hue: var(--danger);
      color: var(--danger);
    }

    [role='rowgroup'] .packet[role='row'][aria-selected='true'] {
      background: var(--accent);
      color: var(--on-accent);
    }
  }
</style>
