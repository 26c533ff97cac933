import type { Frame } from '../frame.ts';
import { decodeNetwork } from './ethernet.ts';
import { etherTypeOfPpp } from './shims.ts';

const ALL_STATIONS = 0xff03;
const CISCO_UNICAST = 0x0f;
const CISCO_BROADCAST = 0x8f;

export function decodePpp(frame: Frame, at: number): void {
  if (!frame.has(at, 4)) return;
  const { view, bytes } = frame.packet;
  if (bytes[at] === CISCO_UNICAST || bytes[at] === CISCO_BROADCAST) return decodeCiscoHdlc(frame, at);
  if (view.getUint16(at) === ALL_STATIONS) at += 2;
  // An odd first octet is a protocol number compressed to one octet.
  const compressed = (bytes[at] & 1) === 1;
  const type = etherTypeOfPpp(compressed ? bytes[at] : view.getUint16(at));
  if (type !== 0) decodeNetwork(frame, type, at + (compressed ? 1 : 2));
}

export function decodeCiscoHdlc(frame: Frame, at: number): void {
  if (frame.has(at, 4)) decodeNetwork(frame, frame.packet.view.getUint16(at + 2), at + 4);
}
