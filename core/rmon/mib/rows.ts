import { firstWhere } from '../../base/tables/search.ts';
import type { Clock } from '../../base/time/clock.ts';
import { joined, prefixed, type Listing } from './listing.ts';
import { compareOids, joinOids, startsWith, type Oid } from './oid.ts';

export interface Entry<Row> {
  readonly index: Oid;
  readonly row: Row;
}

/** The index is a function because most visitors need it for few rows. */
export type RowVisitor<Row> = (row: Row, index: () => Oid) => void;

/** The rows of a conceptual table, by index. */
export interface Rows<Row> {
  get(index: Oid): Row | undefined;
  /** The first row whose index is greater than `after`, which may be partial or impossible. */
  next(after: Oid): Entry<Row> | undefined;
  /** The start of what `runOf` gives, in less time. Where it finds nothing, `next` is asked. */
  run?(after: Oid, most: number, head: Oid): Entry<Row>[];
  /** Visits the rows whose index starts with `prefix`, in any order: much faster than `next` on a large table. */
  scan(prefix: Oid, visit: RowVisitor<Row>): void;
  /** What a walk would give, far faster. Only tables that can grow large have it. */
  list?(): Listing<Row> | undefined;
  /** The data source that feeds the row, where there is one. */
  ifIndexOf?(index: Oid): number | undefined;
}

/** Every row whose index starts with `prefix`, in index order. */
export function* entriesOf<Row>(rows: Pick<Rows<Row>, 'get' | 'next'>, prefix: Oid = []): Generator<Entry<Row>> {
  const exact = prefix.length > 0 ? rows.get(prefix) : undefined;
  if (exact !== undefined) yield { index: prefix, row: exact };
  for (let entry = rows.next(prefix); entry && startsWith(entry.index, prefix); entry = rows.next(entry.index)) {
    yield entry;
  }
}

/** Up to `most` rows that follow one another, and none only at the end. Each index has `head` put in front. */
export function runOf<Row>(rows: Rows<Row>, after: Oid, most: number, head: Oid): Entry<Row>[] {
  const run = rows.run?.(after, most, head) ?? [];
  const entry = run.length === 0 ? rows.next(after) : undefined;
  return entry ? [{ index: joinOids(head, entry.index), row: entry.row }] : run;
}

/** Completes `get` and `next` with a `scan` that walks. */
export function walked<Row>(rows: Pick<Rows<Row>, 'get' | 'next'>): Rows<Row> {
  return {
    ...rows,
    scan(prefix, visit) {
      for (const { index, row } of entriesOf(rows, prefix)) visit(row, () => index);
    },
  };
}

/** Rows kept sorted by index, for tables of up to some thousands of rows. */
export class RowMap<Row> implements Rows<Row> {
  private readonly entries: Entry<Row>[] = [];

  get size(): number {
    return this.entries.length;
  }

  values(): Row[] {
    return this.entries.map(({ row }) => row);
  }

  get(index: Oid): Row | undefined {
    return this.entries[this.positionOf(index)]?.row;
  }

  next(after: Oid): Entry<Row> | undefined {
    return this.entries[this.positionAfter(after)];
  }

  scan(prefix: Oid, visit: RowVisitor<Row>): void {
    for (const { index, row } of this.entries) if (startsWith(index, prefix)) visit(row, () => index);
  }

  set(index: Oid, row: Row): void {
    this.delete(index);
    this.entries.splice(this.positionAfter(index), 0, { index, row });
  }

  delete(index: Oid): void {
    const position = this.positionOf(index);
    if (position >= 0) this.entries.splice(position, 1);
  }

  private positionAfter(index: Oid): number {
    return firstWhere(this.entries.length, (i) => compareOids(this.entries[i].index, index) > 0);
  }

  private positionOf(index: Oid): number {
    const position = this.positionAfter(index) - 1;
    return position >= 0 && compareOids(this.entries[position].index, index) === 0 ? position : -1;
  }
}

/** Rows indexed by one number from `first` to `last`. Numbers for which `at` has nothing are skipped. */
export function numbered<Row>(first: number, last: number, at: (number: number) => Row | undefined): Rows<Row> {
  return walked({
    get: (index) => (index.length === 1 && index[0] >= first && index[0] <= last ? at(index[0]) : undefined),
    next(after) {
      for (let number = Math.max(first, (after[0] ?? -1) + 1); number <= last; number++) {
        const row = at(number);
        if (row !== undefined) return { index: [number], row };
      }
      return undefined;
    },
  });
}

/** The items as rows 1 to N. */
export const listed = <Row>(items: readonly Row[]): Rows<Row> => numbered(1, items.length, (n) => items[n - 1]);

/** Rows whose index is that of a parent row, `depth` sub-identifiers long, followed by their own. */
export function nested<Parent, Row>(
  parents: Rows<Parent>,
  childrenOf: (parent: Parent) => Rows<Row> | undefined,
  depth = 1,
): Rows<Row> {
  const childrenAt = (index: Oid): Rows<Row> | undefined => {
    const parent = parents.get(index.slice(0, depth));
    return parent === undefined ? undefined : childrenOf(parent);
  };
  return {
    get: (index) => childrenAt(index)?.get(index.slice(depth)),
    next(after) {
      let head = after.slice(0, depth);
      let child = childrenAt(after)?.next(after.slice(depth));
      while (!child) {
        const parent = parents.next(head);
        if (!parent) return undefined;
        head = parent.index.slice();
        child = childrenOf(parent.row)?.next([]);
      }
      return { index: joinOids(head, child.index), row: child.row };
    },
    run: (after, most, head) =>
      childrenAt(after)?.run?.(after.slice(depth), most, joinOids(head, after.slice(0, depth))) ?? [],
    scan(prefix, visit) {
      parents.scan(prefix.slice(0, depth), (parent, head) => {
        childrenOf(parent)?.scan(prefix.slice(depth), (row, tail) => visit(row, () => head().concat(tail())));
      });
    },
    list() {
      const listings: Listing<Row>[] = [];
      for (const { index, row } of entriesOf(parents)) {
        const children = childrenOf(row);
        if (!children) continue;
        const listing = children.list?.();
        if (!listing) return undefined;
        listings.push(prefixed(index, listing));
      }
      return joined(listings);
    },
    ifIndexOf: (index) => parents.ifIndexOf?.(index.slice(0, depth)),
  };
}

/**
 * Puts a TimeFilter in front of the index: a row shows under every mark up to the time of its last change.
 * A walk makes one pass, under the mark that it started with, as RFC 4502 recommends. A wrap of sysUpTime purges
 * every mark but 0, which is how managers, alarms and pages ask for the table itself.
 */
export function timeFiltered<Row>(rows: Rows<Row>, clock: Clock, changedTicks: (row: Row) => number): Rows<Row> {
  const lastWrap = (): number => clock.ticks - (clock.ticks >>> 0);
  const shows = (row: Row, mark: number): boolean => mark === 0 || changedTicks(row) >= lastWrap() + mark;
  return {
    get(index) {
      const row = rows.get(index.slice(1));
      return row !== undefined && shows(row, index[0]) ? row : undefined;
    },
    next(after) {
      const mark = after[0] ?? 0;
      let entry = rows.next(after.slice(1));
      while (entry && !shows(entry.row, mark)) entry = rows.next(entry.index);
      return entry && { index: joinOids([mark], entry.index), row: entry.row };
    },
    run: (after, most, head) => (after[0] === 0 ? (rows.run?.(after.slice(1), most, joinOids(head, [0])) ?? []) : []),
    scan(prefix, visit) {
      const mark = prefix[0] ?? 0;
      rows.scan(prefix.slice(1), (row, index) => {
        if (shows(row, mark)) visit(row, () => [mark].concat(index()));
      });
    },
    list() {
      const listing = rows.list?.();
      return listing && prefixed([0], listing);
    },
  };
}
