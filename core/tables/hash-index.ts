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

/**
 * Finds slots by hash, with linear probing. Callers compare the keys themselves, in a loop of their own:
 * a cell at an even position holds a hash, the next one its slot, and slot 0 marks the end of the run.
 */
export class HashIndex {
  cells = new Int32Array(2 * FIRST_CELLS);
  mask = 2 * FIRST_CELLS - 2;
  /** Keeps the compiler from dropping the reads of `warm`. */
  swept = 0;
  private size = 0;

  add(hash: number, slot: number): void {
    if (++this.size * 4 > this.cells.length) this.grow();
    this.place(hash, slot);
  }

  /** Brings the cells into the processor's cache in one sweep, if that is cheaper than missing it in `lookUps`. */
  warm(lookUps: number): void {
    const { cells } = this;
    if (cells.length > lookUps * WORDS_PER_CACHE_LINE * SWEEP_ADVANTAGE) return;
    let swept = 0;
    for (let at = 0; at < cells.length; at += WORDS_PER_CACHE_LINE) swept |= cells[at];
    this.swept = swept;
  }

  /** Closes the hole by moving later cells back, so that no tombstones build up. */
  remove(hash: number, slot: number): void {
    const { cells, mask } = this;
    let hole = hash & mask;
    while (cells[hole + 1] !== slot) hole = (hole + 2) & mask;
    for (let at = (hole + 2) & mask; cells[at + 1] !== 0; at = (at + 2) & mask) {
      if (((at - (cells[at] & mask)) & mask) < ((at - hole) & mask)) continue;
      cells[hole] = cells[at];
      cells[hole + 1] = cells[at + 1];
      hole = at;
    }
    cells[hole + 1] = 0;
    this.size -= 1;
  }

  private place(hash: number, slot: number): void {
    const { cells, mask } = this;
    let at = hash & mask;
    while (cells[at + 1] !== 0) at = (at + 2) & mask;
    cells[at] = hash;
    cells[at + 1] = slot;
  }

  private grow(): void {
    const old = this.cells;
    this.cells = new Int32Array(old.length * 2);
    this.mask = this.cells.length - 2;
    for (let at = 0; at < old.length; at += 2) if (old[at + 1] !== 0) this.place(old[at], old[at + 1]);
  }
}
