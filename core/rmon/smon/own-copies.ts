import { crc32 } from 'node:zlib';
import { MAX_SEND_WAIT_MS } from '../../capture/helper/protocol.ts';

const TRANSIT_MS = 100;
/** For how many milliseconds a frame with a copy's bytes is taken for that copy. */
export const ECHO_WINDOW = MAX_SEND_WAIT_MS + TRANSIT_MS;
/** A network card pads shorter frames with zeros. */
const padded = new Uint8Array(60);

interface Sent {
  readonly first: number;
  last: number;
  copies: number;
  /** How many of them each interface has shown, by ifIndex. */
  readonly seen: Map<number, number>;
}

/** 53 bits of a frame's content. */
export function fingerprint(frame: Uint8Array): number {
  if (frame.length < padded.length) {
    padded.fill(0).set(frame);
    frame = padded;
  }
  return crc32(frame) * 2 ** 21 + (crc32(frame.subarray(frame.length >> 1)) >>> 11);
}

/**
 * The frames that were sent lately, to know them again when they leave by a captured interface or a cable brings them
 * back. Each copy explains at most one frame on each interface, so a sender's own repeats still get through.
 */
export class OwnCopies {
  private recent = new Map<number, Sent>();
  private older = new Map<number, Sent>();
  private turnedOver = -Infinity;

  /** Times are in milliseconds since 1970. */
  remember(print: number, now: number): void {
    // Captured frames can wait a while to be read, so an entry outlives its window.
    if (Math.abs(now - this.turnedOver) > 2 * ECHO_WINDOW) {
      [this.older, this.recent, this.turnedOver] = [this.recent, new Map(), now];
    }
    const known = this.find(print);
    const sent =
      known && now - known.last <= ECHO_WINDOW ? known : { first: now, last: now, copies: 0, seen: new Map() };
    sent.last = now;
    sent.copies += 1;
    this.recent.set(print, sent);
  }

  /** Whether a frame that was captured on an interface at `time` is one of the copies. */
  explain(print: number, ifIndex: number, time: number): boolean {
    const sent = this.find(print);
    if (!sent || time < sent.first || time > sent.last + ECHO_WINDOW) return false;
    const seen = sent.seen.get(ifIndex) ?? 0;
    if (seen >= sent.copies) return false;
    sent.seen.set(ifIndex, seen + 1);
    return true;
  }

  private find(print: number): Sent | undefined {
    return this.recent.get(print) ?? this.older.get(print);
  }
}
