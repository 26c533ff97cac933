// Cuts a TCP stream into messages as Wireshark does: a frame gets the messages that it completes, and nothing waits for
// a segment that was lost. The analysis' stream holds segments back until gaps fill, which would move fields to other frames.
import type { Cursor } from '../../decode/fields/cursor.ts';
import { Key, type Memory } from '../../decode/fields/memory.ts';
import { Measure, type Payload, type Tree } from '../../decode/fields/protocol.ts';

/** While its length is unknown, as with HTTP's headers. */
const LONGEST_UNMEASURED = 65_536;
const MOST_UNMEASURED_SEGMENTS = 512;
const LONGEST_KEPT = 262_144;
const MOST_GAPS = 16;
/** For all connections together. Beyond it, the messages that began first are given up. */
const MOST_HELD_OCTETS = 32 * 2 ** 20;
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

/** `octets` are those of this segment. The rest describes the message that a last part completes. */
export type Cut =
  | [piece: number, octets: number]
  | [piece: number, octets: number, length: number, framesBack: number, segments: number, kept: Uint8Array];

/** A message that has begun. */
class Unfinished {
  /** How much of it has come without a gap. */
  filled = 0;
  /** Stretches beyond a gap. */
  ahead: [from: number, to: number][] = [];
  segments = 0;
  isGivenUp = false;

  constructor(
    readonly sequence: number,
    readonly frame: number,
    /** `Measure.needsMore` until it is known. */
    public length: number,
    public kept: Uint8Array,
  ) {}

  add(offset: number, { bytes, position }: Cursor, octets: number): void {
    const room = Math.min(octets, this.kept.length - offset);
    if (room > 0) this.kept.set(bytes.subarray(position, position + room), offset);
    this.segments++;
    if (offset > this.filled) {
      if (this.ahead.length < MOST_GAPS) this.ahead.push([offset, offset + octets]);
      this.ahead.sort(([a], [b]) => a - b);
      return;
    }
    this.filled = Math.max(this.filled, offset + octets);
    for (const [from, to] of this.ahead) if (from <= this.filled) this.filled = Math.max(this.filled, to);
  }
}

class Holdings {
  private readonly held = new Map<Unfinished, number>();
  private octets = 0;

  hold(message: Unfinished): void {
    if (message.kept.length <= SMALL) return;
    this.release(message);
    this.held.set(message, message.kept.length);
    this.octets += message.kept.length;
    for (const oldest of this.held.keys()) {
      if (this.octets <= MOST_HELD_OCTETS) break;
      this.release(oldest);
      oldest.isGivenUp = true;
      oldest.kept = new Uint8Array();
    }
  }

  release(message: Unfinished): void {
    if (message.kept.length <= SMALL) return;
    this.octets -= this.held.get(message) ?? 0;
    this.held.delete(message);
  }
}

const HOLDINGS = new Key(() => new Holdings());
/** The server's and the client's. */
const UNFINISHED = new Key((): (Unfinished | undefined)[] => [undefined, undefined]);

function resize(message: Unfinished, size: number, memory: Memory): void {
  const { kept } = message;
  memory.get(HOLDINGS).release(message);
  message.kept = new Uint8Array(size);
  message.kept.set(kept.subarray(0, size));
  memory.get(HOLDINGS).hold(message);
}

const keptOf = (tree: Tree, bytes: Uint8Array, start: number, length: number): number =>
  Math.min(length, tree.keeps?.(bytes, start) ?? LONGEST_KEPT);

function forget(message: Unfinished, memory: Memory): undefined {
  memory.get(HOLDINGS).release(message);
  memory.conversation.get(UNFINISHED)[Number(memory.fromClient)] = undefined;
}

/** If the unread octets, which start at `sequence`, belong to a message that has begun, adds them to it. */
export function continueMessage(tree: Tree, sequence: number, cursor: Cursor, memory: Memory): Cut | undefined {
  const message = memory.conversation.get(UNFINISHED)[Number(memory.fromClient)];
  if (!message || message.isGivenUp) return undefined;
  const offset = (sequence - message.sequence) | 0;
  let octets = cursor.remaining;
  if (message.length !== Measure.needsMore) {
    if (offset < 0 || offset >= message.length) return undefined;
    octets = Math.min(octets, message.length - offset);
    message.add(offset, cursor, octets);
  } else {
    if (offset !== message.filled) return undefined;
    if (offset > LONGEST_UNMEASURED || message.segments > MOST_UNMEASURED_SEGMENTS) return forget(message, memory);
    resize(message, offset + octets, memory);
    message.add(offset, cursor, octets);
    const length = tree.measure?.(message.kept, 0, message.filled, cursor) ?? Measure.noMessage;
    if (length === Measure.needsMore) return [Piece.part, octets];
    if (length <= offset) return forget(message, memory);
    message.length = length;
    octets = Math.min(octets, length - offset);
    resize(message, keptOf(tree, message.kept, 0, length), memory);
  }
  if (message.filled < message.length) return [Piece.part, octets];
  forget(message, memory);
  return [Piece.last, octets, message.length, memory.frame - message.frame, message.segments, message.kept];
}

/** Takes the unread octets for the start of a message. */
export function startMessage(tree: Tree, sequence: number, { isLate }: Payload, cursor: Cursor, memory: Memory): Cut {
  const { bytes, position, end, remaining } = cursor;
  if (isLate) return [Piece.stray, remaining];
  const length = tree.measure?.(bytes, position, end, cursor) ?? remaining;
  if (length === Measure.noMessage) return [Piece.stray, remaining];
  if (length !== Measure.needsMore && length <= remaining) return [Piece.whole, length];
  if (end < cursor.wireEnd) return [Piece.whole, remaining];
  const unfinished = memory.conversation.get(UNFINISHED);
  const earlier = unfinished[Number(memory.fromClient)];
  if (earlier) forget(earlier, memory);
  const size = length === Measure.needsMore ? remaining : keptOf(tree, bytes, position, length);
  const message = new Unfinished(sequence, memory.frame, length, new Uint8Array(size));
  memory.get(HOLDINGS).hold(message);
  message.add(0, cursor, remaining);
  unfinished[Number(memory.fromClient)] = message;
  return [Piece.part, remaining];
}
