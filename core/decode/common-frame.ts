import type { Packet } from '../capture/packet.ts';
import { Cast, Encapsulation, EtherType, Fragment, IpProtocol, type Frame } from './frame.ts';

/** Ethernet, IPv4 and UDP. */
const SHORTEST = 42;
const IPV4_WITHOUT_OPTIONS = 0x45;
const FRAGMENT_BITS = 0x3fff0000;

/**
 * Fills in the headers of what nearly every frame is: Ethernet with at most one tag, whole IP with no options, and TCP
 * or UDP. It gives what `headers/` would, and saves a file up to a tenth of its time. Returns false for any other frame.
 */
export function decodeCommonFrame(packet: Packet, frame: Frame): boolean {
  const { view, start, capturedLength } = packet;
  if (capturedLength < SHORTEST) return false;
  const end = start + capturedLength;
  const typeAndTag = view.getInt32(start + 12);
  const tags = typeAndTag >>> 16 === EtherType.vlan ? 1 : 0;
  const type = tags === 0 ? typeAndTag >>> 16 : view.getUint16(start + 16);
  const ip = start + 14 + 4 * tags;
  const first = view.getInt32(ip);
  const { addresses } = frame;

  let protocol: number, transport: number, length: number;
  if (type === EtherType.ipv4 && first >>> 24 === IPV4_WITHOUT_OPTIONS) {
    const fragmentAndProtocol = view.getInt32(ip + 6);
    if ((fragmentAndProtocol & FRAGMENT_BITS) !== 0) return false;
    protocol = fragmentAndProtocol & 255;
    transport = ip + 20;
    length = (first & 0xffff) - 20;
    addresses[0] = view.getInt32(ip + 12);
    addresses[4] = view.getInt32(ip + 16);
    if (frame.ipVersion !== 4)
      addresses[1] = addresses[2] = addresses[3] = addresses[5] = addresses[6] = addresses[7] = 0;
    frame.ipVersion = 4;
    frame.dscp = (first >> 18) & 63;
  } else if (type === EtherType.ipv6 && first >>> 28 === 6 && ip + 40 <= end) {
    const lengthAndProtocol = view.getInt32(ip + 4);
    protocol = (lengthAndProtocol >> 8) & 255;
    transport = ip + 40;
    length = lengthAndProtocol >>> 16;
    addresses[0] = view.getInt32(ip + 8);
    addresses[1] = view.getInt32(ip + 12);
    addresses[2] = view.getInt32(ip + 16);
    addresses[3] = view.getInt32(ip + 20);
    addresses[4] = view.getInt32(ip + 24);
    addresses[5] = view.getInt32(ip + 28);
    addresses[6] = view.getInt32(ip + 32);
    addresses[7] = view.getInt32(ip + 36);
    frame.ipVersion = 6;
    frame.dscp = (first >> 22) & 63;
  } else return false;

  let header = 8;
  let flags = 0;
  if (protocol === IpProtocol.tcp && transport + 20 <= end) {
    const offsetAndFlags = view.getUint16(transport + 12);
    header = (offsetAndFlags >> 12) << 2;
    flags = offsetAndFlags & 255;
    if (header < 20) return false;
  } else if (protocol !== IpProtocol.udp) return false;
  const payload = transport + header;
  const datagramEnd = transport + length;
  if (length < header || payload > end || datagramEnd > start + packet.originalLength) return false;

  const ports = view.getInt32(transport);
  const high = view.getUint16(start);
  const low = view.getInt32(start + 2);
  frame.end = end;
  frame.truncated = frame.sentByHost = false;
  frame.knownLink = frame.hasMacs = true;
  frame.destinationMacHigh = high;
  frame.destinationMacLow = low;
  frame.sourceMacHigh = view.getUint16(start + 6);
  frame.sourceMacLow = view.getInt32(start + 8);
  frame.cast = (high & 0x100) === 0 ? Cast.unicast : high === 0xffff && low === -1 ? Cast.broadcast : Cast.multicast;
  frame.tags = tags;
  frame.outerTag = tags === 0 ? 0 : typeAndTag & 0xffff;
  frame.encapsulation = Encapsulation.ether2;
  frame.oui = frame.shim = 0;
  frame.networkType = type;
  frame.networkOffset = ip;
  frame.ipProtocol = protocol;
  frame.fragment = Fragment.none;
  frame.transportOffset = transport;
  frame.sourcePort = ports >>> 16;
  frame.destinationPort = ports & 0xffff;
  frame.tcpFlags = flags;
  frame.payloadOffset = payload;
  frame.payloadLength = length - header;
  frame.payloadEnd = datagramEnd < end ? datagramEnd : end;
  return true;
}
