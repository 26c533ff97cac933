import { roomFor } from '../../capture/packet.ts';
import { Holdings } from './holdings.ts';

export const NO_BYTES = roomFor(0);

/** What a segment means, beyond its flags. */
export const Mark = {
  retransmitted: 1,
  /** It fills a gap so soon that it was only overtaken. */
  outOfOrder: 2,
  /** Data before it has not been seen. */
  afterGap: 4,
  /** It came while an earlier part is missing, or it is that part. */
  stalled: 8,
  duplicateAck: 16,
  /** With it, the receiver has run out of room. */
  fullWindow: 32,
  /** Its sender's first FIN. */
  closes: 64,
} as const;

/** The next `length` octets of one direction, of which the capture has `bytes[start .. end)`. */
export class Piece {
  /** It goes the way of the segment in hand. An acknowledgement can also free data that went the other way. */
  isOwn = true;
  bytes = NO_BYTES;
  start = 0;
  end = 0;
  length = 0;
  sequence = 0;
  /** When it could be read, and when the gap opened that held it up, if one did. */
  time = 0;
  since = 0;
}

/** What the TCP segment in hand did to its connection. The same object is refilled for each. */
export class Segment {
  /** In microseconds. */
  now = 0;
  /** The low bits of that, which the streams keep since a small integer needs no number on the heap. */
  tick = 0;
  marks = 0;
  /** The first `count` are the data that it made readable, in order. */
  readonly pieces: Piece[] = [new Piece()];
  count = 0;

  // How the time since its sender's last data was spent, in microseconds. All are 0 unless it brought data in order.
  /** The receiver had no room. */
  fullFor = 0;
  /** All was acknowledged, and there was room. */
  acknowledgedFor = 0;
  /** The sender had sent all it had. */
  drainedFor = 0;
  /** What the path puts between segments that were sent together. */
  spacing = 0;

  /** For what readers have had copied, and for what is kept whoever reads. */
  readonly holdings = new Holdings();
  readonly gaps = new Holdings();

  begin(now: number): void {
    this.now = now;
    this.tick = now & 0x3fffffff;
    this.marks = this.count = this.fullFor = this.acknowledgedFor = this.drainedFor = 0;
  }

  /** Microseconds from an earlier tick to this one. */
  since(tick: number): number {
    return (this.tick - tick) & 0x3fffffff;
  }

  nextPiece(): Piece {
    if (this.count === this.pieces.length) this.pieces.push(new Piece());
    return this.pieces[this.count++];
  }
}

/** Whoever reads a connection. Past its opening, octets that nobody will read are never copied. */
export interface Demand {
  /** How many of the next octets from the segment's sender it will pass over: `Infinity` once it needs no more. */
  unread(): number;
  /** Each direction's first octets tell the protocol and the site, so those are kept in any case. */
  readonly readsOpenings?: boolean;
}
