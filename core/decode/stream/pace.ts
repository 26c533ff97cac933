import { Mark, type Segment } from './segment.ts';

const NEVER = -1;
/** A shorter segment means that the sender had no more to send. */
const FULL_SEGMENT = 1200;
const ROOM_FOR_OPTIONS = 40;
const ANY_WINDOW = 2 ** 30 - 1;
/** A longer span of ticks is a time stamp that went backwards. */
const LONGEST_SPAN = 2 ** 29;

/** What the latest segment said of the data behind it. */
const Supply = { unknown: 0, more: 1, pushed: 2, drained: 3 } as const;

function spanSince(segment: Segment, tick: number): number {
  const span = tick === NEVER ? 0 : segment.since(tick);
  return span < LONGEST_SPAN ? span : 0;
}

/** Who holds one direction of a connection back: its sender, its receiver, or neither. */
export class Pace {
  /** One past the highest octet sent. Sequence numbers are signed 32-bit integers, compared by difference. */
  highest = 0;
  /** The receiver's latest acknowledgement, and its window, which is `NEVER` before the first. */
  acknowledged = 0;
  window = NEVER;
  /** By how many bits the receiver's windows are scaled. */
  windowShift = 0;
  segmentSize = FULL_SEGMENT;
  /** When the last segment passed that came in order. */
  protected advancedAt = NEVER;

  /** A wider window is never taken for full: half of the widest, and any width once it has been shut. */
  private narrow = 0;
  private supply: number = Supply.unknown;
  private spacing = 0;
  private acknowledgedAt = NEVER;
  private fullAt = NEVER;
  private fullFor = 0;
  private widest = 0;
  /** The shift in the receiver's SYN. Windows are compared with data only once both SYNs have told theirs. */
  offeredShift = 0;
  isScaleKnown = false;

  reset(): void {
    this.window = this.advancedAt = this.fullAt = NEVER;
    this.windowShift = this.offeredShift = this.widest = this.narrow = this.spacing = 0;
    this.isScaleKnown = false;
    this.segmentSize = FULL_SEGMENT;
    this.disturb();
  }

  /** The receiver has all before `acknowledged`, and room for `window` octets from there. */
  protected offer(segment: Segment, acknowledged: number, window: number): void {
    if (((acknowledged - this.acknowledged) | 0) < 0 && this.window !== NEVER) return;
    this.acknowledged = acknowledged;
    this.window = window;
    if (window > this.widest) this.widen(window);
    if ((window <= this.narrow || this.fullAt !== NEVER) && this.judgeRoom(segment)) return;
    const isIdle = this.supply >= Supply.pushed && ((acknowledged - this.highest) | 0) >= 0;
    if (isIdle && this.acknowledgedAt === NEVER) this.acknowledgedAt = segment.tick;
  }

  /** Takes data that came in order, and tells the segment how the time before it was spent. */
  protected advance(segment: Segment, length: number, isPushed: boolean): void {
    const gap = spanSince(segment, this.advancedAt);
    const fullFor = (segment.fullFor = this.fullFor + spanSince(segment, this.fullAt));
    if (fullFor === 0 && this.supply === Supply.more) this.spacing = gap;
    if (fullFor === 0 && this.supply === Supply.drained) segment.drainedFor = gap;
    segment.acknowledgedFor = spanSince(segment, this.acknowledgedAt);
    segment.spacing = this.spacing;

    const { segmentSize } = this;
    const isShort = length < FULL_SEGMENT && length < segmentSize - ROOM_FOR_OPTIONS;
    // A segment that follows a pause waits for its acknowledgement only because receivers delay that.
    const isLone = isPushed && length <= segmentSize && this.acknowledgedAt !== NEVER;
    this.supply = isShort || isLone ? Supply.drained : isPushed ? Supply.pushed : Supply.more;
    this.highest = (this.highest + length) | 0;
    this.advancedAt = segment.tick;
    this.acknowledgedAt = this.fullAt = NEVER;
    this.fullFor = 0;
    if (this.window <= this.narrow && this.isFull) this.fill(segment);
  }

  /** A wait for lost data is the network's doing. */
  protected disturb(): void {
    this.supply = Supply.unknown;
    this.acknowledgedAt = NEVER;
    this.fullFor = 0;
  }

  private widen(window: number): void {
    this.widest = window;
    this.narrow = Math.max(this.narrow, window >> 1);
  }

  /** Returns whether the new window leaves the sender no room. */
  private judgeRoom(segment: Segment): boolean {
    if (this.window === 0) this.narrow = ANY_WINDOW;
    const isFull = this.window <= this.narrow && this.isFull;
    if (isFull) this.fill(segment);
    else {
      this.fullFor += spanSince(segment, this.fullAt);
      this.fullAt = NEVER;
    }
    return isFull;
  }

  /** Of a narrow window. One that is used up at its full width only shows a long path. */
  private get isFull(): boolean {
    const { window } = this;
    if (window <= 0) return window === 0;
    const room = window - ((this.highest - this.acknowledged) | 0);
    return room < Math.min(this.segmentSize, this.widest >> 1) && this.isScaleKnown;
  }

  private fill(segment: Segment): void {
    this.acknowledgedAt = NEVER;
    if (this.fullAt !== NEVER) return;
    this.fullAt = segment.tick;
    segment.marks |= Mark.fullWindow;
  }
}
