const BITS = 15;
const MASK = (1 << BITS) - 1;
const PROBES = 8;
const MOST_TABS = 4096;

const stir = (hash: number, word: number): number => Math.imul(hash ^ (hash >>> 15) ^ word, 0x9e3779b1);

/** A key for the address at a word of `addresses`, and a number that tells what is counted of it. Never zero. */
export function keyOf(addresses: ArrayLike<number>, at: number, what: number): number {
  const rest = addresses[at + 1] ^ Math.imul(addresses[at + 2], 31) ^ Math.imul(addresses[at + 3], 0x85ebca6b);
  return stir(stir(what, addresses[at]), rest) | 1;
}

/** Counts by key. Where it is too full, keys share a count, which errs towards calm. */
export class Tallies {
  /** Pairs of a key and its count. */
  private readonly cells = new Int32Array(2 << BITS);
  private isEmpty = true;
  /** For each open tab, the places of its two counts, and what it has yet to add to them. */
  private readonly tabs = new Int32Array(3 * MOST_TABS);
  private firstTab = 1;
  private openTabs = 0;

  add(key: number, count: number): void {
    this.cells[this.find(key) + 1] += count;
  }

  /** Adds one to two keys. The tab that it returns does so again without a look-up, until it is closed. */
  openTab(first: number, second: number): number {
    if (this.openTabs === MOST_TABS) this.closeTabs();
    const at = 3 * this.openTabs;
    this.tabs[at] = this.find(first) + 1;
    this.tabs[at + 1] = this.find(second) + 1;
    this.tabs[at + 2] = 1;
    return this.firstTab + this.openTabs++;
  }

  /** False if it is closed, as tab 0 always is. */
  addToTab(tab: number): boolean {
    if (tab < this.firstTab) return false;
    this.tabs[3 * (tab - this.firstTab) + 2]++;
    return true;
  }

  take(key: number): number {
    this.closeTabs();
    const at = this.find(key);
    const count = this.cells[at + 1];
    if (this.cells[at] === key) this.cells[at + 1] = 0;
    return count;
  }

  clear(): void {
    this.closeTabs();
    if (!this.isEmpty) this.cells.fill(0);
    this.isEmpty = true;
  }

  private closeTabs(): void {
    const { cells, tabs, openTabs } = this;
    for (let at = 0; at < 3 * openTabs; at += 3) {
      cells[tabs[at]] += tabs[at + 2];
      cells[tabs[at + 1]] += tabs[at + 2];
    }
    this.firstTab += openTabs;
    this.openTabs = 0;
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
