import type { Flow } from '../../../decode/flows/flow.ts';
import type { Frame } from '../../../decode/frame.ts';
import { acknowledgementOf, sequenceOf } from '../../../decode/stream/tcp.ts';
import type { Connection } from '../../connections/connection.ts';
import type { Notes } from '../notes.ts';

export const FULL = 0.9;
export const FULL_SECONDS = 3;
/** Where the speed is not known, this many seconds in a row must be as level as this. */
const LEVEL_SECONDS = 4;
const LEVEL = 0.93;
const LEAST_RATE = 500e3;
const ETHERNET_SPEEDS = [10e6, 100e6, 1e9, 2.5e9, 10e9];
/** Milliseconds in a queue that count, and how many such waits are measured in a second. */
const QUEUED = 50;
const MOST_TIMINGS = 50;

/** One second of a link. */
export interface Second {
  readonly frames: number;
  readonly drops: number;
  /** With the gaps between frames. On a full-duplex link, of the busier direction. */
  readonly bits: number;
  /** Bits a second, or 0 if unknown. */
  readonly speed: number;
}

interface Past {
  readonly end: number;
  readonly bits: number;
  readonly queued: number;
  isNoted: boolean;
}

/** Notes the seconds in which a link is full: by its speed, or by traffic that stays level while packets queue. */
export class Load {
  /** One segment at a time is timed until its acknowledgement, whose flow this is. */
  timed: Flow | undefined = undefined;
  /** The link is busy enough for that to matter. */
  wantsTiming = false;
  private timedEnd = 0;
  private timedAt = 0;
  private isTimedForward = false;
  private waits: number[] = [];
  private past: Past[] = [];

  constructor(
    private readonly notes: Notes,
    private readonly busiest: () => Connection | undefined,
  ) {}

  /** Takes data that came in order. */
  time(frame: Frame, flow: Flow): void {
    this.timed = flow;
    this.wantsTiming = false;
    this.timedEnd = (sequenceOf(frame) + frame.payloadLength) | 0;
    this.timedAt = flow.segment.now;
    this.isTimedForward = flow.forward;
  }

  /** Takes any frame of the flow that is timed. */
  follow(frame: Frame, flow: Flow, { roundTrip }: Connection, isTroubled: boolean): void {
    const isAnswer = flow.forward !== this.isTimedForward && ((acknowledgementOf(frame) - this.timedEnd) | 0) >= 0;
    // After a repeat there is no telling what an acknowledgement is for.
    if (!isAnswer && !isTroubled) return;
    if (!isTroubled && roundTrip !== undefined) this.waits.push((flow.segment.now - this.timedAt - roundTrip) / 1000);
    this.timed = undefined;
    this.wantsTiming = this.waits.length < MOST_TIMINGS;
  }

  tick(now: number, { bits, speed }: Second): void {
    const { waits } = this;
    if (now - this.timedAt / 1000 > 2000 || bits < LEAST_RATE) this.timed = undefined;
    this.wantsTiming = bits >= LEAST_RATE && this.timed === undefined;
    if (waits.length > 0) this.waits = [];
    if (bits < Math.min(LEAST_RATE, FULL * (speed || Infinity))) return void (this.past.length = 0);
    const queued = waits.sort((a, b) => a - b)[waits.length >> 1] ?? 0;
    const past = (this.past = [...this.past.slice(1 - LEVEL_SECONDS), { end: now, bits, queued, isNoted: false }]);

    const top = Math.max(...past.map((second) => second.bits));
    const isLevel = past.length === LEVEL_SECONDS && past.every((second) => second.bits >= LEVEL * top);
    // Both directions count in a file, so acknowledgements add a little.
    const ethernet = speed === 0 && ETHERNET_SPEEDS.find((one) => top >= 0.95 * one && top <= 1.06 * one);
    if (speed > 0 && bits >= FULL * speed && bits < 2 * speed) this.note(past.slice(-1), speed);
    else if (isLevel && past.filter((second) => second.queued >= QUEUED).length >= LEVEL_SECONDS / 2)
      this.note(past, 0);
    else if (isLevel && ethernet) this.note(past, ethernet);
  }

  private note(seconds: readonly Past[], speed: number): void {
    const busiest = this.busiest();
    const about = { ...(busiest && this.notes.endsOf(busiest)), detail: speed ? String(speed) : '', seconds: 1 };
    for (const second of seconds) {
      const { end, bits, queued, isNoted } = second;
      const example = queued >= QUEUED ? String(Math.round(queued)) : '';
      if (!isNoted) this.notes.note('saturated', end - 1000, end, { ...about, example, value: bits });
      second.isNoted = true;
    }
  }
}
