import { ABSENT, type Frame, TcpFlag } from '../frame.ts';
import { type Demand, Mark, type Segment } from './segment.ts';
import type { Stream } from './stream.ts';

const HEADER = 20;
const Option = { end: 0, noOperation: 1, segmentSize: 2, windowScale: 3, selectiveAck: 5 } as const;
const MAX_SHIFT = 14;
const NO_SCALING = -1;
const CONTROL = TcpFlag.syn | TcpFlag.fin | TcpFlag.rst;

export const sequenceOf = (frame: Frame): number => frame.packet.view.getInt32(frame.transportOffset + 4);
export const acknowledgementOf = (frame: Frame): number => frame.packet.view.getInt32(frame.transportOffset + 8);

/** Where the frame's option of that kind starts, if the capture has `length` octets of it. */
function optionAt(
  { packet: { bytes }, transportOffset, payloadOffset, end }: Frame,
  kind: number,
  length: number,
): number {
  const stop = Math.min(payloadOffset, end);
  for (let at = transportOffset + HEADER; at + length <= stop && bytes[at] !== Option.end;) {
    if (bytes[at] === kind) return at;
    at += bytes[at] === Option.noOperation ? 1 : Math.max(2, bytes[at + 1]);
  }
  return ABSENT;
}

/** Whether its sender says that the octet at `sequence` came twice (RFC 2883). */
export function reportsDuplicate(frame: Frame, sequence: number): boolean {
  const at = optionAt(frame, Option.selectiveAck, 10);
  if (at === ABSENT) return false;
  const [left, right] = [frame.packet.view.getInt32(at + 2), frame.packet.view.getInt32(at + 6)];
  return ((acknowledgementOf(frame) - right) | 0) >= 0 && (sequence - left) >>> 0 < (right - left) >>> 0;
}

/** A SYN's options say how its sender receives. */
function readOptions(frame: Frame, received: Stream): void {
  const { view } = frame.packet;
  const scale = optionAt(frame, Option.windowScale, 3);
  const size = optionAt(frame, Option.segmentSize, 4);
  received.offeredShift = scale === ABSENT ? NO_SCALING : Math.min(view.getUint8(scale + 2), MAX_SHIFT);
  if (size !== ABSENT) received.segmentSize = view.getUint16(size + 2);
}

function synchronize(segment: Segment, frame: Frame, own: Stream, other: Stream, first: number): void {
  const isReply = (frame.tcpFlags & TcpFlag.ack) !== 0;
  if (own.opened && own.first === first) {
    if (!own.isEcho(segment)) segment.marks |= Mark.retransmitted;
    return own.open(segment);
  }
  if (isReply && own.started && own.next !== own.first) return;
  if (!isReply) {
    own.reset();
    other.reset();
  }
  own.startAt(first);
  own.open(segment);
  readOptions(frame, other);
  const isKnown = (own.isScaleKnown = other.isScaleKnown = other.opened && frame.payloadOffset <= frame.end);
  if (other.opened && Math.min(own.offeredShift, other.offeredShift) === NO_SCALING)
    own.offeredShift = other.offeredShift = 0;
  own.windowShift = isKnown ? own.offeredShift : 0;
  other.windowShift = isKnown ? other.offeredShift : 0;
}

/** `isBare` is for a segment that does nothing else. */
function acknowledge(segment: Segment, frame: Frame, other: Stream, isBare: boolean): void {
  const acknowledged = acknowledgementOf(frame);
  const window = frame.packet.view.getUint16(frame.transportOffset + 14) << other.windowShift;
  const isRepeat = isBare && acknowledged === other.acknowledged && window === other.window && window !== 0;
  if (isRepeat && ((other.highest - acknowledged) | 0) > 0 && other.started) segment.marks |= Mark.duplicateAck;
  other.acknowledge(segment, acknowledged, window);
}

function followControl(segment: Segment, frame: Frame, own: Stream, other: Stream, demand: Demand): void {
  const { tcpFlags: flags } = frame;
  let sequence = sequenceOf(frame);
  if ((flags & TcpFlag.syn) !== 0) synchronize(segment, frame, own, other, (sequence = (sequence + 1) | 0));
  else if ((flags & TcpFlag.rst) !== 0) return;
  else if ((flags & TcpFlag.ack) !== 0) acknowledge(segment, frame, other, false);

  const closes = (flags & TcpFlag.fin) !== 0 && !own.finSeen;
  if (closes) {
    own.finSeen = true;
    segment.marks |= Mark.closes;
  }
  // An empty stretch after a gap stands for the FIN, so that the close waits for the missing data.
  if (frame.payloadLength > 0 || (closes && own.started && ((sequence - own.next) | 0) > 0))
    own.take(segment, frame, sequence, demand);
}

/**
 * Follows a frame whose TCP header is whole. `own` is its sender's stream, and the result is in `segment`, which has
 * been begun for it.
 */
export function followTcp(segment: Segment, frame: Frame, own: Stream, other: Stream, demand: Demand): void {
  if ((frame.tcpFlags & (CONTROL | TcpFlag.ack)) !== TcpFlag.ack)
    return followControl(segment, frame, own, other, demand);
  acknowledge(segment, frame, other, frame.payloadLength === 0);
  if (frame.payloadLength > 0) own.take(segment, frame, sequenceOf(frame), demand);
}
