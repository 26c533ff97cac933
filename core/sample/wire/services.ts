import { type Address, type Bytes, bytes, ipOctets, macOctets, sized, u16, u32, zeros } from './bytes.ts';

export const DhcpType = { discover: 1, offer: 2, request: 3, ack: 5, nak: 6 } as const;

interface DhcpMessage {
  type: number;
  id: number;
  mac: Address;
  /** The address that is offered or asked for, and who hands it out. */
  lease?: { ip: Address; server: Address };
  hostName?: string;
}

export function dhcpMessage({ type, id, mac, lease, hostName }: DhcpMessage): Buffer {
  const reply = type !== DhcpType.discover && type !== DhcpType.request;
  const option = (code: number, data: Bytes): Buffer => bytes([code], sized(1, data));
  const options = [option(53, [type])];
  if (lease) options.push(option(54, ipOctets(lease.server)));
  if (lease && reply) options.push(option(51, u32(86400)), option(1, [255, 255, 0, 0]));
  if (lease && !reply) options.push(option(50, ipOctets(lease.ip)));
  if (hostName) options.push(option(12, hostName));
  const yours = reply && lease ? ipOctets(lease.ip) : zeros(4);
  const fixed = bytes([reply ? 2 : 1, 1, 6, 0], u32(id), zeros(8), yours, zeros(8), macOctets(mac), zeros(202));
  return bytes(fixed, u32(0x63825363), ...options, [255]);
}

const NTP_TO_UNIX = 2208988800;
const ntpTime = (unixTime: number): number[] => [...u32(unixTime + NTP_TO_UNIX), ...u32((unixTime % 1) * 2 ** 32)];

/** Times are in seconds since 1970. */
export const ntpRequest = (sent: number): Buffer => bytes([0x23, 0, 6, 0xec], zeros(36), ntpTime(sent));

export const ntpResponse = (requestSent: number, now: number): Buffer =>
  bytes([0x24, 2, 6, 0xe9], u32(0x120), u32(0x340), [192, 0, 2, 1], [now - 60, requestSent, now, now].flatMap(ntpTime));

export const SnmpPdu = { get: 0xa0, getNext: 0xa1, response: 0xa2, set: 0xa3, getBulk: 0xa5 } as const;

interface SnmpMessage {
  pdu: number;
  id: number;
  /** Below 1.3, with sub-identifiers under 128. A value is a Counter32. */
  varbinds: { oid: string; value?: number }[];
  errorStatus?: number;
}

function ber(tag: number, ...content: Bytes[]): Buffer {
  const body = bytes(...content);
  const { length } = body;
  return bytes([tag], length < 128 ? [length] : [0x82, ...u16(length)], body);
}

function berUnsigned(tag: number, value: number): Buffer {
  const octets = [0, ...u32(value)];
  while (octets.length > 1 && octets[0] === 0 && octets[1] < 128) octets.shift();
  return ber(tag, octets);
}

/** An SNMPv2c message. */
export function snmpMessage({ pdu, id, varbinds, errorStatus = 0 }: SnmpMessage): Buffer {
  const list = varbinds.map(({ oid, value }) => {
    const name = ber(6, [0x2b], oid.split('.').slice(2).map(Number));
    return ber(0x30, name, value === undefined ? ber(5) : berUnsigned(0x41, value));
  });
  const fields = [id, errorStatus, pdu === SnmpPdu.getBulk ? 10 : 0].map((value) => berUnsigned(2, value));
  return ber(0x30, berUnsigned(2, 1), ber(4, 'example'), ber(pdu, ...fields, ber(0x30, ...list)));
}

/** G.711 audio. */
export const rtpPacket = (header: { source: number; sequence: number; timestamp: number }, audio: Bytes): Buffer =>
  bytes([0x80, 0, ...u16(header.sequence), ...u32(header.timestamp), ...u32(header.source)], audio);

/** A message of HTTP or SIP. The length is the body's unless the body follows later. */
export function textMessage(firstLine: string, headers: Record<string, string | number>, body = ''): string {
  const lines = Object.entries({ ...headers, 'Content-Length': headers['Content-Length'] ?? body.length });
  return `${firstLine}\r\n${lines.map(([name, value]) => `${name}: ${value}\r\n`).join('')}\r\n${body}`;
}
