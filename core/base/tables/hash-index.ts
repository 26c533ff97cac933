/** New for every run, so that nobody can prepare addresses that collide. */
export const HASH_SEED = (Math.random() * 2 ** 32) | 0;

export function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return Math.imul(product ^ (product >>> 15), 0x85ebca6b) ^ (product >>> 17);
}

const FIRST_CELLS = 64;
const WORDS_PER_CACHE_LINE = 16;
/** Reading memory in order is about this much faster, line for line, than waiting for lines at random. */
const SWEEP_ADVANTAGE = 8;

/** The share of cells in use at which the index is made anew, and the share above which it is then made larger. */
const FULL = 0.625;
const CROWDED = 0.42;

/**
 * Finds slots by hash, with linear probing. A cell holds a slot in the bits of `mask` and its hash in the others; an empty
 * one ends the run. Callers compare the keys themselves, in a loop of their own.
 *
 * Nothing is removed, since that would cost a wait for memory each time. Callers pass over slots that are free or have
 * another key by now, and once the index is full they clear it and add what they have.
 */
export class HashIndex {
  cells = new Int32Array(FIRST_CELLS);
  mask = FIRST_CELLS - 1;
  /** Keeps the compiler from dropping the reads of `warm`. */
  swept = 0;
  private room = Math.floor(FIRST_CELLS * FULL);

  /** `hashAt` gives the hash of what a slot holds now. */
  constructor(private readonly hashAt: (slot: number) => number) {}

  get isFull(): boolean {
    return this.room === 0;
  }

  /** `slot` counts from 1, and is no higher than the most entries that the caller has ever had. */
  add(hash: number, slot: number): void {
    const { cells, mask } = this;
    const tag = hash & ~mask;
    let at = hash & mask;
    for (; cells[at] !== 0; at = (at + 1) & mask) {
      if ((cells[at] & ~mask) !== tag) continue;
      // A key that keeps coming back takes its old cell, or it would leave an ever longer run behind.
      if ((cells[at] & mask) === slot || (this.hashAt(cells[at] & mask) & ~mask) !== tag) break;
    }
    if (cells[at] === 0) this.room -= 1;
    cells[at] = tag | slot;
  }

  clearFor(entries: number): void {
    if (entries > this.cells.length * CROWDED) this.cells = new Int32Array(2 * this.cells.length);
    else this.cells.fill(0);
    this.mask = this.cells.length - 1;
    this.room = Math.floor(this.cells.length * FULL);
  }

  /** Brings the cells into the processor's cache in one sweep, if that is cheaper than missing it in `lookUps`. */
  warm(lookUps: number): void {
    const { cells } = this;
    if (cells.length > lookUps * WORDS_PER_CACHE_LINE * SWEEP_ADVANTAGE) return;
    let swept = 0;
    for (let at = 0; at < cells.length; at += WORDS_PER_CACHE_LINE) swept |= cells[at];
    this.swept = swept;
  }
}
