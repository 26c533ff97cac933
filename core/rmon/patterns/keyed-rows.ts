import type { Directory } from '../../decode/directory/directory.ts';
import type { Grant } from '../mib/budget.ts';
import type { Listing } from '../mib/listing.ts';
import { compareOids, startsWith, type Oid } from '../mib/oid.ts';
import { timeFiltered, type Entry, type Rows } from '../mib/rows.ts';
import { bytesPerRow, CounterTable, NONE, type TableShape } from '../../base/tables/counter-table.ts';
import { OrderedView } from '../../base/tables/ordered-view.ts';
import type { Clock } from '../../base/time/clock.ts';
import { childSlots, slotListing, type KeyedRow } from './slot-listing.ts';

export type { KeyedRow };

export const counter =
  (which: number) =>
  ({ table, slot }: KeyedRow): number =>
    table.counter(slot, which);

export const createTime = ({ table, slot }: KeyedRow): number => table.created(slot);

export const byTimeMark = (clock: Clock, rows: Rows<KeyedRow>): Rows<KeyedRow> =>
  timeFiltered(rows, clock, ({ table, slot }) => table.changed(slot));

/** However short memory is. */
const ASSURED_ROWS = 256;

/** A table that grows to the desired rows while the budget has room. -1 asks for `most`. */
export function grantedTable(
  grant: Grant,
  shape: TableShape,
  desired: number,
  most: number,
  parent?: CounterTable,
): CounterTable {
  const limit = desired < 0 ? most : Math.min(desired, most);
  return new CounterTable(shape, limit, parent, grant.allowance(bytesPerRow(shape), ASSURED_ROWS));
}

/** One object of an index, and the words of the key that hold it. */
export interface IndexPart {
  readonly words: readonly number[];
  append(index: number[], row: KeyedRow): void;
}

/** `length` octets that end with the key's words from `word` on, or start with them if the length is 4 or 16. */
export function keyOctets(row: KeyedRow, word: number, length: number): Uint8Array {
  const octets = new Uint8Array(length);
  for (let i = 0; i < length; i++) octets[i] = keyOctet(row, word, i + (-length & 3));
  return octets;
}

const keyOctet = ({ table, slot }: KeyedRow, word: number, place: number): number =>
  (table.keyWord(slot, word + (place >> 2)) >>> (24 - 8 * (place & 3))) & 255;

const addressLength = (directory: Directory, { table, slot }: KeyedRow, protocolWord: number): number =>
  directory.withLocalIndex(table.keyWord(slot, protocolWord))?.addressLength ?? 0;

/** A network address in four words, as long as the protocol whose local index is in `protocolWord` has them. */
export function keyAddress(directory: Directory, row: KeyedRow, word: number, protocolWord: number): Uint8Array {
  return keyOctets(row, word, addressLength(directory, row, protocolWord));
}

function appendOctets(index: number[], row: KeyedRow, word: number, length: number): void {
  index.push(length);
  for (let i = 0; i < length; i++) index.push(keyOctet(row, word, i + (-length & 3)));
}

export const numberPart = (word: number): IndexPart => ({
  words: [word],
  append: (index, { table, slot }) => index.push(table.keyWord(slot, word) >>> 0),
});

export const macPart = (word: number): IndexPart => ({
  words: [word, word + 1],
  append: (index, row) => appendOctets(index, row, word, 6),
});

/** The protocol has to come earlier in the index, since it decides the length. */
export const addressPart = (directory: Directory, word: number, protocolWord: number): IndexPart => ({
  words: [word, word + 1, word + 2, word + 3],
  append: (index, row) => appendOctets(index, row, word, addressLength(directory, row, protocolWord)),
});

/** A counter table in the order of one index. */
export class KeyedRows implements Rows<KeyedRow> {
  private readonly view: OrderedView;
  /** The index that was last built. A walk asks for each one several times. */
  private known: { serial: number; index: Oid } = { serial: 0, index: [] };

  constructor(
    readonly table: CounterTable,
    private readonly parts: readonly IndexPart[],
  ) {
    const words = parts.flatMap((part) => part.words);
    this.view = new OrderedView(table, { words: words.length, word: (slot, i) => table.keyWord(slot, words[i]) });
  }

  get(index: Oid): KeyedRow | undefined {
    const row = this.first((other) => compareOids(other, index) >= 0);
    return row && compareOids(this.indexOf(row), index) === 0 ? row : undefined;
  }

  next(after: Oid): { index: Oid; row: KeyedRow } | undefined {
    const row = this.first((other) => compareOids(other, after) > 0);
    return row && { index: this.indexOf(row), row };
  }

  run(after: Oid, most: number, head: Oid): Entry<KeyedRow>[] {
    const run: Entry<KeyedRow>[] = [];
    let slot = this.first((other) => compareOids(other, after) > 0)?.slot ?? NONE;
    while (slot !== NONE) {
      const index = head.slice();
      this.appendIndex(index, slot);
      if (run.push({ index, row: { table: this.table, slot } }) >= most) break;
      slot = this.view.next();
    }
    return run;
  }

  scan(prefix: Oid, visit: (row: KeyedRow, index: () => Oid) => void): void {
    const { table } = this;
    if (prefix.length > 0) return this.scanInOrder(prefix, visit);
    table.forEach((slot) => {
      const row = { table, slot };
      visit(row, () => this.indexOf(row));
    });
  }

  list(): Listing<KeyedRow> {
    const slots = this.view.slots();
    return slotListing(this.table, slots, (index, place) => this.appendIndex(index, slots[place]));
  }

  /** The rows of the table's child table: each is indexed by its parent's index and its own key word. */
  withChildren(children: CounterTable): Rows<KeyedRow> {
    const wordOf = (slot: number): number => children.keyWord(slot, 1);
    const firstChildAbove = (parentSlot: number, floor: number): KeyedRow | undefined => {
      let best = NONE;
      children.forEachChild(parentSlot, (slot) => {
        if (wordOf(slot) > floor && (best === NONE || wordOf(slot) < wordOf(best))) best = slot;
      });
      return best === NONE ? undefined : { table: children, slot: best };
    };
    const run = (after: Oid, most: number, head: Oid): Entry<KeyedRow>[] => {
      const found: Entry<KeyedRow>[] = [];
      const first = this.first((other) => startsWith(after, other) || compareOids(other, after) > 0);
      if (!first) return found;
      const firstIndex = this.indexOf(first);
      let floor = startsWith(after, firstIndex) ? (after[firstIndex.length] ?? -1) : -1;
      for (let parent = first.slot; parent !== NONE; parent = this.view.next(), floor = -1) {
        const path = head.slice();
        this.appendIndex(path, parent);
        const last = path.push(0) - 1;
        for (let row = firstChildAbove(parent, floor); row; row = firstChildAbove(parent, path[last])) {
          path[last] = wordOf(row.slot);
          if (found.push({ index: path.slice(), row }) >= most) return found;
        }
      }
      return found;
    };
    return {
      get: (index) => {
        const [parent, word] = [this.get(index.slice(0, -1)), index[index.length - 1]];
        const child = parent && firstChildAbove(parent.slot, word - 1);
        return child && wordOf(child.slot) === word ? child : undefined;
      },
      next: (after) => run(after, 1, []).at(0),
      run,
      scan: (prefix, visit) =>
        this.scan(prefix, (parent, index) =>
          children.forEachChild(parent.slot, (slot) =>
            visit({ table: children, slot }, () => [...index(), wordOf(slot)]),
          ),
        ),
      list: () => {
        const slots = childSlots(children, this.view.slots());
        return slotListing(children, slots, (index, place) => {
          this.appendIndex(index, children.keyWord(slots[place], 0));
          index.push(wordOf(slots[place]));
        });
      },
    };
  }

  private scanInOrder(prefix: Oid, visit: (row: KeyedRow, index: () => Oid) => void): void {
    let row = this.first((other) => compareOids(other, prefix) >= 0);
    while (row) {
      const index = this.indexOf(row);
      if (!startsWith(index, prefix)) return;
      visit(row, () => index);
      row = this.first((other) => compareOids(other, index) > 0);
    }
  }

  private indexOf(row: KeyedRow): Oid {
    const serial = this.table.serial(row.slot);
    if (serial === this.known.serial && serial !== 0) return this.known.index;
    const index: number[] = [];
    this.appendIndex(index, row.slot);
    this.known = { serial, index };
    return index;
  }

  private appendIndex(index: number[], slot: number): void {
    const row = { table: this.table, slot };
    for (const part of this.parts) part.append(index, row);
  }

  private first(isPast: (index: Oid) => boolean): KeyedRow | undefined {
    const { table } = this;
    const slot = this.view.first((other) => isPast(this.indexOf({ table, slot: other })));
    return slot === NONE ? undefined : { table, slot };
  }
}

/** The row that counts the other direction, in a table whose keys end with a source and a destination of `words` words each. */
export function reverseSlot({ table, slot }: KeyedRow, words: number): number {
  const { key, parent } = table;
  if (parent) {
    key[0] = reverseSlot({ table: parent, slot: table.keyWord(slot, 0) }, words);
    key[1] = table.keyWord(slot, 1);
    return key[0] === NONE ? NONE : table.find();
  }
  const source = key.length - 2 * words;
  for (let i = 0; i < key.length; i++) {
    key[i] = table.keyWord(slot, i < source ? i : i < source + words ? i + words : i - words);
  }
  return table.find();
}
