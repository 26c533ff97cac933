import { HashIndex } from './hash-index.ts';
import { clear, hashOfKey, hasKey, putKey } from './keys.ts';

/** No row. Slots count from 1, and slot 0 is the head of the list of rows by last use. */
export const NONE = 0;

// A row's words: these, then its key.
const OLDER = 0;
const NEWER = 1;
const HASH = 2;
const FIRST_CHILD = 3;
const NEXT_SIBLING = 4;
const KEY = 5;

// A row's numbers: these, then its counters.
const SERIAL = 0;
const CREATED = 1;
const CHANGED = 2;
const COUNTERS = 3;

const FIRST_SLOTS = 64;

export interface TableShape {
  /** 32-bit words in a key. */
  readonly keyWords: number;
  readonly counters: number;
}

/** Told of rows as they come and go. A row that is going can still be read. */
export interface RowObserver {
  added(slot: number): void;
  removing(slot: number): void;
}

/** Whether a table that has room for `held` rows, of its `limit`, may have room for `wanted` more. */
export type Allowance = (wanted: number, held: number, limit: number) => boolean;

export const bytesPerRow = ({ keyWords, counters }: TableShape): number =>
  4 * (KEY + keyWords) + 8 * (COUNTERS + counters) + 32;

/**
 * Counters by key, in flat arrays that grow up to `limit` rows, or as far as their allowance goes; then the least
 * recently used row makes room. To look a row up, write its key into `key` and call `find` or `touch`.
 *
 * A table can have a parent. Its keys are then a slot of the parent and one more word, it is searched along a short
 * chain from that slot with no hashing, and its rows go when the parent's does.
 */
export class CounterTable {
  readonly key: Int32Array;
  size = 0;
  inserts = 0;
  deletes = 0;
  lastDeleteTime = 0;
  /** How many rows the allowance has paid for. */
  room = 0;
  children: CounterTable | undefined;
  /** The highest slot ever used. */
  private slots = 0;
  private free = NONE;
  /** Two views of the same memory: a row's words follow its numbers, so that one fetch from memory brings both. */
  private words = new Int32Array(0);
  private numbers = new Float64Array(0);
  // Fields that start as numbers stay small integers to V8; one that starts undefined is checked at every use.
  private readonly keyWords: number = 0;
  private readonly wordStride: number = 0;
  private readonly numberStride: number = 0;
  private readonly numbersPerRow: number = 0;
  private readonly index = new HashIndex((slot) => this.words[slot * this.wordStride + HASH]);
  private observers: RowObserver[] = [];

  constructor(
    shape: TableShape,
    public limit: number,
    readonly parent?: CounterTable,
    private readonly allowance?: Allowance,
  ) {
    this.key = new Int32Array(shape.keyWords);
    this.keyWords = shape.keyWords;
    this.numbersPerRow = COUNTERS + shape.counters;
    this.numberStride = this.numbersPerRow + ((KEY + shape.keyWords + 1) >> 1);
    this.wordStride = 2 * this.numberStride;
    this.reserve(FIRST_SLOTS);
    if (parent) parent.children = this;
  }

  /** What its rows take, without the index. */
  get bytes(): number {
    return 8 * this.slots * this.numberStride;
  }

  /** Whether a row can be added without dropping one. */
  makeRoom(): boolean {
    return this.size < this.limit && (this.size < this.room || this.grow());
  }

  find(): number {
    return this.parent ? this.findChild(this.key[0], this.key[1]) : this.findHashed(hashOfKey(this.key, this.keyWords));
  }

  /**
   * The row for `key`, made if need be, marked as used from tick `first` to tick `last`.
   * `NONE` if the table may hold no rows at all; `add` ignores that.
   */
  touch(first: number, last: number): number {
    const hash = hashOfKey(this.key, this.keyWords);
    return this.use(this.findHashed(hash), hash, first, last);
  }

  /** `touch` for a row that the caller has found before. `NONE` if it has gone since. */
  touchAgain(slot: number, serial: number): number {
    return serial !== 0 && this.serial(slot) === serial ? this.use(slot, 0, 0, 0) : NONE;
  }

  /** Prepares for so many look-ups in a row. */
  warm(lookUps: number): void {
    this.index.warm(lookUps);
  }

  /** `touch` for a table with a parent. */
  touchChild(parentSlot: number, word: number, first: number, last: number): number {
    if (parentSlot === NONE) return NONE;
    const found = this.findChild(parentSlot, word);
    if (found === NONE) {
      this.key[0] = parentSlot;
      this.key[1] = word;
    }
    return this.use(found, 0, first, last);
  }

  add(slot: number, counter: number, amount: number): void {
    this.numbers[slot * this.numberStride + COUNTERS + counter] += amount;
  }

  set(slot: number, counter: number, value: number): void {
    this.numbers[slot * this.numberStride + COUNTERS + counter] = value;
  }

  counter(slot: number, counter: number): number {
    return this.numbers[slot * this.numberStride + COUNTERS + counter];
  }

  /** Signed, as it was written. */
  keyWord(slot: number, word: number): number {
    return this.words[slot * this.wordStride + KEY + word];
  }

  /** Grows with every insertion, so it tells a row from the slot's earlier ones. Zero for a free slot. */
  serial(slot: number): number {
    return this.numbers[slot * this.numberStride + SERIAL];
  }

  created(slot: number): number {
    return this.numbers[slot * this.numberStride + CREATED];
  }

  changed(slot: number): number {
    return this.numbers[slot * this.numberStride + CHANGED];
  }

  forEach(visit: (slot: number) => void): void {
    for (let slot = 1; slot <= this.slots; slot++) if (this.serial(slot) !== 0) visit(slot);
  }

  forEachChild(parentSlot: number, visit: (slot: number) => void): void {
    for (let slot = this.firstChildOf(parentSlot); slot !== NONE; slot = this.siblingOf(slot)) visit(slot);
  }

  /** A function that says by how much a counter has grown since this call. */
  growthFromNow(): (slot: number, counter: number) => number {
    const before = this.numbers.slice(0, (this.slots + 1) * this.numberStride);
    return (slot, counter) => {
      const at = slot * this.numberStride;
      const isSameRow = before[at + SERIAL] === this.serial(slot);
      return this.counter(slot, counter) - (isSameRow ? before[at + COUNTERS + counter] : 0);
    };
  }

  remove(slot: number, now: number): void {
    const { words, children, parent } = this;
    const at = slot * this.wordStride;
    while (children && words[at + FIRST_CHILD] !== NONE) children.remove(words[at + FIRST_CHILD], now);
    for (let i = 0; i < this.observers.length; i++) this.observers[i].removing(slot);
    if (parent) this.unchain(parent, slot);
    // Another hash tells the index that the row's cell can be reused.
    else words[at + HASH] = ~words[at + HASH];
    this.unlink(slot);
    this.numbers[slot * this.numberStride + SERIAL] = 0;
    words[at + NEWER] = this.free;
    this.free = slot;
    this.size -= 1;
    this.deletes += 1;
    this.lastDeleteTime = now;
  }

  removeWhere(isDoomed: (slot: number) => boolean, now: number): void {
    this.forEach((slot) => {
      if (isDoomed(slot)) this.remove(slot, now);
    });
  }

  resize(limit: number, now: number): void {
    this.limit = limit;
    while (this.size > limit) this.remove(this.words[NEWER], now);
  }

  observe(observer: RowObserver): void {
    this.observers = [...this.observers, observer];
  }

  unobserve(observer: RowObserver): void {
    this.observers = this.observers.filter((other) => other !== observer);
  }

  private findHashed(hash: number): number {
    const { key, words, wordStride } = this;
    const { cells, mask } = this.index;
    for (let cell = hash & mask; cells[cell] !== NONE; cell = (cell + 1) & mask) {
      // Where the rest of the hash is the same, this leaves the slot.
      const slot = cells[cell] ^ (hash & ~mask);
      if ((slot & ~mask) !== 0) continue;
      if (hasKey(words, slot * wordStride + KEY, key, this.keyWords) && this.serial(slot) !== 0) return slot;
    }
    return NONE;
  }

  private firstChildOf(parentSlot: number): number {
    return this.parent ? this.parent.words[parentSlot * this.parent.wordStride + FIRST_CHILD] : NONE;
  }

  private siblingOf(slot: number): number {
    return this.words[slot * this.wordStride + NEXT_SIBLING];
  }

  private findChild(parentSlot: number, word: number): number {
    const { words, wordStride } = this;
    let slot = this.firstChildOf(parentSlot);
    while (slot !== NONE && words[slot * wordStride + KEY + 1] !== word) slot = words[slot * wordStride + NEXT_SIBLING];
    return slot;
  }

  private use(found: number, hash: number, first: number, last: number): number {
    if (found === NONE) return this.limit === 0 ? NONE : this.insert(hash, first, last);
    const at = found * this.numberStride;
    if (last > this.numbers[at + CHANGED]) this.numbers[at + CHANGED] = last;
    if (this.words[OLDER] !== found) {
      this.unlink(found);
      this.linkAsNewest(found);
    }
    return found;
  }

  private insert(hash: number, first: number, last: number): number {
    if (!this.makeRoom()) this.remove(this.words[NEWER], first);
    const slot = this.allocate();
    const { words, numbers, key, parent, numberStride } = this;
    const at = slot * this.wordStride;
    words[at + HASH] = hash;
    putKey(words, at + KEY, key, this.keyWords);
    const start = slot * numberStride;
    numbers[start + SERIAL] = ++this.inserts;
    numbers[start + CREATED] = first;
    numbers[start + CHANGED] = last;
    clear(numbers, start + COUNTERS, start + this.numbersPerRow);
    if (parent) this.chain(parent, slot);
    else if (this.index.isFull) this.reindex();
    else this.index.add(hash, slot);
    this.linkAsNewest(slot);
    this.size += 1;
    for (let i = 0; i < this.observers.length; i++) this.observers[i].added(slot);
    return slot;
  }

  private grow(): boolean {
    const { room, limit } = this;
    const wanted = Math.min(Math.max(FIRST_SLOTS, room >> 3), limit - room);
    if (this.allowance?.(wanted, room, limit) === false) return false;
    this.room += wanted;
    return true;
  }

  private reindex(): void {
    const { index, words, wordStride } = this;
    index.clearFor(this.size);
    for (let slot = 1; slot <= this.slots; slot++) {
      if (this.serial(slot) !== 0) index.add(words[slot * wordStride + HASH], slot);
    }
  }

  private allocate(): number {
    const slot = this.free;
    if (slot !== NONE) {
      this.free = this.words[slot * this.wordStride + NEWER];
      return slot;
    }
    if (++this.slots * this.numberStride === this.numbers.length)
      this.reserve(Math.min(4 * this.slots, this.limit + 1));
    return this.slots;
  }

  private reserve(slots: number): void {
    const before = this.numbers;
    (this.numbers = new Float64Array(slots * this.numberStride)).set(before);
    this.words = new Int32Array(this.numbers.buffer, 8 * this.numbersPerRow);
  }

  /** At the end, since a parent's first children are usually its busiest. */
  private chain(parent: CounterTable, slot: number): void {
    const { words, wordStride } = this;
    const head = this.key[0] * parent.wordStride + FIRST_CHILD;
    words[slot * wordStride + NEXT_SIBLING] = NONE;
    let last = parent.words[head];
    if (last === NONE) {
      parent.words[head] = slot;
      return;
    }
    while (this.siblingOf(last) !== NONE) last = this.siblingOf(last);
    words[last * wordStride + NEXT_SIBLING] = slot;
  }

  private unchain(parent: CounterTable, slot: number): void {
    const head = this.keyWord(slot, 0) * parent.wordStride + FIRST_CHILD;
    let previous = parent.words[head];
    if (previous === slot) {
      parent.words[head] = this.siblingOf(slot);
      return;
    }
    while (this.siblingOf(previous) !== slot) previous = this.siblingOf(previous);
    this.words[previous * this.wordStride + NEXT_SIBLING] = this.siblingOf(slot);
  }

  private unlink(slot: number): void {
    const { words, wordStride } = this;
    const older = words[slot * wordStride + OLDER];
    const newer = words[slot * wordStride + NEWER];
    words[older * wordStride + NEWER] = newer;
    words[newer * wordStride + OLDER] = older;
  }

  private linkAsNewest(slot: number): void {
    const { words, wordStride } = this;
    const newest = words[OLDER];
    words[slot * wordStride + OLDER] = newest;
    words[slot * wordStride + NEWER] = NONE;
    words[newest * wordStride + NEWER] = slot;
    words[OLDER] = slot;
  }
}
