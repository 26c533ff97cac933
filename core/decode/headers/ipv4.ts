import { Fragment, type Frame } from '../frame.ts';
import { decodeTransport, wireEnd } from './transport.ts';

const HEADER = 20;
const MORE_FRAGMENTS = 0x2000;
const FRAGMENT_OFFSET = 0x1fff;

export function decodeIpv4(frame: Frame, at: number): void {
  if (!frame.has(at, HEADER)) return;
  const { view, bytes } = frame.packet;
  const headerLength = (bytes[at] & 15) << 2;
  if (bytes[at] >> 4 !== 4 || headerLength < HEADER) return;
  const { addresses } = frame;
  addresses[0] = view.getInt32(at + 12);
  addresses[4] = view.getInt32(at + 16);
  addresses[1] = addresses[2] = addresses[3] = addresses[5] = addresses[6] = addresses[7] = 0;
  frame.ipVersion = 4;
  frame.dscp = bytes[at + 1] >> 2;
  frame.ipProtocol = bytes[at + 9];

  const fragmentation = view.getUint16(at + 6);
  if ((fragmentation & (MORE_FRAGMENTS | FRAGMENT_OFFSET)) !== 0) {
    frame.fragmentId = view.getUint16(at + 4);
    frame.fragment = (fragmentation & FRAGMENT_OFFSET) === 0 ? Fragment.first : Fragment.later;
    if (frame.fragment === Fragment.later) return;
  }
  const length = view.getUint16(at + 2);
  decodeTransport(frame, at + headerLength, length === 0 ? wireEnd(frame) : at + length);
}
