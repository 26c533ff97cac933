import { EtherType, type Frame } from '../frame.ts';
import { decodeLlc, decodeNetwork, decodeTyped } from './ethernet.ts';

const OUTGOING = 4;
const RAW_IPX = 1;
const LLC = 4;
const FIRST_ETHER_TYPE = 0x0600;

const INET = 2;
/** Linux, Windows, NetBSD and OpenBSD, FreeBSD, macOS. */
const INET6 = new Set([10, 23, 24, 28, 30]);

export function decodeCooked(frame: Frame, at: number): void {
  if (!frame.has(at, 16)) return;
  frame.sentByHost = frame.packet.view.getUint16(at) === OUTGOING;
  decodeCookedPayload(frame, frame.packet.view.getUint16(at + 14), at + 16);
}

export function decodeCooked2(frame: Frame, at: number): void {
  if (!frame.has(at, 20)) return;
  frame.sentByHost = frame.packet.bytes[at + 10] === OUTGOING;
  decodeCookedPayload(frame, frame.packet.view.getUint16(at), at + 20);
}

function decodeCookedPayload(frame: Frame, protocol: number, at: number): void {
  if (protocol >= FIRST_ETHER_TYPE) decodeTyped(frame, protocol, at);
  else if (protocol === LLC || protocol === RAW_IPX) decodeLlc(frame, at);
}

export function decodeLoopback(frame: Frame, at: number): void {
  if (!frame.has(at, 4)) return;
  // The address family is in the byte order of whichever host captured it.
  decodeFamily(frame, frame.packet.bytes[at] | frame.packet.bytes[at + 3], at + 4);
}

export function decodeFamily(frame: Frame, family: number, at: number): void {
  if (family === INET) decodeNetwork(frame, EtherType.ipv4, at);
  else if (INET6.has(family)) decodeNetwork(frame, EtherType.ipv6, at);
}

export function decodeRawIp(frame: Frame, at: number): void {
  if (frame.has(at, 1)) decodeNetwork(frame, frame.packet.bytes[at] >> 4 === 6 ? EtherType.ipv6 : EtherType.ipv4, at);
}
