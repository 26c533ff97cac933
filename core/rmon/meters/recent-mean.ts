/** The mean of what was added in the last so many seconds. */
export class RecentMean {
  private readonly seconds: { readonly second: number; sum: number; count: number }[] = [];

  constructor(private readonly span: number) {}

  add(second: number, value: number): void {
    const last = this.seconds.at(-1);
    if (last?.second === second) {
      last.sum += value;
      last.count++;
    } else {
      this.forgetBefore(second);
      this.seconds.push({ second, sum: value, count: 1 });
    }
  }

  /** 0 if nothing was. */
  at(second: number): number {
    this.forgetBefore(second);
    const count = this.seconds.reduce((total, { count }) => total + count, 0);
    return count && this.seconds.reduce((total, { sum }) => total + sum, 0) / count;
  }

  private forgetBefore(now: number): void {
    while (this.seconds.length > 0 && this.seconds[0].second < now - this.span) this.seconds.shift();
  }
}
