import { NONE, type CounterTable, type RowObserver } from './counter-table.ts';
import { compareSlots, type Order, ranksBySlot, sortSlots } from './order.ts';
import { firstWhere } from './search.ts';

const CHUNK = 256;
/** Finding one row's rank costs about as much as numbering so many rows in one pass. */
const ROWS_PER_RANK = 64;

/**
 * A table's rows in one order. It is sorted when first read and then kept in step, so a walk stays fast while rows
 * come and go. Once much has changed with nobody reading, it lets go, and costs the frames nothing.
 */
export class OrderedView implements RowObserver {
  private chunks: number[][] | undefined;
  private unreadChanges = 0;
  /** Where the last row given out stood. A walk asks for the one after it. */
  private cursorChunk = 0;
  private cursorPlace = 0;
  /** Since the last change. */
  private ranksAsked = 0;
  /** By slot. */
  private ranks: Int32Array | undefined;

  constructor(
    private readonly table: CounterTable,
    private readonly order: Order,
  ) {}

  /** The first row for which `isPast` holds, given that it holds from some row on. */
  first(isPast: (slot: number) => boolean): number {
    const chunks = this.sorted();
    const current = chunks[this.cursorChunk]?.[this.cursorPlace];
    if (current !== undefined && !isPast(current)) {
      const next = this.next();
      if (next === NONE || isPast(next)) return next;
    } else if (current !== undefined) {
      // A walk of a child table asks for the same parent once for each child.
      const previous = this.cursorPlace > 0 ? chunks[this.cursorChunk][this.cursorPlace - 1] : undefined;
      if (previous !== undefined && !isPast(previous)) return current;
    }
    return this.moveTo(...this.locate(chunks, isPast));
  }

  /** The row after the one that was given out last, as long as the table has not changed since. */
  next(): number {
    const atEnd = this.cursorPlace + 1 === this.chunks?.[this.cursorChunk].length;
    return atEnd ? this.moveTo(this.cursorChunk + 1, 0) : this.moveTo(this.cursorChunk, this.cursorPlace + 1);
  }

  /** A copy, which later changes leave as it is. */
  slots(): Int32Array {
    const slots = new Int32Array(this.table.size);
    let count = 0;
    for (const chunk of this.sorted()) for (let i = 0; i < chunk.length; i++) slots[count++] = chunk[i];
    return slots;
  }

  /** Counted from 1. */
  rankOf(slot: number): number {
    const chunks = this.sorted();
    if (++this.ranksAsked > this.table.size / ROWS_PER_RANK) return (this.ranks ??= ranksBySlot(this.slots()))[slot];
    const [chunk, place] = this.locate(chunks, (other) => compareSlots(this.order, other, slot) >= 0);
    let rank = place + 1;
    for (let i = 0; i < chunk; i++) rank += chunks[i].length;
    return rank;
  }

  atRank(rank: number): number {
    let place = rank - 1;
    for (const chunk of this.sorted()) {
      if (place < chunk.length) return chunk[place] ?? NONE;
      place -= chunk.length;
    }
    return NONE;
  }

  added(slot: number): void {
    const chunks = this.unlessStale();
    if (!chunks) return;
    if (chunks.length === 0) {
      chunks.push([slot]);
      return;
    }
    let [chunk, place] = this.locate(chunks, (other) => compareSlots(this.order, other, slot) > 0);
    if (chunk === chunks.length) place = chunks[--chunk].length;
    chunks[chunk].splice(place, 0, slot);
    if (chunks[chunk].length >= 2 * CHUNK) chunks.splice(chunk + 1, 0, chunks[chunk].splice(CHUNK));
  }

  removing(slot: number): void {
    const chunks = this.unlessStale();
    if (!chunks) return;
    const [chunk, place] = this.locate(chunks, (other) => compareSlots(this.order, other, slot) >= 0);
    chunks[chunk].splice(place, 1);
    if (chunks[chunk].length === 0) chunks.splice(chunk, 1);
  }

  /** Past this many changes between two reads, sorting afresh is cheaper than keeping up. */
  private unlessStale(): number[][] | undefined {
    this.ranksAsked = 0;
    this.ranks = undefined;
    if (++this.unreadChanges > 64 + this.table.size / 16) {
      this.chunks = undefined;
      this.table.unobserve(this);
    }
    return this.chunks;
  }

  private sorted(): number[][] {
    this.unreadChanges = 0;
    if (this.chunks) return this.chunks;
    const slots = new Int32Array(this.table.size);
    let count = 0;
    this.table.forEach((slot) => (slots[count++] = slot));
    sortSlots(this.order, slots);
    this.chunks = [];
    for (let start = 0; start < count; start += CHUNK) {
      const chunk: number[] = [];
      for (let i = start; i < Math.min(count, start + CHUNK); i++) chunk.push(slots[i]);
      this.chunks.push(chunk);
    }
    this.table.observe(this);
    return this.chunks;
  }

  private locate(chunks: number[][], isPast: (slot: number) => boolean): [chunk: number, place: number] {
    const chunk = firstWhere(chunks.length, (i) => isPast(chunks[i][chunks[i].length - 1]));
    const slots = chunks[chunk] ?? [];
    return [chunk, firstWhere(slots.length, (i) => isPast(slots[i]))];
  }

  private moveTo(chunk: number, place: number): number {
    this.cursorChunk = chunk;
    this.cursorPlace = place;
    return this.chunks?.[chunk]?.[place] ?? NONE;
  }
}
