import { ABSENT, type Frame, IpProtocol } from '../../decode/frame.ts';
import { type Parser, Role } from '../../decode/readers/message.ts';

const HEADER = 8;
const IPV4_HEADER = 20;
const IPV6_HEADER = 40;
const V4 = { echoReply: 0, unreachable: 3, echo: 8, timeExceeded: 11, fragmentationNeeded: 4 } as const;
const V6 = { unreachable: 1, timeExceeded: 3, echo: 128, echoReply: 129 } as const;

const echoParser =
  (types: { echo: number; echoReply: number }): Parser =>
  (message, view, start, end) => {
    if (end - start < HEADER) return Role.none;
    message.id = view.getInt32(start + 4);
    const type = view.getUint8(start);
    if (type === types.echo) return Role.request;
    return type === types.echoReply ? Role.response : Role.none;
  };

export const parseEcho = echoParser(V4);
export const parseEchoV6 = echoParser(V6);

function reportsUndelivered({ packet: { bytes }, transportOffset, ipVersion }: Frame): boolean {
  const type = bytes[transportOffset];
  if (ipVersion === 6) return type === V6.unreachable || type === V6.timeExceeded;
  return type === V4.timeExceeded || (type === V4.unreachable && bytes[transportOffset + 1] !== V4.fragmentationNeeded);
}

/** If the frame says that a datagram could not be delivered, fills `quoted` with that datagram's addresses and ports. */
export function readUndelivered(frame: Frame, quoted: Frame): boolean {
  const { packet, ipVersion, end } = frame;
  const ip = frame.transportOffset + HEADER;
  if (ip >= end || !reportsUndelivered(frame)) return false;
  const transport = ip + (ipVersion === 4 ? (packet.bytes[ip] & 0xf) * 4 : IPV6_HEADER);
  if (transport < ip + IPV4_HEADER || transport + HEADER > end) return false;

  quoted.packet = packet;
  quoted.ipVersion = ipVersion;
  quoted.ipProtocol = packet.bytes[ip + (ipVersion === 4 ? 9 : 6)];
  if (ipVersion === 4) {
    quoted.addresses[0] = packet.view.getInt32(ip + 12);
    quoted.addresses[4] = packet.view.getInt32(ip + 16);
  } else {
    for (let word = 0; word < 8; word++) quoted.addresses[word] = packet.view.getInt32(ip + 8 + 4 * word);
  }
  const isUdp = quoted.ipProtocol === IpProtocol.udp;
  quoted.sourcePort = isUdp ? packet.view.getUint16(transport) : ABSENT;
  quoted.destinationPort = isUdp ? packet.view.getUint16(transport + 2) : ABSENT;
  quoted.payloadOffset = isUdp ? transport + HEADER : transport;
  quoted.payloadEnd = end;
  return isUdp || quoted.ipProtocol === frame.ipProtocol;
}
