import { Fragment, type Frame } from '../frame.ts';
import { decodeTransport, wireEnd } from './transport.ts';

const HEADER = 40;
const HOP_BY_HOP = 0;
const ROUTING = 43;
const FRAGMENT = 44;
const AUTHENTICATION = 51;
const DESTINATION_OPTIONS = 60;

const isExtension = (next: number): boolean =>
  next === HOP_BY_HOP ||
  next === ROUTING ||
  next === FRAGMENT ||
  next === AUTHENTICATION ||
  next === DESTINATION_OPTIONS;

export function decodeIpv6(frame: Frame, at: number): void {
  if (!frame.has(at, HEADER)) return;
  const { view, bytes } = frame.packet;
  if (bytes[at] >> 4 !== 6) return;
  for (let word = 0; word < 8; word++) frame.addresses[word] = view.getInt32(at + 8 + 4 * word);
  frame.ipVersion = 6;
  frame.dscp = (view.getUint16(at) >> 6) & 63;
  const length = view.getUint16(at + 4);
  const end = length === 0 ? wireEnd(frame) : at + HEADER + length;

  frame.ipProtocol = bytes[at + 6];
  for (at += HEADER; isExtension(frame.ipProtocol);) {
    if (!frame.has(at, 8)) return;
    const kind = frame.ipProtocol;
    frame.ipProtocol = bytes[at];
    if (kind === FRAGMENT) {
      frame.fragmentId = view.getInt32(at + 4);
      frame.fragment = view.getUint16(at + 2) >> 3 === 0 ? Fragment.first : Fragment.later;
      if (frame.fragment === Fragment.later) return;
      at += 8;
    } else {
      at += kind === AUTHENTICATION ? 4 * (bytes[at + 1] + 2) : 8 * (bytes[at + 1] + 1);
    }
  }
  decodeTransport(frame, at, end);
}
