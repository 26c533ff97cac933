import { internetChecksum } from '../../base/checksum.ts';
import { EtherType } from '../../decode/frame.ts';
import { type Address, type Bytes, bytes, ipOctets } from './bytes.ts';
import { ethernet, type Host, type LinkOptions } from './link.ts';

export interface IpOptions {
  dscp?: number;
  ttl?: number;
  /** IPv4's identification. */
  id?: number;
  /** IPv4's options, a multiple of four octets. */
  ipOptions?: Uint8Array | readonly number[];
  /** Makes an IPv4 fragment. The offset counts octets. */
  fragment?: { offset: number; more: boolean };
}

export interface IpHeader extends IpOptions {
  from: Address;
  to: Address;
  protocol: number;
}

/** Who sends a frame to whom, and how it is tagged and marked. The addresses decide the IP version. */
export interface Route<End extends Host = Host> extends LinkOptions, IpOptions {
  from: End;
  to: End;
}

const DONT_FRAGMENT = 0x4000;
const MORE_FRAGMENTS = 0x2000;

/** The payload after `headerLength` zero octets. */
export function withHeader(headerLength: number, payload: Bytes): Buffer {
  const body = payload instanceof Uint8Array ? payload : bytes(payload);
  const packet = Buffer.allocUnsafe(headerLength + body.length).fill(0, 0, headerLength);
  packet.set(body, headerLength);
  return packet;
}

export function ipv4(header: IpHeader, payload: Bytes): Buffer {
  const { dscp = 0, ttl = 64, id = 0, ipOptions = [], fragment } = header;
  const headerLength = 20 + ipOptions.length;
  const packet = withHeader(headerLength, payload);
  packet[0] = 0x40 | (headerLength >> 2);
  packet[1] = dscp << 2;
  // Segmentation offload leaves a length of 0 where the real one doesn't fit.
  packet.writeUInt16BE(packet.length > 0xffff ? 0 : packet.length, 2);
  packet.writeUInt16BE(id & 0xffff, 4);
  packet.writeUInt16BE(fragment ? (fragment.more ? MORE_FRAGMENTS : 0) | (fragment.offset >> 3) : DONT_FRAGMENT, 6);
  packet[8] = ttl;
  packet[9] = header.protocol;
  packet.set(ipOctets(header.from), 12);
  packet.set(ipOctets(header.to), 16);
  packet.set(ipOptions, 20);
  packet.writeUInt16BE(internetChecksum([packet.subarray(0, headerLength)]), 10);
  return packet;
}

/** Extension headers are part of the payload; `protocol` names the first. */
export function ipv6({ from, to, protocol, dscp = 0, ttl = 64 }: IpHeader, payload: Bytes): Buffer {
  const packet = withHeader(40, payload);
  packet.writeUInt16BE(0x6000 | (dscp << 6), 0);
  packet.writeUInt16BE(packet.length - 40 > 0xffff ? 0 : packet.length - 40, 4);
  packet[6] = protocol;
  packet[7] = ttl;
  packet.set(ipOctets(from), 8);
  packet.set(ipOctets(to), 24);
  return packet;
}

export const isIpv6 = (address: Address): boolean => ipOctets(address).length === 16;

/** An IPv4 or IPv6 packet without a link header. */
export function ipPacket(route: Route, protocol: number, payload: Bytes): Buffer {
  const { dscp, ttl, id, ipOptions, fragment } = route;
  const header = { from: route.from.ip, to: route.to.ip, protocol, dscp, ttl, id, ipOptions, fragment };
  return (isIpv6(header.from) ? ipv6 : ipv4)(header, payload);
}

export function ipFrame(route: Route, protocol: number, payload: Bytes): Buffer {
  const { from, to, vlan, padded } = route;
  const type = isIpv6(from.ip) ? EtherType.ipv6 : EtherType.ipv4;
  return ethernet({ from: from.mac, to: to.mac, type, vlan, padded }, ipPacket(route, protocol, payload));
}
