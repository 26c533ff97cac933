import { EtherType, type Frame } from '../frame.ts';
import { decodeNetwork } from './ethernet.ts';

const ALL_STATIONS = 0xff03;
const CISCO_UNICAST = 0x0f;
const CISCO_BROADCAST = 0x8f;

const ETHER_TYPE_OF_PPP = new Map([
  [0x0021, EtherType.ipv4],
  [0x0057, EtherType.ipv6],
  [0x002b, EtherType.ipx],
  [0x0281, 0x8847],
  [0x0283, 0x8848],
]);

export function decodePpp(frame: Frame, at: number): void {
  if (!frame.has(at, 4)) return;
  const { view, bytes } = frame.packet;
  if (bytes[at] === CISCO_UNICAST || bytes[at] === CISCO_BROADCAST) return decodeCiscoHdlc(frame, at);
  if (view.getUint16(at) === ALL_STATIONS) at += 2;
  // An odd first octet is a protocol number compressed to one octet.
  const compressed = (bytes[at] & 1) === 1;
  const type = ETHER_TYPE_OF_PPP.get(compressed ? bytes[at] : view.getUint16(at));
  if (type !== undefined) decodeNetwork(frame, type, at + (compressed ? 1 : 2));
}

export function decodeCiscoHdlc(frame: Frame, at: number): void {
  if (frame.has(at, 4)) decodeNetwork(frame, frame.packet.view.getUint16(at + 2), at + 4);
}
