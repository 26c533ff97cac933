import { SECOND, TICK } from '../../base/time/clock.ts';
import type { Counts } from './counts.ts';

const TICKS_PER_SECOND = SECOND / TICK;
const RECENT_SECONDS = 3600;
const MAX_POINTS = 900;

interface Step {
  /** Whole seconds of the probe's clock. */
  start: number;
  packets: number;
  inOctets: number;
  outOctets: number;
}

interface Series {
  /** Seconds per step. */
  readonly step: number;
  /** Without holes: a silent step is zero. The last one is still being counted. */
  readonly steps: readonly Step[];
}

const silent = (start: number): Step => ({ start, packets: 0, inOctets: 0, outOctets: 0 });

/** Adds `part` to the last of `steps`, or appends it, whichever makes steps of `step` seconds. */
function merge(steps: Step[], part: Step, step: number): void {
  const start = part.start - (part.start % step);
  if (steps.at(-1)?.start !== start) steps.push(silent(start));
  const last = steps[steps.length - 1];
  last.packets += part.packets;
  last.inOctets += part.inOctets;
  last.outOctets += part.outOctets;
}

function regrouped(parts: readonly Step[], step: number): Step[] {
  const steps: Step[] = [];
  for (const part of parts) merge(steps, part, step);
  return steps;
}

/** Throughput for charts: the last hour by the second, and all of time in steps that widen as it grows. */
export class Timeline {
  /** The tick from which a frame belongs to a later second, and `roll` has to come before it is counted. */
  nextRoll = 0;
  private second = 0;
  private counted: Counts;
  private recent: Step[] = [];
  private whole: Step[] = [];
  private wholeStep = 1;

  constructor(private readonly totals: Counts) {
    this.counted = totals.copy();
  }

  roll(ticks: number): void {
    const closed = this.open();
    this.counted = this.totals.copy();
    this.second = Math.floor(ticks / TICKS_PER_SECOND);
    this.nextRoll = (this.second + 1) * TICKS_PER_SECOND;
    if (closed.packets === 0) return;
    if (this.recent.push(closed) > 2 * RECENT_SECONDS) this.recent = this.recent.slice(-RECENT_SECONDS);
    merge(this.whole, closed, this.wholeStep);
    if (this.whole.length > MAX_POINTS) this.whole = regrouped(this.whole, (this.wholeStep *= 2));
  }

  /** The last `seconds` up to `now`, by default all of time, in at most 900 steps. */
  series(now: number, seconds = Infinity): Series {
    const last = Math.floor(now / SECOND);
    const first = Math.max(0, last + 1 - seconds);
    const isRecent = last - first < RECENT_SECONDS;
    let step = isRecent ? 1 : this.wholeStep;
    while ((last - first) / step >= MAX_POINTS) step *= 2;
    const parts = [...(isRecent ? this.recent : this.whole), this.open()];
    const known = new Map(regrouped(parts, step).map((part) => [part.start, part]));
    const steps: Step[] = [];
    for (let start = first - (first % step); start <= last; start += step)
      steps.push(known.get(start) ?? silent(start));
    return { step, steps };
  }

  private open(): Step {
    const { inbound, outbound } = this.totals.minus(this.counted);
    const packets = inbound.packets + outbound.packets;
    return { start: this.second, packets, inOctets: inbound.octets, outOctets: outbound.octets };
  }
}
