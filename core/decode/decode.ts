import { LinkError, LinkType, type Packet } from '../capture/packet.ts';
import { decodeCommonFrame } from './common-frame.ts';
import { ABSENT, Cast, Encapsulation, Fragment, SizeClass, type Frame } from './frame.ts';
import { hasWrongFcs } from './headers/fcs.ts';
import { decodeLink } from './headers/link.ts';

const MIN_FRAME = 64;
const MAX_FRAME = 1518;
const FCS = 4;
const TAG = 4;

/** Fills `frame` with the headers of `packet`. It keeps no state, and reads nothing past the captured octets. */
export function decode(packet: Packet, frame: Frame): void {
  if (frame.packet !== packet) frame.packet = packet;
  const isPlain = packet.linkType === LinkType.ethernet && packet.fcsLength === 0;
  if (!isPlain || !decodeCommonFrame(packet, frame)) decodeHeaders(packet, frame);
  frame.octets = countedOctets(packet, packet.originalLength);
  frame.sizeClass = sizeClassOf(frame, frame.octets);
  frame.corrupt = (packet.errors !== 0 || packet.fcsLength !== 0) && isCorrupt(packet);
}

/** A host sees Ethernet frames without their padding and FCS, but the wire carried both. */
export function countedOctets(packet: Packet, length: number): number {
  if (packet.linkType !== LinkType.ethernet || packet.fcsLength !== 0) return length;
  return length < MIN_FRAME - FCS ? MIN_FRAME : length + FCS;
}

export function sizeClassOf(frame: Frame, octets: number): number {
  // 65 to 127 has 25 leading zero bits, and each later bucket one fewer. The last term makes 64 a bucket of its own.
  if (octets >= MIN_FRAME && octets <= MAX_FRAME) return 26 - Math.clz32(octets) - ((octets - 65) >>> 31);
  const ethernet = frame.packet.linkType === LinkType.ethernet;
  if (octets < MIN_FRAME) return ethernet ? SizeClass.short : SizeClass.upTo64;
  return octets > MAX_FRAME + (ethernet ? TAG * frame.tags : 0) ? SizeClass.long : SizeClass.upTo1518;
}

function isCorrupt(packet: Packet): boolean {
  if ((packet.errors & (LinkError.crc | LinkError.alignment | LinkError.other)) !== 0) return true;
  const isWhole = packet.capturedLength === packet.originalLength;
  return packet.linkType === LinkType.ethernet && packet.fcsLength === FCS && isWhole && hasWrongFcs(packet);
}

/** Any frame, header by header. */
export function decodeHeaders(packet: Packet, frame: Frame): void {
  reset(packet, frame);
  decodeLink(frame, packet.linkType, packet.start);
}

function reset(packet: Packet, frame: Frame): void {
  frame.packet = packet;
  frame.end = packet.start + packet.capturedLength;
  frame.truncated = frame.hasMacs = frame.sentByHost = false;
  frame.knownLink = true;
  frame.sourceMacHigh = frame.sourceMacLow = frame.destinationMacHigh = frame.destinationMacLow = 0;
  frame.cast = Cast.unicast;
  frame.encapsulation = Encapsulation.none;
  frame.fragment = Fragment.none;
  frame.tags = frame.outerTag = frame.oui = frame.shim = frame.networkType = frame.ipVersion = frame.dscp = 0;
  frame.tcpFlags = frame.payloadLength = frame.payloadEnd = 0;
  frame.networkOffset = frame.ipProtocol = frame.transportOffset = frame.payloadOffset = ABSENT;
  frame.sourcePort = frame.destinationPort = ABSENT;
}
