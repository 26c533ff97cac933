import { ABSENT, type Frame, IpProtocol } from '../../decode/frame.ts';
import { type Parser, Role } from '../../decode/readers/message.ts';
import { IP_HEADER } from '../ip/ipv4.ts';
import { IPV6_HEADER } from '../ip/ipv6.ts';
import { UDP_HEADER } from '../udp.ts';
import { BODY, FRAGMENTATION_NEEDED, ICMP_HEADER, V4, V6 } from './message.ts';

const echoParser =
  (types: { echo: number; echoReply: number }): Parser =>
  (message, view, start, end) => {
    if (end - start < BODY) return Role.none;
    message.id = view.getInt32(start + ICMP_HEADER.octets);
    const type = view.getUint8(start);
    if (type === types.echo) return Role.request;
    return type === types.echoReply ? Role.response : Role.none;
  };

export const parseEcho = echoParser(V4);
export const parseEchoV6 = echoParser(V6);

function reportsUndelivered({ packet: { bytes }, transportOffset, ipVersion }: Frame): boolean {
  const type = bytes[transportOffset];
  if (ipVersion === 6) return type === V6.unreachable || type === V6.timeExceeded;
  return (
    type === V4.timeExceeded ||
    (type === V4.unreachable && ICMP_HEADER.code.in(bytes, transportOffset) !== FRAGMENTATION_NEEDED)
  );
}

/** If the frame says that a datagram could not be delivered, fills `quoted` with that datagram's addresses and ports. */
export function readUndelivered(frame: Frame, quoted: Frame): boolean {
  const { packet, ipVersion, end } = frame;
  const ip = frame.transportOffset + BODY;
  if (ip >= end || !reportsUndelivered(frame)) return false;
  const transport = ip + (ipVersion === 4 ? IP_HEADER.hdr_len.in(packet.bytes, ip) : IPV6_HEADER.octets);
  if (transport < ip + IP_HEADER.octets || transport + BODY > end) return false;

  quoted.packet = packet;
  quoted.ipVersion = ipVersion;
  quoted.ipProtocol = (ipVersion === 4 ? IP_HEADER.proto : IPV6_HEADER.nxt).in(packet.bytes, ip);
  if (ipVersion === 4) {
    quoted.addresses[0] = packet.view.getInt32(ip + IP_HEADER.src.offset);
    quoted.addresses[4] = packet.view.getInt32(ip + IP_HEADER.dst.offset);
  } else {
    for (let word = 0; word < 8; word++)
      quoted.addresses[word] = packet.view.getInt32(ip + IPV6_HEADER.src.offset + 4 * word);
  }
  const isUdp = quoted.ipProtocol === IpProtocol.udp;
  quoted.sourcePort = isUdp ? UDP_HEADER.srcport.in(packet.bytes, transport) : ABSENT;
  quoted.destinationPort = isUdp ? UDP_HEADER.dstport.in(packet.bytes, transport) : ABSENT;
  quoted.payloadOffset = isUdp ? transport + UDP_HEADER.octets : transport;
  quoted.payloadEnd = end;
  return isUdp || quoted.ipProtocol === frame.ipProtocol;
}
