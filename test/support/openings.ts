import { createCipheriv, createHash, createHmac, hkdfSync } from 'node:crypto';
import { Payload } from '../../core/decode/readers/content.ts';
import { dhcpMessage, ntpRequest, ntpResponse, rtpPacket, snmpMessage } from '../../core/sample/wire/services.ts';
import { clientHello, tlsRecord } from '../../core/sample/wire/tls.ts';
import { type Bytes, bytes, dnsQuery, sized, u16, u32, zeros } from './frames.ts';

export const noise = (length: number, seed = '') =>
  createHash('shake256', { outputLength: length }).update(seed).digest();
const le32 = (value: number) => u32(value).reverse();
const u24 = (value: number) => u32(value).slice(1);
const ber = (tag: number, ...value: Bytes[]) => bytes([tag], sized(1, ...value));

export const SITE = 'www.example.org';
export const hello = clientHello(SITE, 'h2', noise);
export const quicHello = clientHello(SITE, 'h3', noise);

/** The hello's body with DTLS's version and cookie. */
export const dtlsHello = (cookie = '') =>
  bytes([0xfe, 0xfd], hello.subarray(6, 71), sized(1, cookie), hello.subarray(71));
export const dtlsRecord = (type: number, epoch: number, ...body: Bytes[]) =>
  bytes([type, 0xfe, 0xfd], u16(epoch), zeros(6), sized(2, ...body));
export const dtlsFragment = (body: Buffer, from = 0, to = body.length, number = 0) =>
  dtlsRecord(22, 0, [1], u24(body.length), u16(number), u24(from), sized(3, body.subarray(from, to)));

const SALTS: Record<number, string> = {
  1: '38762cf7f55934b34d179ae6a4c80cadccbb7f0a',
  0x6b3343cf: '0dede3def700a6db819381be6e269dcbf9bd2ed9',
  0xff000016: '7fbcdb0e7c66bbe9193a96cd21519ebd7a02644a',
  0xfaceb001: '7fbcdb0e7c66bbe9193a96cd21519ebd7a02644a',
  0xfaceb00e: 'c3eef712c72ebb5a11a7d2432bb46365bef9f502',
  0xff000017: 'c3eef712c72ebb5a11a7d2432bb46365bef9f502',
  0xff00001d: 'afbfec289993d24c9e9786f19c6111e04390a899',
};
export const QUIC_VERSIONS = Object.keys(SALTS).map(Number);

export const cryptoFrame = (from = 0, to = quicHello.length) =>
  bytes([6], u16(0x4000 | from), u16(0x4000 | (to - from)), quicHello.subarray(from, to));

/** A client's Initial packet. Its keys follow from `firstId`. */
export function initial(
  frames: Bytes[],
  {
    version = 1,
    keysOf = version,
    id = 'firstone',
    firstId = id,
    number = 0,
    token = '',
  }: { version?: number; keysOf?: number; id?: string; firstId?: string; number?: number; token?: string } = {},
) {
  const isSecond = version === 0x6b3343cf;
  const info = (label: string, length: number) => bytes(u16(length), sized(1, `tls13 ${label}`), [0]);
  const secret = Buffer.from(hkdfSync('sha256', firstId, Buffer.from(SALTS[keysOf], 'hex'), info('client in', 32), 32));
  const derive = (label: string, length: number) =>
    createHmac('sha256', secret)
      .update(bytes(info(`${isSecond ? 'quicv2' : 'quic'} ${label}`, length), [1]))
      .digest()
      .subarray(0, length);
  const payload = bytes(...frames, zeros(20));
  const header = bytes(
    [isSecond ? 0xd1 : 0xc1],
    u32(version),
    sized(1, id),
    [0],
    sized(1, token),
    u16(0x4000 | (payload.length + 18)),
    u16(number),
  );
  const nonce = derive('iv', 12);
  nonce[11] ^= number;
  const cipher = createCipheriv('aes-128-gcm', derive('key', 16), nonce).setAAD(header);
  const sealed = bytes(cipher.update(payload), cipher.final(), cipher.getAuthTag());
  const mask = createCipheriv('aes-128-ecb', derive('hp', 16), null).update(sealed.subarray(2, 18));
  header[0] ^= mask[0] & 15;
  for (const i of [0, 1]) header[header.length - 2 + i] ^= mask[1 + i];
  return bytes(header, sealed);
}

export const stunMessage = (type: number, ...attributes: Bytes[]) =>
  bytes(u16(type), u16(bytes(...attributes).length), u32(0x2112a442), noise(12), ...attributes);
export const googleHello = bytes(
  [0x0d],
  noise(8),
  'Q043',
  [1],
  noise(12),
  [0x80, 1],
  'CHLO',
  le32(2),
  'PAD\0',
  le32(40),
  'SNI\0',
  le32(55),
  zeros(40),
  SITE,
);

export type Turn = readonly [fromClient: boolean, payload: Buffer];
const client = (...parts: Bytes[]): Turn => [true, bytes(...parts)];
const server = (...parts: Bytes[]): Turn => [false, bytes(...parts)];
const rtp = (sequence: number) => client(rtpPacket({ source: 77, sequence, timestamp: 160 * sequence }, noise(160)));
const esp = (sequence: number) => client(u32(0xc0ffee01), u32(sequence), noise(64, `esp ${sequence}`));
const query = dnsQuery({ id: 7, name: SITE });
const search = ber(
  0x30,
  ber(2, [1]),
  ber(
    0x63,
    ber(4),
    ber(10, [0]),
    ber(10, [0]),
    ber(2, [0]),
    ber(2, [0]),
    ber(1, [0]),
    ber(0x87, 'objectClass'),
    ber(0x30),
  ),
);
const ticketRequest = ber(0x6a, ber(0x30, ber(0xa1, ber(2, [5])), ber(0xa2, ber(2, [10]))));

/** How each protocol's connections start, by its filter name. */
export const OPENINGS: [name: string, transport: 'tcp' | 'udp', ...turns: Turn[]][] = [
  ['tls', 'tcp', client(tlsRecord(22, hello))],
  ['tls', 'tcp', server(tlsRecord(23, noise(90)))],
  ['dtls', 'udp', client(dtlsFragment(dtlsHello()))],
  ['quic', 'udp', client(initial([cryptoFrame()]))],
  ['gquic', 'udp', client(googleHello)],
  ['http', 'tcp', client(`OPTIONS * HTTP/1.1\r\nHost: ${SITE}\r\n\r\n`)],
  ['http', 'tcp', client(`GET /${'a'.repeat(1400)}`)],
  ['http', 'tcp', server('HTTP/1.0 200 OK\r\n\r\n')],
  ['http2', 'tcp', client('PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n')],
  ['http2', 'tcp', server([0, 0, 6, 4, 0], u32(0), u16(3), u32(100))],
  ['ssdp', 'udp', client('M-SEARCH * HTTP/1.1\r\n\r\n')],
  ['ssh', 'tcp', server('SSH-2.0-OpenSSH_9.2\r\n')],
  ['dns', 'udp', client(query)],
  ['dns', 'tcp', client(sized(2, query))],
  ['stun', 'udp', client(stunMessage(1))],
  ['stun', 'tcp', client(sized(2, stunMessage(1)))],
  ['classicstun', 'udp', client(u32(0x10000), noise(16)), server(u16(0x101), u16(12), noise(28))],
  ['rtp', 'udp', rtp(8), rtp(9)],
  ['rtcp', 'udp', client([0x80, 201, 0, 1], u32(77), [0x81, 203, 0, 1], u32(77))],
  ['sip', 'udp', client('OPTIONS sip:bob@example.org SIP/2.0\r\n\r\n')],
  ['sip', 'tcp', server('SIP/2.0 200 OK\r\n\r\n')],
  ['rtsp', 'tcp', client('OPTIONS rtsp://example.org/ RTSP/1.0\r\nCSeq: 1\r\n\r\n')],
  ['rtmpt', 'tcp', client([3], noise(1447)), client(noise(89)), server([3], noise(1447))],
  ['wg', 'udp', client(le32(1), noise(144))],
  ['wg', 'udp', ...[5, 6].map((counter) => client(le32(4), u32(9), le32(counter), zeros(4), noise(48)))],
  ['openvpn', 'udp', client([0x38], noise(8), zeros(5))],
  ['openvpn', 'tcp', client(sized(2, [0x38], noise(53))), server(sized(2, [0x40], noise(65, 'server')))],
  ['isakmp', 'udp', client(noise(8), zeros(8), [33, 0x20, 34, 8], u32(0), u32(60), noise(32))],
  ['isakmp', 'udp', client(zeros(4), noise(16), [5, 0x10, 2, 1], u32(0), u32(60), noise(32))],
  ['esp', 'udp', esp(1), esp(2), esp(3)],
  ['smb', 'tcp', client(sized(4, '\xffSMB', zeros(40)))],
  ['smb2', 'tcp', client(sized(4, '\xfeSMB', zeros(96)))],
  ['rdp', 'tcp', client([3, 0, 0, 19, 14, 0xe0], zeros(5), [1, 0, 8, 0], le32(3))],
  ['vnc', 'tcp', server('RFB 003.008\n')],
  ['bittorrent', 'tcp', client(sized(1, 'BitTorrent protocol'), noise(48))],
  ['bt-utp', 'udp', client([0x41, 0], noise(6), zeros(4), u32(65536), u16(1), u16(0))],
  ['bt-dht', 'udp', client('d1:ad2:id20:', noise(20), 'e1:q4:ping1:t2:aa1:y1:qe')],
  ['bgp', 'tcp', client(Array(16).fill(0xff), u16(19), [4])],
  ['mqtt', 'tcp', client([0x10], sized(1, sized(2, 'MQTT'), [4, 2], u16(60), sized(2, 'sensor')))],
  ['amqp', 'tcp', client('AMQP', [0, 0, 9, 1])],
  ['pgsql', 'tcp', client(u32(8), u32(80877103))],
  ['pgsql', 'tcp', client(u32(18), u32(0x30000), 'user\0ann\0\0')],
  ['mysql', 'tcp', server(le32(48), [10], '8.0.36\0', noise(40))],
  ['resp', 'tcp', client('*2\r\n$4\r\nAUTH\r\n$1\r\nx\r\n'), server('+OK\r\n')],
  ['mongo', 'tcp', client(le32(26), le32(1), le32(0), le32(2013), le32(0), [0], le32(5), [0])],
  ['kerberos', 'udp', client(ticketRequest)],
  ['kerberos', 'tcp', client(sized(4, ticketRequest))],
  ['ldap', 'tcp', client(search)],
  ['cldap', 'udp', client(search)],
  ['smtp', 'tcp', server('220 ftp.example.org ESMTP\r\n')],
  ['smtp', 'tcp', server('220 ready\r\n'), client('ehlo laptop\r\n')],
  ['ftp', 'tcp', server('220 (vsFTPd 3.0.3)\r\n')],
  ['ftp', 'tcp', server('220 ready\r\n'), client('USER ann\r\n')],
  ['pop', 'tcp', server('+OK ready\r\n'), client('USER ann\r\n')],
  ['imap', 'tcp', server('* OK ready\r\n')],
  ['ntp', 'udp', client(ntpRequest(1.7e9)), server(ntpResponse(1.7e9, 1.7e9 + 1))],
  ['dhcp', 'udp', client(dhcpMessage({ type: 1, id: 7, mac: '02:00:00:00:00:01' }))],
  ['snmp', 'udp', client(snmpMessage({ pdu: 0xa0, id: 5, varbinds: [{ oid: '1.3.6.1.2.1.1.3.0' }] }))],
];

/** It ends where its buffer does, so that a view which reads past it throws. */
export function payloadOf(octets: Uint8Array, details: Partial<Payload> = {}): Payload {
  const buffer = Uint8Array.from(bytes('pad', octets));
  const place = {
    bytes: buffer,
    view: new DataView(buffer.buffer),
    start: 3,
    end: buffer.length,
    length: octets.length,
  };
  return Object.assign(new Payload(), place, { clientPort: 40000, serverPort: 7777 }, details);
}
