const BITS = 15;
const MASK = (1 << BITS) - 1;
const PROBES = 8;

const stir = (hash: number, word: number): number => Math.imul(hash ^ (hash >>> 15) ^ word, 0x9e3779b1);

/** A key for the address at a word of `addresses`, and a number that tells what is counted of it. Never zero. */
export function keyOf(addresses: ArrayLike<number>, at: number, what: number): number {
  const rest = addresses[at + 1] ^ Math.imul(addresses[at + 2], 31) ^ Math.imul(addresses[at + 3], 0x85ebca6b);
  return stir(stir(what, addresses[at]), rest) | 1;
}

/** Counts by key, cheaply enough for every frame. Where it is too full, keys share a count, which errs towards calm. */
export class Tallies {
  /** Pairs of a key and its count. */
  private readonly cells = new Int32Array(2 << BITS);
  private isEmpty = true;

  add(key: number, count: number): void {
    const { cells } = this;
    const home = 2 * (key >>> (32 - BITS));
    cells[(cells[home] === key ? home : this.find(key)) + 1] += count;
  }

  take(key: number): number {
    const at = this.find(key);
    const count = this.cells[at + 1];
    if (this.cells[at] === key) this.cells[at + 1] = 0;
    return count;
  }

  clear(): void {
    if (!this.isEmpty) this.cells.fill(0);
    this.isEmpty = true;
  }

  private find(key: number): number {
    const { cells } = this;
    const home = key >>> (32 - BITS);
    this.isEmpty = false;
    for (let probe = 0; probe < PROBES; probe++) {
      const at = 2 * ((home + probe) & MASK);
      if (cells[at] === 0) cells[at] = key;
      if (cells[at] === key) return at;
    }
    return 2 * home;
  }
}
