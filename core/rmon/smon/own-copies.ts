import { crc32 } from 'node:zlib';

/** A copy is remembered for between once and twice this long. */
const MEMORY_MS = 2000;
const MAX_REMEMBERED = 200_000;
/** No frame is captured, copied and captured again in less. */
const SHORTEST_TRIP_MS = 0.2;
/** A network card pads shorter frames with zeros. */
const padded = new Uint8Array(60);

/** What one interface has shown of a frame that was copied. */
export interface Sightings {
  /** The frame was first seen here, so the same bytes may be its sender's repeat. */
  readonly isOrigin: boolean;
  /** How many of the copies may have come back here. */
  explained: number;
  /** How many times in a row it has come again, the number at which it is next tried, and when that run began and ended. */
  laps: number;
  trialAt: number;
  firstLap: number;
  lastLap: number;
}

export interface Sent {
  copies: number;
  /** By the capture's clock, the first copy left no earlier than this. */
  readonly leftAfter: number;
  /** By ifIndex. */
  readonly seen: Map<number, Sightings>;
}

/** 53 bits of a frame's content. */
export function fingerprint(frame: Uint8Array): number {
  if (frame.length < padded.length) {
    padded.fill(0).set(frame);
    frame = padded;
  }
  return crc32(frame) * 2 ** 21 + (crc32(frame.subarray(frame.length >> 1)) >>> 11);
}

/** The frames that were copied lately, by their fingerprints. Capture times are never compared with the time of day. */
export class OwnCopies {
  private recent = new Map<number, Sent>();
  private older = new Map<number, Sent>();
  private turnedOver = -Infinity;
  /** The capture's clock is at least this far ahead of the steady one: no frame is read before it is captured. */
  private lead = -Infinity;

  /** What is known of a frame that was captured at `captured` and is read at `now`, both in milliseconds. */
  find(print: number, captured: number, now: number): Sent {
    if (now - this.turnedOver > MEMORY_MS || this.recent.size >= MAX_REMEMBERED) {
      this.older = now - this.turnedOver > 2 * MEMORY_MS ? new Map() : this.recent;
      this.recent = new Map();
      this.turnedOver = now;
      this.lead = -Infinity;
    }
    this.lead = Math.max(this.lead, captured - now);
    const sent = this.recent.get(print) ??
      this.older.get(print) ?? {
        copies: 0,
        leftAfter: Math.max(captured + SHORTEST_TRIP_MS, now + this.lead),
        seen: new Map(),
      };
    this.recent.set(print, sent);
    return sent;
  }
}
