import type { Stack } from '../decode/directory/stack.ts';
import { ticksOf } from '../time/clock.ts';
import type { DataSource } from './data-source.ts';
import { Traffic } from './traffic.ts';

const MAX_RUNS = 8192;
/** Rows are marked as used a batch at a time. A batch this much smaller than any table keeps evictions in order of use. */
const ROWS_PER_RUN = 8;

/** The traffic of one captured source that has yet to reach the counting groups, in order of first appearance. */
export class Batch {
  private readonly runs: Traffic[] = [];
  private size = 0;
  private limit = MAX_RUNS;

  constructor(private readonly source: DataSource) {}

  /** The position of the run that `open` last gave out. */
  get last(): number {
    return this.size - 1;
  }

  at(position: number): Traffic | undefined {
    return position < this.size ? this.runs[position] : undefined;
  }

  open(stack: Stack): Traffic {
    if (this.size >= this.limit) this.settle();
    if (this.size === this.runs.length) this.runs.push(new Traffic(this.source, stack));
    return this.runs[this.size++];
  }

  /** `rows` is the limit of the smallest table that the traffic goes to. */
  fitTo(rows: number): void {
    this.settle();
    this.limit = Math.max(1, Math.min(MAX_RUNS, Math.floor(rows / ROWS_PER_RUN)));
  }

  settle(): void {
    const { runs, size } = this;
    if (size === 0) return;
    this.size = 0;
    for (let i = 0; i < size; i++) {
      const traffic = runs[i];
      traffic.lastTicks = ticksOf(traffic.time);
      traffic.vlanSource?.deliver(traffic);
    }
    // One group at a time, so that its tables stay in the cache.
    for (const { count, table } of this.source.collectors) {
      table?.warm(size);
      for (let i = 0; i < size; i++) count(runs[i]);
    }
  }
}
