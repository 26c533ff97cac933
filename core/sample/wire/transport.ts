import { internetChecksum } from '../../base/checksum.ts';
import { IpProtocol, TcpFlag } from '../../decode/frame.ts';
import { type Bytes, bytes, ipOctets, u16 } from './bytes.ts';
import { ipFrame, isIpv6, type Route, withHeader } from './ip.ts';
import type { Host } from './link.ts';

export interface Endpoint extends Host {
  port: number;
}

export interface TcpHeader {
  /** `TcpFlag` bits; ACK alone by default. */
  flags?: number;
  sequence?: number;
  acknowledgment?: number;
  window?: number;
  /** A multiple of four octets. */
  tcpOptions?: Uint8Array | readonly number[];
}

const pseudoHeaderChecksum = ({ from, to }: Route, protocol: number, segment: Uint8Array): number =>
  internetChecksum([ipOctets(from.ip), ipOctets(to.ip), segment], protocol + segment.length);

function withPorts({ from, to }: Route<Endpoint>, headerLength: number, payload: Bytes): Buffer {
  const segment = withHeader(headerLength, payload);
  segment.writeUInt16BE(from.port, 0);
  segment.writeUInt16BE(to.port, 2);
  return segment;
}

/** A UDP datagram without the IP header. */
export function udp(route: Route<Endpoint>, payload: Bytes = ''): Buffer {
  const datagram = withPorts(route, 8, payload);
  datagram.writeUInt16BE(datagram.length, 4);
  datagram.writeUInt16BE(pseudoHeaderChecksum(route, IpProtocol.udp, datagram) || 0xffff, 6);
  return datagram;
}

/** A TCP segment without the IP header. */
export function tcp(header: Route<Endpoint> & TcpHeader, payload: Bytes = ''): Buffer {
  const { flags = TcpFlag.ack, sequence = 1, acknowledgment = 1, window = 65535, tcpOptions = [] } = header;
  const headerLength = 20 + tcpOptions.length;
  const segment = withPorts(header, headerLength, payload);
  segment.writeUInt32BE(sequence >>> 0, 4);
  segment.writeUInt32BE(flags & TcpFlag.ack ? acknowledgment >>> 0 : 0, 8);
  segment[12] = headerLength << 2;
  segment[13] = flags;
  segment.writeUInt16BE(window, 14);
  segment.set(tcpOptions, 20);
  segment.writeUInt16BE(pseudoHeaderChecksum(header, IpProtocol.tcp, segment), 16);
  return segment;
}

export const udpFrame = (route: Route<Endpoint>, payload: Bytes = ''): Buffer =>
  ipFrame(route, IpProtocol.udp, udp(route, payload));

export const tcpFrame = (header: Route<Endpoint> & TcpHeader, payload: Bytes = ''): Buffer =>
  ipFrame(header, IpProtocol.tcp, tcp(header, payload));

/** ICMP or ICMPv6, by the addresses. The body starts after the checksum. */
export function icmpFrame(header: Route & { type: number; code?: number }, body: Bytes): Buffer {
  const message = bytes([header.type, header.code ?? 0, 0, 0], body);
  const v6 = isIpv6(header.from.ip);
  message.writeUInt16BE(v6 ? pseudoHeaderChecksum(header, IpProtocol.icmpv6, message) : internetChecksum([message]), 2);
  return ipFrame(header, v6 ? IpProtocol.icmpv6 : IpProtocol.icmp, message);
}

/** A ping, or with `reply` its answer. */
export function echoFrame(
  header: Route & { reply?: boolean; identifier?: number; sequence?: number },
  data: Bytes = 'abcdefghijklmnopqrstuvwabcdefghi',
): Buffer {
  const [request, reply] = isIpv6(header.from.ip) ? [128, 129] : [8, 0];
  const body = bytes(u16(header.identifier ?? 1), u16(header.sequence ?? 1), data);
  return icmpFrame({ ...header, type: header.reply ? reply : request }, body);
}
