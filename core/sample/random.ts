const NOISE_LENGTH = 1 << 17;

/** Seeded, so that the same seed always gives the same traffic. */
export class Random {
  private readonly pool = Buffer.allocUnsafeSlow(2 * NOISE_LENGTH);

  constructor(private state: number) {
    for (let at = 0; at < this.pool.length; at += 4) this.pool.writeUInt32LE(this.word(), at);
  }

  /** 32 random bits: a Weyl sequence through an avalanching mix. */
  word(): number {
    let mixed = (this.state = (this.state + 0x9e3779b9) | 0);
    mixed = Math.imul(mixed ^ (mixed >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return (mixed ^ (mixed >>> 16)) >>> 0;
  }

  /** Above 0 and below 1. */
  fraction(): number {
    return (this.word() + 0.5) / 2 ** 32;
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  integer(least: number, most: number): number {
    return least + Math.floor(this.fraction() * (most - least + 1));
  }

  pick<T>(items: readonly T[]): T {
    return items[this.integer(0, items.length - 1)];
  }

  /** Picks the nth item about 1/n as often as the first. */
  favourite<T>(items: readonly T[]): T {
    return items[Math.floor((items.length + 1) ** this.fraction()) - 1];
  }

  /** The wait for the next of events that come independently. */
  gap(mean: number): number {
    return -mean * Math.log(this.fraction());
  }

  /** Log-normal: mostly near the median, with a tail that grows with `spread`. */
  around(median: number, spread = 0.4): number {
    const normal = Math.sqrt(-2 * Math.log(this.fraction())) * Math.cos(2 * Math.PI * this.fraction());
    return median * Math.exp(spread * normal);
  }

  /** Up to 128 KB that look encrypted. The octets are shared: don't change them. */
  noise(length: number): Buffer {
    const start = this.integer(0, NOISE_LENGTH);
    return this.pool.subarray(start, start + length);
  }
}
