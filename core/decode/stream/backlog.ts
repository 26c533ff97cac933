import type { Holder } from './holdings.ts';
import type { Segment } from './segment.ts';

/** What the bookkeeping for a run or a copy is reckoned to take. */
const OVERHEAD = 320;
/** A reader finds the octets of further segments missing. */
const MOST_COPIES = 1024;

/** Octets that came ahead of a gap, and when the last of them did. */
export interface Run {
  sequence: number;
  length: number;
  time: number;
}

interface Copy extends Readonly<Run> {
  readonly bytes: Uint8Array;
  /** Made for whoever may read a connection's start, and not at a reader's demand. */
  readonly isOfOpening: boolean;
}

/** How many of a sorted list start at `sequence` or before. New data is nearly always the last. */
function placeFor(list: readonly Readonly<Run>[], sequence: number): number {
  let place = list.length;
  while (place > 0 && ((list[place - 1].sequence - sequence) | 0) > 0) place--;
  return place;
}

const reachOf = ({ sequence, length }: Run, from: number): number => ((sequence - from) | 0) + length;

/**
 * What waits behind a stream's gaps. The runs never depend on what readers want copied, so that each reader gets the
 * same answers whichever others there are.
 */
export class Backlog implements Holder {
  /** Sorted, and with a gap before each. */
  readonly runs: Run[] = [];
  /** Sorted. Each lies within a run, and they may overlap. */
  copies: Copy[] = [];
  /** Since the first gap opened. */
  segments = 0;

  readonly since: number;

  /** `stream` gives way if the runs and the openings' copies of all streams take too much. */
  constructor(
    private readonly stream: Holder,
    private readonly segment: Segment,
  ) {
    this.since = segment.now;
  }

  get takesCopies(): boolean {
    return this.copies.length < MOST_COPIES;
  }

  has(sequence: number, length: number): boolean {
    const place = placeFor(this.runs, sequence);
    return place > 0 && reachOf(this.runs[place - 1], sequence) >= length;
  }

  add(sequence: number, length: number, time: number): void {
    const { runs } = this;
    const before = runs.length;
    let place = placeFor(runs, sequence);
    if (place === 0 || reachOf(runs[place - 1], sequence) < 0) runs.splice(place++, 0, { sequence, length, time });
    const run = runs[place - 1];
    run.length = Math.max(run.length, ((sequence - run.sequence) | 0) + length);
    run.time = time;
    while (place < runs.length && reachOf(run, runs[place].sequence) >= 0)
      run.length = Math.max(run.length, reachOf(runs.splice(place, 1)[0], run.sequence));
    this.segments++;
    if (runs.length !== before) this.segment.gaps.charge(this.stream, (runs.length - before) * OVERHEAD);
  }

  addCopy(copy: Copy): void {
    this.copies.splice(placeFor(this.copies, copy.sequence), 0, copy);
    this.charge(copy, 1);
  }

  /** Removes the first run. Its copies are to be taken next. */
  takeRun(): Run {
    this.segment.gaps.charge(this.stream, -OVERHEAD);
    return this.runs.splice(0, 1)[0];
  }

  /** Removes the next copy, if it is one of the run's. */
  takeCopy(run: Run): Copy | undefined {
    const copy = this.copies.length > 0 && reachOf(run, this.copies[0].sequence) > 0 ? this.copies.shift() : undefined;
    if (copy !== undefined) this.charge(copy, -1);
    return copy;
  }

  /** Drops the copies that readers asked for. */
  abandon(): void {
    this.segment.holdings.release(this);
    this.copies = this.copies.filter(({ isOfOpening }) => isOfOpening);
  }

  release(): void {
    this.segment.holdings.release(this);
    this.segment.gaps.release(this.stream);
  }

  private charge({ bytes, isOfOpening }: Copy, sign: number): void {
    const octets = sign * (bytes.length + OVERHEAD);
    if (isOfOpening) this.segment.gaps.charge(this.stream, octets);
    else this.segment.holdings.charge(this, octets);
  }
}
