import type { Connection } from '../../connections/connection.ts';
import type { Notes } from '../notes.ts';
import type { Queues } from './queues.ts';

const FULL = 0.9;
export const FULL_SECONDS = 3;
/** Where the speed is not known, this many seconds in a row must be as level as this. */
const LEVEL_SECONDS = 4;
const LEVEL = 0.9;
const ROUGHLY_LEVEL = 0.6;
const LEAST_RATE = 500e3;
const ETHERNET_SPEEDS = [10e6, 100e6, 1e9, 2.5e9, 10e9];
/** Milliseconds in a queue that count. */
const QUEUED = 50;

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
  private past: Past[] = [];

  constructor(
    private readonly notes: Notes,
    private readonly queues: Queues,
    private readonly busiest: () => Connection | undefined,
  ) {}

  tick(now: number, { bits, speed }: Second): void {
    const queued = this.queues.take(now, bits >= LEAST_RATE);
    if (bits < Math.min(LEAST_RATE, FULL * (speed || Infinity))) return void (this.past.length = 0);
    const past = (this.past = [...this.past.slice(1 - LEVEL_SECONDS), { end: now, bits, queued, isNoted: false }]);

    const top = Math.max(...past.map((second) => second.bits));
    const level = past.length < LEVEL_SECONDS ? 0 : Math.min(...past.map((second) => second.bits)) / top;
    const isLevel = level >= LEVEL;
    const queuedSeconds = past.filter((second) => second.queued >= QUEUED).length;
    // Ahead of the narrow link, the probe also sees what that will drop, so the rate is less level.
    const queues = isLevel ? queuedSeconds >= 2 : level >= ROUGHLY_LEVEL && queuedSeconds >= 3;
    // Both directions count in a file, so acknowledgements add a little.
    const ethernet = speed === 0 && ETHERNET_SPEEDS.find((one) => top >= 0.95 * one && top <= 1.06 * one);
    if (speed > 0 && bits >= FULL * speed && bits < 2 * speed) this.note(past.slice(-1), speed);
    else if (queues) this.note(past, 0);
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
