import { firstWhere } from '../tables/search.ts';

/** The clock counts microseconds. */
export const MILLISECOND = 1000;
export const TICK = 10_000;
export const SECOND = 1_000_000;
const HOUR = 3600 * SECOND;

export type Cancel = () => void;

export const ticksOf = (time: number): number => Math.floor(time / TICK);

interface Repeat {
  /** When it first fires; by default one period from now. */
  readonly first?: number;
  /** How many of the last periods of a long silence matter: a ring's size, say. The periods before them are skipped. */
  readonly keep?: () => number;
}

interface Timer {
  due: number;
  readonly period: number;
  readonly keep: () => number;
  readonly fire: (skipped: number) => void;
  skipped: number;
  /** The advance during which it last fired, and how often it has in that one. */
  advance: number;
  firings: number;
}

/** The first period of a silence ends what came before, and the second shows that it is silent. */
const FIRINGS_BEFORE_SKIPPING = 2;

/** A probe's time and its timers. Frames move it for a file, and `LiveTime` does for a capture. */
export class Clock {
  /** Microseconds since the start: sysUpTime, finer. Inside a timer it is the time at which that was due. */
  now = 0;
  /** Microseconds from 1970 to the start. NaN until the first frame of a file. */
  origin = NaN;
  /** How far before the start the earliest frame lies, in a file whose frames are out of order. */
  lead = 0;
  /** A timer is running, and time stands still for it. */
  firing = false;
  private nextDue = Infinity;
  /** Latest first, so that the next one comes off the end. */
  private timers: Timer[] = [];
  private advances = 0;
  private readonly waitingForStart = new Set<() => void>();
  private readonly realTimers = new Set<NodeJS.Timeout>();

  get ticks(): number {
    return ticksOf(this.now);
  }

  /** From the earliest frame to the latest. */
  get span(): number {
    return this.lead + this.now;
  }

  get started(): boolean {
    return !Number.isNaN(this.origin);
  }

  /** Milliseconds since 1970 at a sysUpTime, by default the present one. Zero-based until the clock has started. */
  wallTime(ticks: number = this.now / TICK): number {
    return ((this.started ? this.origin : 0) + ticks * TICK) / MILLISECOND;
  }

  start(origin: number): void {
    this.origin = origin;
    for (const action of this.waitingForStart) action();
    this.waitingForStart.clear();
  }

  /** Widens the span to a time in microseconds since 1970. The clock itself stays. */
  reachBack(time: number): void {
    if (this.origin - time > this.lead) this.lead = this.origin - time;
  }

  /** Runs once the time of day is known, which may be at once. */
  whenStarted(action: () => void): Cancel {
    if (this.started) action();
    else this.waitingForStart.add(action);
    return () => this.waitingForStart.delete(action);
  }

  /** The first time from now on at which to start periods so that one of them starts with the next hour. */
  alignedStart(period: number): number {
    return this.now + (((HOUR - ((this.origin + this.now) % HOUR)) % HOUR) % period);
  }

  /** Moves forward, never back, and fires the timers that are due on the way. */
  advance(to: number): void {
    if (to >= this.nextDue) this.fireUntil(to);
    else if (to > this.now && !this.firing) this.now = to;
  }

  after(delay: number, fire: () => void): Cancel {
    return this.add(this.now + delay, 0, fire, () => 0);
  }

  /** `fire` is told how many periods were skipped just before this one, so that a gap of years takes no time. */
  every(period: number, fire: (skipped: number) => void, { first, keep }: Repeat = {}): Cancel {
    return this.add(first ?? this.now + period, period, fire, keep ?? (() => 1));
  }

  /** A timer that goes by the host's time even for a file. It keeps no process alive. */
  afterRealTime(delay: number, fire: () => void): Cancel {
    const cancel = (): void => {
      clearTimeout(timer);
      this.realTimers.delete(timer);
    };
    const timer = setTimeout(() => {
      cancel();
      fire();
    }, delay / MILLISECOND).unref();
    this.realTimers.add(timer);
    return cancel;
  }

  /** Drops every timer and counts from zero again, at the same time of day. */
  rewind(): void {
    this.close();
    this.origin += this.now;
    this.now = this.lead = 0;
  }

  /** Drops every timer. */
  close(): void {
    for (const timer of this.realTimers) clearTimeout(timer);
    this.waitingForStart.clear();
    this.timers = [];
    this.nextDue = Infinity;
  }

  private add(due: number, period: number, fire: Timer['fire'], keep: Timer['keep']): Cancel {
    const timer: Timer = { due, period, keep, fire, skipped: 0, advance: 0, firings: 0 };
    this.enqueue(timer);
    return () => {
      const position = this.timers.lastIndexOf(timer);
      if (position >= 0) this.timers.splice(position, 1);
    };
  }

  private enqueue(timer: Timer): void {
    const position = firstWhere(this.timers.length, (i) => this.timers[i].due <= timer.due);
    this.timers.splice(position, 0, timer);
    this.nextDue = Math.min(this.nextDue, timer.due);
  }

  private fireUntil(to: number): void {
    if (this.firing) return;
    this.firing = true;
    this.advances += 1;
    try {
      for (let timer = this.timers.at(-1); timer && timer.due <= to; timer = this.timers.at(-1)) {
        this.timers.pop();
        this.now = Math.max(this.now, timer.due);
        const { skipped } = timer;
        if (timer.period > 0) this.repeat(timer, to);
        timer.fire(skipped);
      }
      this.now = Math.max(this.now, to);
    } finally {
      this.firing = false;
      this.nextDue = this.timers.at(-1)?.due ?? Infinity;
    }
  }

  private repeat(timer: Timer, to: number): void {
    timer.firings = timer.advance === this.advances ? timer.firings + 1 : 1;
    timer.advance = this.advances;
    const periodsLeft = Math.floor((to - timer.due) / timer.period);
    const maySkip = timer.firings >= FIRINGS_BEFORE_SKIPPING;
    timer.skipped = maySkip ? Math.max(0, periodsLeft - Math.max(1, timer.keep())) : 0;
    timer.due += (timer.skipped + 1) * timer.period;
    this.enqueue(timer);
  }
}
