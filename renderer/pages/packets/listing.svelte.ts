import { call, current, poll, type InputOf, type Polled } from '../../lib/index.ts';
import { fieldColumns } from './preferences.svelte.ts';
import { Selection } from './selection.ts';
import type { Row, Rows, ViewName } from './types.ts';

/** Rows are fetched in steps of this many, with one step to spare on either side. */
const STEP = 40;

type Sought = InputOf<'packets.find'>['sought'];

/** One view's list: the rows in sight, the selection and searches. Make it while a component starts. */
export class Listing {
  /** Keeps the newest frames in sight. */
  following = $state(false);
  selection = $state.raw(new Selection());
  /** The position whose frame is shown in detail. */
  cursor = $state<number>();
  /** A position to scroll to, once the list is long enough. */
  revealing = $state<number>();
  /** How far a search that is under way has come. */
  searchedTo = $state<number>();
  /** The filter is left where it has got to. */
  isStopped = $state(false);
  readonly page: Polled<Rows>;
  private top = $state(0);
  private count = $state(3 * STEP);
  private searches = 0;
  private nextRound: ReturnType<typeof setTimeout> | undefined;

  constructor(readonly view: ViewName) {
    const mayGrow = view.buffer !== undefined || current.info?.canReread === false;
    this.following = mayGrow && !view.range;
    this.page = poll(() => this.fetch(), { every: mayGrow ? 1000 : Infinity });
    $effect(() => () => this.stopSearching());
  }

  rowAt(position: number): Row | undefined {
    return this.page.value?.rows[position - this.page.value.from];
  }

  show(first: number, count: number): void {
    this.top = Math.max(0, (Math.floor(first / STEP) - 1) * STEP);
    this.count = (Math.ceil(count / STEP) + 3) * STEP;
  }

  select(position: number, how: 'only' | 'extend' | 'toggle' = 'only'): void {
    const { selection } = this;
    if (how === 'only') this.selection = Selection.of(position);
    else this.selection = how === 'extend' ? selection.extendedTo(position) : selection.toggled(position);
    this.cursor = position;
    this.following = false;
  }

  reveal(position: number): void {
    this.select(position);
    this.revealing = position;
  }

  deselect(): void {
    this.selection = new Selection();
    this.cursor = undefined;
  }

  selectAll(): void {
    const { start = 0, end = 0 } = this.page.value ?? {};
    if (end > start) this.selection = Selection.of(start, end - 1);
  }

  /** Selects the nearest such frame from a position on. A later search, or `stopSearching`, ends this one. */
  async seek(sought: Sought, from = 0, backwards = false, isExact = false): Promise<'found' | 'none' | 'stopped'> {
    const search = ++this.searches;
    try {
      for (let position = from; ;) {
        const finding = await call('packets.find', { ...this.view, sought, from: position, backwards });
        if (search !== this.searches) return 'stopped';
        if (finding.state === 'none') return 'none';
        this.searchedTo = position = finding.position;
        if (finding.state !== 'found') continue;
        if (isExact && 'number' in sought && finding.number !== sought.number) return 'none';
        this.reveal(position);
        this.page.refresh();
        return 'found';
      }
    } finally {
      if (search === this.searches) this.searchedTo = undefined;
    }
  }

  stopSearching(): void {
    this.searches++;
    this.searchedTo = undefined;
  }

  private async fetch(): Promise<Rows> {
    const rows = await call('packets.rows', {
      ...this.view,
      from: this.following ? 'end' : this.top,
      count: this.count,
      columns: [...fieldColumns.items],
      isStopped: this.isStopped,
    });
    // The probe filters and analyzes only while it is being asked. A busy buffer's analysis must not hold up capture.
    const isUnfinished = rows.progress < 1 || (rows.analyzed < 1 && !this.following);
    clearTimeout(this.nextRound);
    if (isUnfinished && !this.isStopped) this.nextRound = setTimeout(this.page.refresh);
    return rows;
  }
}
