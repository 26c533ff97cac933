import { snapshotOf } from '../../../analysis/transactions/history.ts';
import { Failure, Orientation, type Transaction } from '../../../analysis/transactions/transaction.ts';
import type { Measure } from '../app.ts';
import { Histogram } from './histogram.ts';
import { Trend } from './trend.ts';

const NOTABLE = 10;
/** Microseconds between the failures that are kept, so that a scan costs no copy each. */
const FAILURE_SPACING = 1e6;

/** Higher is worse. */
const badness = (orientation: number, responsiveness: number): number =>
  orientation === Orientation.throughput ? -responsiveness : responsiveness;

/** How one measure has fared on one VLAN of one data source, since the start. */
export class Standing {
  readonly histogram = new Histogram();
  readonly trend = new Trend();
  /** By `Failure`. */
  readonly failures = Object.values(Failure).map(() => 0);
  /** Copies that outlast the history: the worst successes, worst first, and some of the latest failures. */
  readonly worst: Transaction[] = [];
  readonly failed: Transaction[] = [];
  private floor = -Infinity;
  private lastFailure = -Infinity;

  constructor(
    /** Its row in the overview's table of totals, which also names it in the other tables' keys. */
    readonly slot: number,
    readonly measure: Measure,
    readonly source: number,
    readonly vlan: number,
  ) {}

  add({ failure }: Transaction, responsiveness: number): void {
    if (failure === Failure.none) this.histogram.add(Math.round(responsiveness));
    else this.failures[failure]++;
  }

  noteSuccess(transaction: Transaction, responsiveness: number, now: number): void {
    this.trend.add(now, responsiveness);
    if (badness(this.measure.orientation, responsiveness) > this.floor) this.keepAsWorst(transaction);
  }

  noteFailure(transaction: Transaction, now: number): void {
    this.trend.add(now, undefined);
    if (this.failed.length === NOTABLE) {
      if (now - this.lastFailure < FAILURE_SPACING) return;
      this.failed.shift();
    }
    this.lastFailure = now;
    this.failed.push(snapshotOf(transaction));
  }

  private keepAsWorst(transaction: Transaction): void {
    const { worst } = this;
    const { orientation } = this.measure;
    const score = (other: Transaction): number => badness(orientation, other.responsiveness(orientation));
    worst.push(snapshotOf(transaction));
    worst.sort((a, b) => score(b) - score(a));
    if (worst.length > NOTABLE) worst.pop();
    if (worst.length === NOTABLE) this.floor = score(worst[NOTABLE - 1]);
  }
}
