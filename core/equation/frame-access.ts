import { ABSENT, type Frame, SizeClass } from '../decode/frame.ts';
import type { Base } from './formula.ts';
import { PacketStatus } from './headers.ts';

const ipv4PayloadStart = ({ ipVersion, networkOffset, packet }: Frame): number =>
  ipVersion === 4 ? networkOffset + 4 * (packet.bytes[networkOffset] & 15) : ABSENT;

/** Where `base` is in `frame.packet.bytes`. */
export function startOf(base: Base, frame: Frame): number {
  if (base === 'network') return frame.networkOffset;
  if (base === 'frame') return frame.packet.start;
  return base === 'ipv4Payload' ? ipv4PayloadStart(frame) : base.dataOffset(frame);
}

/** The unsigned number in `size` octets, or `ABSENT` if the capture ends before they do. */
export function readNumber(frame: Frame, start: number, offset: number, size: number): number {
  const at = start + offset;
  if (start === ABSENT || at + size > frame.end) return ABSENT;
  const { view } = frame.packet;
  return size === 1 ? view.getUint8(at) : size === 2 ? view.getUint16(at) : view.getUint32(at);
}

export function statusOf(frame: Frame): number {
  const { sizeClass } = frame;
  const size =
    sizeClass === SizeClass.long ? PacketStatus.long : sizeClass === SizeClass.short ? PacketStatus.short : 0;
  return frame.corrupt ? size | PacketStatus.corrupt : size;
}
