import { ABSENT, type Frame, IpProtocol } from '../../decode/frame.ts';
import { IP_HEADER } from '../ip/ipv4.ts';
import { IPV6_HEADER } from '../ip/ipv6.ts';
import { UDP_HEADER } from '../udp.ts';
import { BODY, FRAGMENTATION_NEEDED, ICMP_HEADER, V4, V6 } from './message.ts';

/** The codes of "destination unreachable" that tell of a filter or a closed port, and not of a missing route. */
const PROHIBITED = { 4: [3, 9, 10, 13], 6: [1, 4, 5, 6] };

const typeOf = ({ packet, transportOffset, end }: Frame): number =>
  transportOffset === ABSENT || transportOffset + BODY > end ? ABSENT : packet.bytes[transportOffset];
const codeOf = ({ packet, transportOffset }: Frame): number => ICMP_HEADER.code.in(packet.bytes, transportOffset);

/** The MTU that the frame names, if it says that a packet was too big. */
export function mtuIn(frame: Frame): number | undefined {
  const type = typeOf(frame);
  const isTooBig =
    frame.ipVersion === 6 ? type === V6.tooBig : type === V4.unreachable && codeOf(frame) === FRAGMENTATION_NEEDED;
  return isTooBig ? frame.packet.view.getUint16(frame.transportOffset + BODY - 2) : undefined;
}

/** Why the frame says that a packet did not get through, other than for its size or its time to live. */
export function barrierIn(frame: Frame): 'prohibited' | 'unreachable' | undefined {
  const isV6 = frame.ipVersion === 6;
  if (typeOf(frame) !== (isV6 ? V6 : V4).unreachable || mtuIn(frame) !== undefined) return undefined;
  return PROHIBITED[isV6 ? 6 : 4].includes(codeOf(frame)) ? 'prohibited' : 'unreachable';
}

/** Fills `quoted` with the addresses and ports of the packet that an error quotes, unless too little of it is there. */
export function readQuotation(frame: Frame, quoted: Frame): boolean {
  const { packet, ipVersion, end } = frame;
  const ip = frame.transportOffset + BODY;
  if (ip >= end) return false;
  const transport = ip + (ipVersion === 4 ? IP_HEADER.hdr_len.in(packet.bytes, ip) : IPV6_HEADER.octets);
  if (transport < ip + IP_HEADER.octets || transport + BODY > end) return false;

  quoted.packet = packet;
  quoted.ipVersion = ipVersion;
  quoted.ipProtocol = (ipVersion === 4 ? IP_HEADER.proto : IPV6_HEADER.nxt).in(packet.bytes, ip);
  if (ipVersion === 4) {
    quoted.addresses.fill(0);
    quoted.addresses[0] = packet.view.getInt32(ip + IP_HEADER.src.offset);
    quoted.addresses[4] = packet.view.getInt32(ip + IP_HEADER.dst.offset);
  } else {
    for (let word = 0; word < 8; word++)
      quoted.addresses[word] = packet.view.getInt32(ip + IPV6_HEADER.src.offset + 4 * word);
  }
  const isUdp = quoted.ipProtocol === IpProtocol.udp;
  // TCP has its ports where UDP does.
  const hasPorts = isUdp || quoted.ipProtocol === IpProtocol.tcp;
  quoted.sourcePort = hasPorts ? UDP_HEADER.srcport.in(packet.bytes, transport) : ABSENT;
  quoted.destinationPort = hasPorts ? UDP_HEADER.dstport.in(packet.bytes, transport) : ABSENT;
  quoted.payloadOffset = isUdp ? transport + UDP_HEADER.octets : transport;
  quoted.payloadEnd = end;
  return true;
}

/** If the frame says that a datagram could not be delivered, fills `quoted` with that datagram's addresses and ports. */
export function readUndelivered(frame: Frame, quoted: Frame): boolean {
  const hasExpired = typeOf(frame) === (frame.ipVersion === 6 ? V6 : V4).timeExceeded;
  if (!(hasExpired || barrierIn(frame)) || !readQuotation(frame, quoted)) return false;
  return quoted.ipProtocol === IpProtocol.udp || quoted.ipProtocol === frame.ipProtocol;
}
