/** The first position in `0 .. length` at which `isPast` holds, given that it holds from some position on. */
export function firstWhere(length: number, isPast: (position: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The `count` items of highest score, best first, in one pass and without sorting the rest. */
export class Leaders<Item> {
  private kept: { item: Item; score: number }[] = [];
  private floor = -Infinity;

  constructor(private readonly count: number) {}

  offer(item: Item, score: number): void {
    if (score <= this.floor || this.count === 0) return;
    this.kept.push({ item, score });
    if (this.kept.length >= 2 * this.count) {
      this.trim();
      this.floor = this.kept[this.count - 1].score;
    }
  }

  ranked(): Item[] {
    this.trim();
    return this.kept.map(({ item }) => item);
  }

  private trim(): void {
    this.kept = this.kept.sort((a, b) => b.score - a.score).slice(0, this.count);
  }
}
