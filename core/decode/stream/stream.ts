import { copyOfOctets } from '../../capture/packet.ts';
import { type Frame, TcpFlag } from '../frame.ts';
import { Backlog } from './backlog.ts';
import type { Holder } from './holdings.ts';
import { Pace } from './pace.ts';
import { type Demand, Mark, NO_BYTES, type Segment } from './segment.ts';

/** A repeat within this many microseconds is the capture's, as when a mirror port sees a frame come in and go out. */
export const MIRRORED = 500;
export const LONGEST_OPENING = 16_384;
const MOST_GAPS = 128;
/** Where the capture has no acknowledgements, nothing else tells that a gap is its own. */
const MOST_UNACKNOWLEDGED = 128;
/** A gap that is filled within this many microseconds was reordering, not loss. */
const REORDERING = 3000;
/** A jump in the sequence numbers that no window explains. */
const IMPLAUSIBLE = 1 << 26;

/** Puts one direction of a TCP connection in order. */
export class Stream extends Pace implements Holder {
  started = false;
  /** Its SYN was seen, and `first` follows that. */
  opened = false;
  first = 0;
  /** The first octet that has not been delivered. */
  next = 0;
  finSeen = false;
  /** It had to drop data that it held. */
  gaveWay = false;
  /** Absent when there is no gap. */
  private early: Backlog | undefined = undefined;
  /** The first of the longest segments that came in order. */
  private longest = 0;
  private longestAt = 0;

  get hasGap(): boolean {
    return this.early !== undefined;
  }

  override reset(): void {
    super.reset();
    if (this.early !== undefined) this.abandon();
    this.started = this.opened = this.finSeen = this.gaveWay = false;
    this.longest = 0;
  }

  abandon(): void {
    this.early?.release();
    this.early = undefined;
    this.gaveWay = true;
  }

  startAt(sequence: number): void {
    this.started = true;
    this.first = this.next = this.highest = sequence;
  }

  isInOpening(sequence: number): boolean {
    return (sequence - this.first) >>> 0 < LONGEST_OPENING;
  }

  /** Whether a segment of at least this length is known to have reached the receiver. */
  hasCarried(length: number): boolean {
    return this.longest >= length && this.window >= 0 && ((this.acknowledged - this.longestAt) | 0) >= length;
  }

  /** Takes its SYN. */
  open(segment: Segment): void {
    this.opened = true;
    if (this.next === this.first) this.advancedAt = segment.tick;
  }

  /** Whether a repeat of its latest segment is the capture's own. */
  isEcho(segment: Segment): boolean {
    return segment.since(this.advancedAt) < MIRRORED;
  }

  /** Takes the frame's data, which is nearly always just the next. */
  take(segment: Segment, frame: Frame, sequence: number, demand: Demand): void {
    if (!this.started) this.startAt(sequence);
    if (sequence !== this.next || this.early !== undefined) return this.reorder(segment, frame, sequence, demand);
    const length = frame.payloadLength;
    if (length > this.longest) {
      this.longest = length;
      this.longestAt = sequence;
    }
    this.highest = sequence;
    this.next = (sequence + length) | 0;
    this.advance(segment, length, (frame.tcpFlags & TcpFlag.psh) !== 0);
    const piece = segment.nextPiece();
    const { bytes } = frame.packet;
    if (piece.bytes !== bytes) piece.bytes = bytes;
    piece.isOwn = true;
    piece.end = frame.payloadEnd;
    piece.start = Math.min(frame.payloadOffset, piece.end);
    piece.length = length;
    piece.sequence = sequence;
    piece.time = piece.since = segment.now;
  }

  /** Takes data that may be out of order. */
  reorder(segment: Segment, frame: Frame, sequence: number, demand: Demand): void {
    const { payloadLength: length, payloadOffset: start, payloadEnd: end } = frame;
    const ahead = (sequence - this.next) | 0;
    if (Math.abs(ahead) > IMPLAUSIBLE) {
      if (this.early === undefined) this.next = this.highest = (sequence + length) | 0;
      return;
    }
    if (ahead + length <= 0) {
      const keepAlive = length === 1 && ahead === -1;
      if (keepAlive || (ahead + length === 0 && this.isEcho(segment))) return;
      segment.marks |= Mark.retransmitted;
      return this.disturb();
    }
    this.disturb();
    const { early } = this;
    const beyond = (sequence - this.highest) | 0;
    if (beyond > 0) segment.marks |= Mark.afterGap;
    else if (beyond < 0) {
      const repeated = early?.has(sequence, length) === true;
      const isLate = early === undefined || repeated || segment.now - early.since > REORDERING;
      segment.marks |= isLate ? Mark.retransmitted : Mark.outOfOrder;
      if (repeated) return;
    }
    if (beyond + length > 0) this.highest = (sequence + length) | 0;
    if (ahead > 0 || early !== undefined) segment.marks |= Mark.stalled;
    if (ahead > 0) return this.hold(segment, frame, sequence, demand);
    this.deliver(segment, true, sequence, frame.packet.bytes, start, end, length, segment.now);
    this.drain(segment, true, false);
  }

  /** Takes the other end's acknowledgement. A gap before it is the capture's, and will never be filled. */
  acknowledge(segment: Segment, acknowledged: number, window: number): void {
    if (this.early !== undefined) this.skipGapsBefore(segment, acknowledged);
    this.offer(segment, acknowledged, window);
  }

  /** Gives up on every gap. */
  flush(segment: Segment): void {
    while (this.early !== undefined) this.skipGap(segment, true, this.early);
  }

  private skipGapsBefore(segment: Segment, acknowledged: number): void {
    while (this.early !== undefined && ((acknowledged - this.early.runs[0].sequence) | 0) >= 0)
      this.skipGap(segment, false, this.early);
  }

  private hold(segment: Segment, frame: Frame, sequence: number, demand: Demand): void {
    const { payloadLength: length, payloadOffset: start, payloadEnd: end } = frame;
    const early = (this.early ??= new Backlog(this, segment));
    const time = segment.now;
    early.add(sequence, length, time);
    const isOfOpening = demand.readsOpenings === true && this.isInOpening(sequence);
    if (end > start && early.takesCopies && (isOfOpening || demand.unread() < ((sequence - this.next) | 0) + length)) {
      const bytes = copyOfOctets(frame.packet.bytes, start, end);
      early.addCopy({ sequence, length, time, bytes, isOfOpening });
    }
    const { runs, segments } = early;
    const isUnheard = this.window < 0 && segments > MOST_UNACKNOWLEDGED;
    if (isUnheard || runs.length > MOST_GAPS || runs[runs.length - 1].length > IMPLAUSIBLE / 2)
      this.skipGap(segment, true, early);
  }

  private skipGap(segment: Segment, isOwn: boolean, { runs: [run], copies }: Backlog): void {
    this.skipTo(segment, isOwn, run.sequence, copies[0]?.sequence === run.sequence ? copies[0].time : run.time);
    this.drain(segment, isOwn, true);
  }

  private skipTo(segment: Segment, isOwn: boolean, sequence: number, time: number): void {
    this.deliver(segment, isOwn, this.next, NO_BYTES, 0, 0, (sequence - this.next) | 0, time);
  }

  /** Data behind a lost segment reached the application just now; data behind a gap in the capture, when it passed. */
  private drain(segment: Segment, isOwn: boolean, atOwnTimes: boolean): void {
    while (this.early !== undefined && ((this.early.runs[0].sequence - this.next) | 0) <= 0) {
      const { early } = this;
      const run = early.takeRun();
      for (let copy = early.takeCopy(run); copy !== undefined; copy = early.takeCopy(run)) {
        const { sequence, bytes, length } = copy;
        const time = atOwnTimes ? copy.time : segment.now;
        this.skipTo(segment, isOwn, sequence, time);
        this.deliver(segment, isOwn, sequence, bytes, 0, bytes.length, length, time);
      }
      this.skipTo(segment, isOwn, (run.sequence + run.length) | 0, atOwnTimes ? run.time : segment.now);
      if (early.runs.length === 0) this.early = undefined;
    }
  }

  /** Delivers the part that is new. */
  private deliver(
    segment: Segment,
    isOwn: boolean,
    sequence: number,
    bytes: Uint8Array,
    start: number,
    end: number,
    length: number,
    time: number,
  ): void {
    const known = (this.next - sequence) | 0;
    if (known >= length) return;
    const piece = segment.nextPiece();
    piece.isOwn = isOwn;
    if (piece.bytes !== bytes) piece.bytes = bytes;
    piece.start = Math.min(start + known, end);
    piece.end = end;
    piece.length = length - known;
    piece.sequence = this.next;
    piece.time = time;
    piece.since = this.early === undefined ? time : Math.min(time, this.early.since);
    this.next = (sequence + length) | 0;
  }
}
