// Cuts a TCP connection into messages as Wireshark does: a frame gets the messages that it completes, and none waits for
// a segment that an earlier one lacks. So each unfinished message has a stream of its own, which puts it in order.
import type { Cursor } from '../../decode/fields/cursor.ts';
import { Key, type Memory } from '../../decode/fields/memory.ts';
import { Measure, type Tree } from '../../decode/fields/protocol.ts';
import { Frame } from '../../decode/frame.ts';
import type { Holder } from '../../decode/stream/holdings.ts';
import { type Demand, NO_BYTES, type Segment } from '../../decode/stream/segment.ts';
import { Stream } from '../../decode/stream/stream.ts';

/** While its length is unknown, as with HTTP's headers. */
const LONGEST_UNMEASURED = 65_536;
const MOST_UNMEASURED_SEGMENTS = 512;
const LONGEST_KEPT = 262_144;
/** A message that keeps no more than this costs about as much as its connection does, and is not counted. */
const SMALL = 64;

export const Piece = {
  /** A message that lies in this segment. */
  whole: 0,
  /** Part of one that another frame completes. */
  part: 1,
  /** The part that completes one. */
  last: 2,
  /** Octets that start no message. */
  stray: 3,
} as const;

type Start = [choice: number, phase: number, piece: number, octets: number];
/** `octets` are those of this segment. The rest describes the message that a last part completes. */
export type Cut = Start | [...Start, length: number, framesBack: number, segments: number, kept: Uint8Array];

export const cutOf = ({ state }: Memory, piece: number, octets: number): Cut => [
  state.choice,
  state.phase,
  piece,
  octets,
];

/** Where a stream is to find its data. */
const carrier = new Frame();

/** A message that has begun. */
class Unfinished implements Holder, Demand {
  /** How much of it has come without a gap. */
  filled = 0;
  segments = 0;
  kept = NO_BYTES;
  isGivenUp = false;
  private readonly stream = new Stream();

  constructor(
    private readonly segment: Segment,
    readonly sequence: number,
    readonly frame: number,
    /** `Measure.needsMore` until it is known. */
    public length: number,
  ) {
    this.stream.startAt(sequence);
  }

  unread(): number {
    return this.filled < this.kept.length ? 0 : Infinity;
  }

  add(sequence: number, { bytes, position }: Cursor, octets: number): void {
    const { segment } = this;
    carrier.packet.bytes = bytes;
    carrier.payloadOffset = position;
    carrier.payloadEnd = position + (carrier.payloadLength = octets);
    segment.begin(0);
    this.stream.reorder(segment, carrier, sequence, this);
    this.segments++;
    for (let i = 0; i < segment.count; i++) {
      const { bytes, start, end, length } = segment.pieces[i];
      const room = Math.min(length, this.kept.length - this.filled);
      if (room > end - start) return this.abandon();
      if (room > 0) this.kept.set(bytes.subarray(start, start + room), this.filled);
      this.filled += length;
    }
  }

  resize(size: number): void {
    const { kept } = this;
    this.release();
    this.kept = new Uint8Array(size);
    if (kept.length > 0) this.kept.set(kept.subarray(0, size));
    if (size > SMALL) this.segment.holdings.charge(this, size);
  }

  abandon(): void {
    this.release();
    if (this.stream.hasGap) this.stream.abandon();
    this.isGivenUp = true;
    this.kept = NO_BYTES;
  }

  private release(): void {
    if (this.kept.length > SMALL) this.segment.holdings.release(this);
  }
}

/** The server's and the client's. */
const UNFINISHED = new Key((): (Unfinished | undefined)[] => [undefined, undefined]);

const keptOf = (tree: Tree, bytes: Uint8Array, start: number, length: number): number =>
  Math.min(length, tree.keeps?.(bytes, start) ?? LONGEST_KEPT);

function replace(memory: Memory, message?: Unfinished): undefined {
  const both = memory.state.get(UNFINISHED);
  const side = memory.flow.fromClient ? 1 : 0;
  both[side]?.abandon();
  both[side] = message;
}

/** If the unread octets, which start at `sequence`, belong to a message that has begun, adds them to it. */
export function continueMessage(tree: Tree, sequence: number, cursor: Cursor, memory: Memory): Cut | undefined {
  const message = memory.state.get(UNFINISHED)[memory.flow.fromClient ? 1 : 0];
  if (!message || message.isGivenUp) return undefined;
  const offset = (sequence - message.sequence) | 0;
  let octets = cursor.remaining;
  if (message.length !== Measure.needsMore) {
    if (offset < 0 || offset >= message.length) return undefined;
    octets = Math.min(octets, message.length - offset);
    message.add(sequence, cursor, octets);
  } else {
    if (offset !== message.filled) return undefined;
    if (offset > LONGEST_UNMEASURED || message.segments > MOST_UNMEASURED_SEGMENTS) return replace(memory);
    message.resize(offset + octets);
    message.add(sequence, cursor, octets);
    const length = tree.measure?.(message.kept, 0, message.filled, cursor) ?? Measure.noMessage;
    if (length === Measure.needsMore) return cutOf(memory, Piece.part, octets);
    if (length <= offset) return replace(memory);
    message.length = length;
    octets = Math.min(octets, length - offset);
    message.resize(keptOf(tree, message.kept, 0, length));
  }
  const { filled, length, frame, segments, kept } = message;
  if (filled < length) return cutOf(memory, Piece.part, octets);
  replace(memory);
  const { choice, phase } = memory.state;
  return [choice, phase, Piece.last, octets, length, memory.frame - frame, segments, kept];
}

/** Takes the unread octets for the start of a message. */
export function startMessage(tree: Tree, sequence: number, cursor: Cursor, memory: Memory): Cut {
  const { bytes, position, end, remaining } = cursor;
  const length = tree.measure?.(bytes, position, end, cursor) ?? remaining;
  if (length === Measure.noMessage) return cutOf(memory, Piece.stray, remaining);
  if (length !== Measure.needsMore && length <= remaining) return cutOf(memory, Piece.whole, length);
  if (end < cursor.wireEnd) return cutOf(memory, Piece.whole, remaining);
  const message = new Unfinished(memory.flow.segment, sequence, memory.frame, length);
  replace(memory, message);
  message.resize(length === Measure.needsMore ? remaining : keptOf(tree, bytes, position, length));
  message.add(sequence, cursor, remaining);
  return cutOf(memory, Piece.part, remaining);
}
