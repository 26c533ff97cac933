import type { Stack } from '../../decode/directory/stack.ts';
import type { Frame } from '../../decode/frame.ts';
import { HASH_SEED, mix } from '../../base/tables/hash-index.ts';
import type { DataSource } from './data-source.ts';
import { Traffic } from './traffic.ts';

const PLACE_BITS = 13;
const MAX_RUNS = 1 << PLACE_BITS;
const PLACE = MAX_RUNS - 1;
/** Rows are marked as used a batch at a time. A batch this much smaller than any table keeps evictions in order of use. */
const ROWS_PER_RUN = 8;
const STRETCH = 128;

/** Without the MAC addresses, so that a host that changes its own and changes back starts a new run each time. */
function hashOf({ addresses }: Frame, { id }: Stack): number {
  return mix(mix(HASH_SEED ^ Math.imul(id, 0x9e3779b1), addresses[0] ^ addresses[3]), addresses[4] ^ addresses[7]);
}

/** The traffic of one captured source that has yet to reach the counting groups, in order of first appearance. */
export class Batch {
  private readonly runs: Traffic<DataSource>[] = [];
  /** By the low bits of a hash: its other bits, and the position of the latest run that had it. */
  private readonly latest = new Int32Array(MAX_RUNS);
  /** The number of the first run. */
  private first = 0;
  private size = 0;
  private limit = MAX_RUNS;

  constructor(private readonly source: DataSource) {}

  /** The run of that number, unless it has been counted. */
  at(number: number): Traffic<DataSource> | undefined {
    return number >= this.first ? this.runs[number - this.first] : undefined;
  }

  /** The run for a frame that does not fit its flow's last one: another flow's if one is alike, or else a new one. */
  runFor(frame: Frame, stack: Stack, bad: boolean, ticks: number): Traffic<DataSource> {
    const hash = hashOf(frame, stack);
    const place = hash & PLACE;
    const position = this.latest[place] & PLACE;
    if ((this.latest[place] ^ hash) >>> PLACE_BITS === 0 && position < this.size) {
      const alike = this.runs[position];
      if (!bad && alike.fits(frame, stack) && alike.hasEndsOf(frame)) return alike;
    }
    if (this.size >= this.limit) this.settle();
    if (this.size === this.runs.length) this.runs.push(new Traffic(this.source, stack));
    this.latest[place] = (hash & ~PLACE) | this.size;
    const traffic = this.runs[this.size];
    traffic.begin(this.first + this.size++, frame, stack, bad, ticks);
    return traffic;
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
    this.first += size;
    const { collectors } = this.source;
    // Groups with small tables go through a stretch of runs together, so that the runs stay in the cache.
    for (let from = 0; from < size; from += STRETCH) {
      const to = Math.min(from + STRETCH, size);
      for (let i = from; i < to; i++) runs[i].vlanSource?.deliver(runs[i]);
      for (const { count, table } of collectors) if (!table) for (let i = from; i < to; i++) count(runs[i]);
    }
    // The others take all runs in turn, so that their tables do.
    for (const { count, table } of collectors) {
      if (!table) continue;
      table.warm(size);
      for (let i = 0; i < size; i++) count(runs[i]);
    }
  }
}
