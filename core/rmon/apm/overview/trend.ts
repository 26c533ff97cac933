import { SECOND } from '../../../base/time/clock.ts';

const POINTS = 120;
/** About 17 minutes. From then on the trend scrolls, and shows the last 34 hours. */
const WIDEST = 1024 * SECOND;
const Column = { transactions: 0, successes: 1, sum: 2, max: 3 } as const;
const COLUMNS = 4;

interface TrendPoint {
  /** On the probe's clock. */
  readonly start: number;
  readonly width: number;
  transactions: number;
  successes: number;
  sum: number;
  max: number;
}

/** Transactions over the whole run, in a fixed number of points whose width doubles as the clock goes on. */
export class Trend {
  private width = SECOND;
  /** The time at which the first point starts. */
  private start = 0;
  private cells = new Float64Array(POINTS * COLUMNS);

  /** `responsiveness` is undefined for a failure. */
  add(now: number, responsiveness: number | undefined): void {
    if (now >= this.start + POINTS * this.width) this.reach(now);
    const at = Math.floor((now - this.start) / this.width) * COLUMNS;
    const { cells } = this;
    cells[at + Column.transactions] += 1;
    if (responsiveness === undefined) return;
    cells[at + Column.successes] += 1;
    cells[at + Column.sum] += responsiveness;
    if (responsiveness > cells[at + Column.max]) cells[at + Column.max] = responsiveness;
  }

  /** Several trends as one, up to `now`. */
  static merged(trends: readonly Trend[], now: number): TrendPoint[] {
    const whole = new Trend();
    whole.reach(now);
    for (const trend of trends) whole.absorb(trend.cells, trend.start, trend.width);
    const { cells, start, width } = whole;
    return Array.from({ length: Math.floor((now - start) / width) + 1 }, (_, point) => {
      const [transactions, successes, sum, max] = cells.subarray(point * COLUMNS, (point + 1) * COLUMNS);
      return { start: start + point * width, width, transactions, successes, sum, max };
    });
  }

  private reach(now: number): void {
    const { cells, start, width } = this;
    while (now >= POINTS * this.width && this.width < WIDEST) this.width *= 2;
    this.start = Math.max(0, Math.floor(now / this.width) - POINTS + 1) * this.width;
    this.cells = new Float64Array(POINTS * COLUMNS);
    this.absorb(cells, start, width);
  }

  private absorb(cells: Float64Array, start: number, width: number): void {
    for (let point = 0; point < POINTS; point++) {
      const to = Math.floor((start + point * width - this.start) / this.width) * COLUMNS;
      if (to < 0 || cells[point * COLUMNS] === 0) continue;
      for (let column = 0; column < COLUMNS; column++) {
        const [had, more] = [this.cells[to + column], cells[point * COLUMNS + column]];
        this.cells[to + column] = column === Column.max ? Math.max(had, more) : had + more;
      }
    }
  }
}
