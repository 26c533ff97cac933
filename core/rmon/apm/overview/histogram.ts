const EXACT = 1000;
const PER_DECADE = 900;

/** Counts of whole numbers, to three significant digits: enough to fill any buckets later, and to find percentiles. */
export class Histogram {
  /** The first holds 0 to 999, the next 1,000 to 9,990 in tens, and so on. */
  private readonly decades: (Uint32Array | undefined)[] = [undefined];

  add(value: number, count = 1): void {
    let decade = 0;
    for (; value >= EXACT; decade++) value = Math.floor(value / 10);
    while (this.decades.length <= decade) this.decades.push(undefined);
    (this.decades[decade] ??= new Uint32Array(EXACT))[value] += count;
  }

  /** In rising order. */
  forEach(visit: (value: number, count: number) => void): void {
    this.decades.forEach((counts, decade) => {
      for (let digits = decade === 0 ? 0 : EXACT - PER_DECADE; counts && digits < EXACT; digits++) {
        if (counts[digits] !== 0) visit(digits * 10 ** decade, counts[digits]);
      }
    });
  }

  /** The least value that `rank` of the values are at or below. */
  valueAt(rank: number): number {
    let [found, seen] = [0, 0];
    this.forEach((value, count) => {
      if (seen < rank) found = value;
      seen += count;
    });
    return found;
  }
}
