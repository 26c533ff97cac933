import { MIRRORED } from '../transaction.ts';
import type { TcpContext } from './dialogue.ts';

const MAX_EARLY_SEGMENTS = 128;
/** What the bookkeeping for one early segment is reckoned to take. */
const SEGMENT_OVERHEAD = 320;
/** A gap that is filled within this many microseconds was reordering, not loss. */
const REORDERING = 3000;
/** A jump in the sequence numbers that no window explains. */
const IMPLAUSIBLE = 1 << 26;
const NO_BYTES = new Uint8Array(0);

/** Data that arrived ahead of a gap. */
interface EarlySegment {
  readonly sequence: number;
  length: number;
  /** Empty where nobody will read them. */
  readonly bytes: Uint8Array;
  time: number;
}

export interface StreamReceiver {
  readonly context: TcpContext;
  /** The next `length` octets, of which the capture has `bytes[start .. end)`. */
  deliver(fromClient: boolean, bytes: Uint8Array, start: number, end: number, length: number): void;
  /** How many of the next octets will be passed over unread. */
  unread(fromClient: boolean): number;
  /** Data came while an earlier part is missing, or the missing part came. */
  stalled(fromClient: boolean): void;
  retransmitted(fromClient: boolean): void;
  charge(octets: number): void;
}

/** Puts one direction of a connection in order. Sequence numbers are signed 32-bit integers, compared by difference. */
export class Stream {
  started = false;
  /** The first octet that has not been delivered. */
  next = 0;
  /** Sorted by sequence number; absent when there is no gap. */
  early: EarlySegment[] | undefined = undefined;
  /** When the gap opened. */
  gapAt = 0;
  finSeen = false;
  /** When the last segment passed that came in order. */
  private advancedAt = 0;

  constructor(
    private readonly receiver: StreamReceiver,
    private readonly fromClient: boolean,
  ) {}

  reset(): void {
    this.started = this.finSeen = false;
    this.early = undefined;
  }

  startAt(sequence: number): void {
    this.started = true;
    this.next = sequence;
  }

  /** Takes the data of the segment in hand. */
  accept(sequence: number, length: number): void {
    if (!this.started) this.startAt(sequence);
    if (sequence !== this.next || this.early !== undefined) return this.reorder(sequence, length);
    const { frame, ledger } = this.receiver.context;
    this.advancedAt = ledger.now;
    this.receiver.deliver(this.fromClient, frame.packet.bytes, frame.payloadOffset, frame.payloadEnd, length);
    this.next = (sequence + length) | 0;
  }

  /** The other end has everything before `sequence`, so a gap before it is the capture's and will never be filled. */
  acknowledged(sequence: number): void {
    while (this.early !== undefined && ((sequence - this.early[0].sequence) | 0) >= 0) this.skipGap(this.early[0]);
  }

  private reorder(sequence: number, length: number): void {
    const { receiver, fromClient } = this;
    const { frame, ledger } = receiver.context;
    const ahead = (sequence - this.next) | 0;
    if (Math.abs(ahead) > IMPLAUSIBLE) {
      if (this.early === undefined) this.startAt((sequence + length) | 0);
      return;
    }
    if (ahead + length <= 0) {
      const keepAlive = length === 1 && ahead === -1;
      const mirrored = ahead + length === 0 && ledger.now - this.advancedAt < MIRRORED;
      if (!keepAlive && !mirrored) receiver.retransmitted(fromClient);
      return;
    }
    const { early } = this;
    const latest = early?.[early.length - 1];
    if (latest !== undefined && ((latest.sequence + latest.length - sequence) | 0) > 0) {
      const repeated = early?.some((held) => (sequence - held.sequence) >>> 0 < held.length - length + 1) === true;
      if (repeated || ledger.now - this.gapAt > REORDERING) receiver.retransmitted(fromClient);
      if (repeated) return;
    } else if (ahead < 0) receiver.retransmitted(fromClient);

    if (ahead > 0 || early !== undefined) receiver.stalled(fromClient);
    if (ahead > 0) return this.hold(sequence, length, ahead);
    this.deliverFrom(sequence, frame.packet.bytes, frame.payloadOffset, frame.payloadEnd, length);
    this.drain(false);
  }

  private hold(sequence: number, length: number, ahead: number): void {
    const { frame, ledger } = this.receiver.context;
    if (this.early === undefined) this.gapAt = ledger.now;
    const early = (this.early ??= []);
    let place = early.length;
    while (place > 0 && ((early[place - 1].sequence - sequence) | 0) > 0) place--;
    const unread = this.receiver.unread(this.fromClient) >= ahead + length;
    const before = place > 0 ? early[place - 1] : undefined;
    if (unread && before !== undefined && ((before.sequence + before.length) | 0) === sequence) {
      before.length += length;
      before.time = ledger.now;
      return;
    }
    const bytes = unread
      ? NO_BYTES
      : new Uint8Array(frame.packet.bytes.subarray(frame.payloadOffset, frame.payloadEnd));
    early.splice(place, 0, { sequence, length, bytes, time: ledger.now });
    this.receiver.charge(bytes.length + SEGMENT_OVERHEAD);
    if (early.length > MAX_EARLY_SEGMENTS || early[early.length - 1].length > IMPLAUSIBLE / 2) this.skipGap(early[0]);
  }

  private skipGap(first: EarlySegment): void {
    const { ledger } = this.receiver.context;
    const { now } = ledger;
    ledger.now = first.time;
    this.deliverFrom(this.next, NO_BYTES, 0, 0, (first.sequence - this.next) | 0);
    this.drain(true);
    ledger.now = now;
  }

  /** Data behind a lost segment reached the application just now; data behind a gap in the capture, when it passed. */
  private drain(atOwnTimes: boolean): void {
    const { ledger } = this.receiver.context;
    while (this.early !== undefined && ((this.early[0].sequence - this.next) | 0) <= 0) {
      const { early } = this;
      const { sequence, bytes, length, time } = early[0];
      if (atOwnTimes) ledger.now = time;
      this.receiver.charge(-bytes.length - SEGMENT_OVERHEAD);
      this.deliverFrom(sequence, bytes, 0, bytes.length, length);
      early.shift();
      if (early.length === 0) this.early = undefined;
    }
  }

  /** Delivers the part of a segment that is new. */
  private deliverFrom(sequence: number, bytes: Uint8Array, start: number, end: number, length: number): void {
    const known = (this.next - sequence) | 0;
    if (known >= length) return;
    this.receiver.deliver(this.fromClient, bytes, Math.min(start + known, end), end, length - known);
    this.next = (sequence + length) | 0;
  }
}
