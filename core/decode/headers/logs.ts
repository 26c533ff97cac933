// The headers that packet filters put before what they log.
import { ABSENT, EtherType, type Frame } from '../frame.ts';
import { decodeFamily, decodeRawIp } from './cooked.ts';
import { decodeNetwork } from './ethernet.ts';

export const Nflog = { packetHeader: 1, payload: 9, arpFamily: 3, bridgeFamily: 7 } as const;
export const PFLOG_DIRECTION = 60;
const PFLOG_OUT = 2;

/** Attributes are in the byte order of the host that logged them. Their types are small, which gives it away. */
export const isLittleEndianAttribute = (bytes: Uint8Array, at: number): boolean => bytes[at + 2] !== 0;

/** Where the value of an NFLOG record's attribute starts. */
function findAttribute(frame: Frame, at: number, wanted: number): number {
  const { view, bytes } = frame.packet;
  for (at += 4; frame.has(at, 4);) {
    const isLittle = isLittleEndianAttribute(bytes, at);
    const length = view.getUint16(at, isLittle);
    if (view.getUint16(at + 2, isLittle) === wanted) return at + 4;
    if (length < 4) break;
    at += (length + 3) & ~3;
  }
  return ABSENT;
}

export function decodeNflog(frame: Frame, at: number): void {
  const payload = findAttribute(frame, at, Nflog.payload);
  if (payload === ABSENT) return;
  const family = frame.packet.bytes[at];
  if (family === Nflog.arpFamily) return decodeNetwork(frame, EtherType.arp, payload);
  if (family !== Nflog.bridgeFamily) return decodeRawIp(frame, payload);
  const header = findAttribute(frame, at, Nflog.packetHeader);
  if (header !== ABSENT && frame.has(header, 2)) decodeNetwork(frame, frame.packet.view.getUint16(header), payload);
}

/** The length that a pflog header states leaves out its padding. */
export const pflogLength = (stated: number): number => (stated + 3) & ~3;

export function decodePflog(frame: Frame, at: number): void {
  if (!frame.has(at, 2)) return;
  const { bytes } = frame.packet;
  const length = pflogLength(bytes[at]);
  if (length <= PFLOG_DIRECTION || !frame.has(at, length)) return;
  frame.sentByHost = bytes[at + PFLOG_DIRECTION] === PFLOG_OUT;
  decodeFamily(frame, bytes[at + 1], at + length);
}
