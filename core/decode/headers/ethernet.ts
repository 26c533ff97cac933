import { IP_SAP } from '../directory/lower-layers.ts';
import { ABSENT, Cast, Encapsulation, EtherType, SHIM_TYPES, type Frame } from '../frame.ts';
import { decodeIpv4 } from './ipv4.ts';
import { decodeIpv6 } from './ipv6.ts';
import { findIp, isVlanTag, tagLength } from './shims.ts';

const HEADER = 14;
/** Up to this, the type field is an 802.3 length. */
const MAX_LENGTH = 1500;
const SNAP_SAPS = 0xaaaa;
const RAW_IPX_CHECKSUM = 0xffff;

export function decodeEthernet(frame: Frame, at: number): void {
  if (!frame.has(at, HEADER)) return;
  readMacs(frame, at + 6, at);
  frame.encapsulation = Encapsulation.ether2;
  decodeTyped(frame, frame.packet.view.getUint16(at + 12), at + HEADER);
}

export function readMacs(frame: Frame, sourceAt: number, destinationAt: number): void {
  const { view } = frame.packet;
  const high = (frame.destinationMacHigh = view.getUint16(destinationAt));
  const low = (frame.destinationMacLow = view.getInt32(destinationAt + 2));
  frame.sourceMacHigh = view.getUint16(sourceAt);
  frame.sourceMacLow = view.getInt32(sourceAt + 2);
  frame.hasMacs = true;
  frame.cast = (high & 0x100) === 0 ? Cast.unicast : high === 0xffff && low === -1 ? Cast.broadcast : Cast.multicast;
}

/** What follows a type field: any number of tags, and then a network protocol or LLC. */
export function decodeTyped(frame: Frame, type: number, at: number): void {
  for (let length = tagLength(type); length > 0; length = tagLength(type)) {
    if (!frame.has(at, length)) return;
    if (isVlanTag(type) && frame.tags++ === 0) frame.outerTag = frame.packet.view.getUint16(at);
    // FabricPath's outer addresses are those of switches in the fabric, and the stations' follow.
    if (type === EtherType.fabricPath) readMacs(frame, at + 8, at + 2);
    at += length;
    type = frame.packet.view.getUint16(at - 2);
  }
  if (type <= MAX_LENGTH) decodeLlc(frame, at);
  else decodeNetwork(frame, type, at);
}

export function decodeNetwork(frame: Frame, type: number, at: number): void {
  frame.networkType = type;
  frame.networkOffset = at;
  if (type === EtherType.ipv4) decodeIpv4(frame, at);
  else if (type === EtherType.ipv6) decodeIpv6(frame, at);
  else decodeShim(frame, type, at);
}

function decodeShim(frame: Frame, type: number, at: number): void {
  const shim = SHIM_TYPES.indexOf(type);
  const ip = shim > 0 ? findIp(frame, type, at) : ABSENT;
  if (ip === ABSENT) return;
  frame.shim = shim;
  decodeNetwork(frame, frame.packet.bytes[ip] >> 4 === 6 ? EtherType.ipv6 : EtherType.ipv4, ip);
}

export function decodeLlc(frame: Frame, at: number): void {
  frame.encapsulation = Encapsulation.llc;
  if (!frame.has(at, 3)) return;
  const { view, bytes } = frame.packet;
  const saps = view.getUint16(at);
  if (saps === RAW_IPX_CHECKSUM) {
    frame.encapsulation = Encapsulation.ianaAssigned;
    decodeNetwork(frame, EtherType.ipx, at);
  } else if (saps === SNAP_SAPS) {
    decodeSnap(frame, at + 3);
  } else {
    // The low bit of a SAP is a flag. Only unnumbered frames have a control field of one octet.
    frame.networkType = bytes[at + 1] & 0xfe || bytes[at] & 0xfe;
    frame.networkOffset = at + ((bytes[at + 2] & 3) === 3 ? 3 : 4);
    if (frame.networkType === IP_SAP) decodeIpv4(frame, frame.networkOffset);
  }
}

function decodeSnap(frame: Frame, at: number): void {
  frame.encapsulation = Encapsulation.snap;
  if (!frame.has(at, 5)) return;
  const { view } = frame.packet;
  frame.oui = view.getUint32(at) >>> 8;
  const type = view.getUint16(at + 3);
  if (frame.oui === 0) return decodeNetwork(frame, type, at + 5);
  frame.encapsulation = Encapsulation.vsnap;
  frame.networkType = type;
  frame.networkOffset = at + 5;
}
