import type { Oid } from '../mib/oid.ts';
import { entriesOf } from '../mib/rows.ts';
import type { ServedObject } from '../mib/served-table.ts';
import { wraps } from '../mib/values.ts';
import type { Limit } from './rules.ts';

/** One counter of one interface, through the present interval. */
export class Watch {
  crossings = 0;
  /** Of the latest crossing. */
  ticks = 0;
  /** In this interval. */
  crossed = false;
  private growth = 0;
  private latest: number;
  private index: Oid;

  constructor(
    private readonly served: ServedObject,
    readonly ifIndex: number,
    public limit: Limit,
  ) {
    this.index = [ifIndex];
    this.latest = this.read() ?? 0;
  }

  /** The instance that is watched. */
  get oid(): Oid {
    return [...this.served.object.oid, ...this.index];
  }

  /** What is compared with the threshold, as of the last check. */
  get measured(): number {
    return this.limit.sampleType === 'delta' ? this.growth : this.latest;
  }

  /** Whether the counter has now exceeded its threshold for the first time in this interval. */
  check(ticks: number): boolean {
    const value = this.read();
    if (value === undefined) return false;
    // Counters are read whole, so one that went back has not wrapped: its row or its interface was made anew.
    const restarted = value < this.latest && wraps(this.served.object.syntax);
    this.growth += restarted ? value : value - this.latest;
    this.latest = value;
    const { threshold } = this.limit;
    if (this.crossed || threshold === 'off' || this.measured <= threshold) return false;
    this.crossings += 1;
    this.ticks = ticks;
    return (this.crossed = true);
  }

  startInterval(): void {
    this.growth = 0;
    this.crossed = false;
  }

  private read(): number | undefined {
    const { rows, read } = this.served;
    const isOurs = (index: Oid): boolean => rows.ifIndexOf?.(index) === this.ifIndex;
    // A collection's index is the ifIndex, unless a manager has taken that one for another source.
    if (!isOurs(this.index)) {
      const other = [...entriesOf(rows)].find(({ index }) => isOurs(index));
      if (!other) return undefined;
      this.index = other.index;
    }
    return Number(read(rows.get(this.index), this.index) ?? 0);
  }
}
