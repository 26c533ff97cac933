import { LinkType, type Packet } from '../../core/capture/packet.ts';
import type { Random } from '../../core/sample/random.ts';
import { quicInitial } from '../../core/sample/wire/quic.ts';
import { dhcpMessage, ntpResponse, snmpMessage, textMessage } from '../../core/sample/wire/services.ts';
import { clientHello, serverHello, tlsRecord } from '../../core/sample/wire/tls.ts';
import { LINKS, SHIMS, TUNNELS } from './carriers.ts';
import { call, plainDialogues } from './dialogues.ts';
import * as wire from './frames.ts';

const { bytes, host, host6, ipOctets, macOctets, sized, u16, u32, zeros } = wire;
const [a, b] = [host(1), host(2)];
const [route, route6] = [
  { from: a, to: b },
  { from: host6(1), to: host6(2) },
];
const entropy = (length: number): Buffer => Buffer.alloc(length, 'remora');
const toPort = (port: number, payload: wire.Bytes): Buffer => wire.udpFrame({ from: a, to: host(2, port) }, payload);
const typed = (type: number, ...payload: wire.Bytes[]): Buffer =>
  wire.ethernet({ from: a.mac, to: b.mac, type }, bytes(...payload));

const datagram = toPort(9999, [1, 2, 3, 4]).subarray(14);
const datagram6 = wire.udpFrame({ from: host6(1), to: host6(2, 9999) }, [1, 2, 3, 4]).subarray(14);
const carried = toPort(53, wire.dnsQuery({ id: 7, name: 'www.example.org' }));

function lldp(): Buffer[] {
  const tlv = (type: number, ...value: wire.Bytes[]): Buffer =>
    bytes(u16((type << 9) | bytes(...value).length), ...value);
  return [
    typed(
      0x88cc,
      tlv(1, [4], macOctets(a.mac)),
      tlv(2, [5], 'Gi1/0/7'),
      tlv(3, u16(120)),
      tlv(4, 'Uplink'),
      tlv(5, 'core-switch'),
      tlv(6, 'A switch'),
      tlv(7, u16(0x14), u16(0x04)),
      tlv(8, sized(1, [1], ipOctets(a.ip)), [2], u32(7), [0]),
      tlv(127, [0x00, 0x80, 0xc2, 1], u16(10)),
      tlv(0),
    ),
    typed(0x88cc, tlv(1, [5, 1], ipOctets(a.ip)), tlv(2, [3], macOctets(b.mac)), tlv(3, u16(0)), tlv(0)),
  ];
}

function icmp(): Buffer[] {
  const v4 = (type: number, code: number, ...body: wire.Bytes[]): Buffer =>
    wire.ipFrame(route, 1, bytes([type, code, 0, 0], ...body));
  const v6 = (type: number, ...body: wire.Bytes[]): Buffer => wire.ipFrame(route6, 58, bytes([type, 0, 0, 0], ...body));
  const target = ipOctets(route6.to.ip);
  const prefix = bytes([3, 4, 64, 0xc0], u32(86400), u32(14400), zeros(4), ipOctets('2001:db8::'));
  return [
    v4(8, 0, u16(7), u16(9), 'ping'),
    v4(3, 4, u16(0), u16(1400), datagram),
    v4(5, 1, ipOctets('10.0.0.254'), datagram),
    v6(2, u32(1280), datagram6),
    v6(128, u16(7), u16(9), 'ping'),
    v6(131, zeros(4), ipOctets('ff02::fb')),
    v6(
      134,
      [64, 0x40],
      u16(1800),
      u32(30000),
      u32(1000),
      prefix,
      [5, 1, 0, 0],
      u32(1500),
      [25, 3, 0, 0],
      u32(60),
      target,
    ),
    v6(136, u32(0x60000000), target, [2, 1], macOctets(b.mac)),
    v6(137, zeros(4), target, ipOctets('2001:db8::99')),
    wire.ipFrame(route6, 60, bytes([43, 0, 1, 4], zeros(4), [17, 0, 253, 0], zeros(4), datagram6.subarray(40))),
  ];
}

function dns(): Buffer[] {
  const record = (type: number, ...data: wire.Bytes[]): Buffer =>
    bytes(u16(0xc00c), u16(type), u16(1), u32(300), sized(2, ...data));
  const query = wire.dnsQuery({ id: 7, name: 'www.example.org' });
  const response = bytes(
    query,
    record(1, [192, 0, 2, 1]),
    record(15, u16(10), sized(1, 'mail'), u16(0xc010)),
    record(16, sized(1, 'v=spf1'), sized(1, '-all')),
    record(6, u16(0xc010), u16(0xc00c), u32(1), u32(2), u32(3), u32(4), u32(5)),
  );
  response.set([0x81, 0x80, 0, 1, 0, 4], 2);
  return [toPort(53, query), wire.udpFrame({ from: host(2, 53), to: a }, response), ...talk(53, sized(2, query))];
}

function talk(port: number, request: wire.Bytes, response: wire.Bytes = []): Buffer[] {
  const conversation = new wire.TcpConversation({ client: a, server: host(2, port) });
  return [...conversation.open(), ...conversation.send('client', request), ...conversation.send('server', response)];
}

function quic(): Buffer[] {
  const ids = { server: entropy(8), client: entropy(4) };
  const answer = (first: number, version: number, ...rest: wire.Bytes[]): Buffer =>
    wire.udpFrame(
      { from: host(2, 443), to: a },
      bytes([first], u32(version), sized(1, ids.client), sized(1, ids.server), ...rest),
    );
  return [
    toPort(443, quicInitial('client', ids, clientHello('www.example.org', 'h3', entropy))),
    answer(0x80, 0, u32(1), u32(0x6b3343cf)),
    answer(0xf0, 1, 'token', entropy(16)),
    answer(0xe0, 1, [40], entropy(40)),
  ];
}

const der = (tag: number, ...parts: wire.Bytes[]): Buffer => {
  const { length } = bytes(...parts);
  return bytes([tag], length < 128 ? [length] : bytes([0x82], u16(length)), ...parts);
};
const sequence = (...parts: wire.Bytes[]): Buffer => der(0x30, ...parts);

function certificate(): Buffer {
  const name = (common: string): Buffer =>
    sequence(
      der(0x31, sequence(der(6, [0x55, 4, 6]), der(0x13, 'DE'))),
      der(0x31, sequence(der(6, [0x55, 4, 3]), der(0x0c, common))),
    );
  const ed25519 = sequence(der(6, [0x2b, 0x65, 0x70]));
  const names = sequence(
    der(6, [0x55, 0x1d, 0x11]),
    der(4, sequence(der(0x82, 'a.example.org'), der(0x82, 'b.example.org'))),
  );
  const signed = sequence(
    der(0xa0, der(2, [2])),
    der(2, [0x12, 0x34]),
    ed25519,
    name('Example CA'),
    sequence(der(0x17, '240101000000Z'), der(0x17, '250301123000Z')),
    name('www.example.org'),
    sequence(ed25519, der(3, zeros(33))),
    der(0xa3, sequence(names)),
  );
  const long = (...parts: wire.Bytes[]): Buffer => bytes([0], sized(2, ...parts));
  return tlsRecord(22, bytes([11], long(long(long(sequence(signed, ed25519, der(3, zeros(65))))))));
}

function kerberos(): Buffer[] {
  const members = (parts: Record<number, Buffer>): Buffer =>
    sequence(...Object.entries(parts).map(([number, part]) => der(0xa0 + Number(number), part)));
  const number = (value: number): Buffer => der(2, [value]);
  const name = (text: string): Buffer => members({ 0: number(1), 1: sequence(der(0x1b, text)) });
  const [realm, time] = [der(0x1b, 'EXAMPLE.ORG'), der(0x18, '20250101000000Z')];
  const sealed = members({ 0: number(18), 2: der(4, zeros(40)) });
  const body = members({
    0: der(3, zeros(5)),
    1: name('printer'),
    2: realm,
    3: name('krbtgt'),
    5: time,
    7: number(9),
    8: sequence(number(18), number(23)),
  });
  const request = der(0x6a, members({ 1: number(5), 2: number(10), 4: body }));
  const ticket = der(0x61, members({ 0: number(5), 1: realm, 2: name('krbtgt'), 3: sealed }));
  const reply = der(0x6b, members({ 0: number(5), 1: number(11), 3: realm, 4: name('printer'), 5: ticket, 6: sealed }));
  const error = der(
    0x7e,
    members({ 0: number(5), 1: number(30), 4: time, 5: number(0), 6: number(25), 9: realm, 10: name('krbtgt') }),
  );
  return [toPort(88, error), ...talk(88, bytes([0, 0], sized(2, request)), bytes([0, 0], sized(2, reply)))];
}

function smb(): Buffer[] {
  const message = (...parts: wire.Bytes[]): Buffer => bytes([0, 0], sized(2, ...parts));
  const head = (status: number, isResponse: number): Buffer =>
    bytes([0xfe], 'SMB', [64, 0, 0, 0], u32(status).reverse(), [5, 0, 1, 0, isResponse], zeros(7), [7], zeros(39));
  const file = Buffer.from('plan.txt', 'utf16le');
  const create = bytes([57, 0], zeros(42), [120, 0, file.length, 0], zeros(8), file);
  return [
    ...talk(445, message(head(0, 0), create), message(head(0xc0000022, 1), [9], zeros(8))),
    ...talk(139, message([0xff], 'SMB', [0x72], zeros(5), [1, 0x48], zeros(21), [12, 0, 2], 'NT LM 0.12', [0])),
  ];
}

function services(): Buffer[] {
  const netbiosName = [...'PRINTER'.padEnd(16)].flatMap((letter) => [
    65 + (letter.charCodeAt(0) >> 4),
    65 + (letter.charCodeAt(0) & 15),
  ]);
  const bridge = bytes(u16(0x8005), macOctets(a.mac));
  const option = (type: number, ...value: wire.Bytes[]): Buffer => bytes(u16(type), sized(2, ...value));
  const lease = bytes([7, 0, 0, 9], option(3, zeros(12), option(5, ipOctets('2001:db8::7'), zeros(8))));
  return [
    toPort(137, bytes(u16(3), u16(0x0110), u16(1), zeros(6), sized(1, netbiosName), [0], u16(32), u16(1))),
    toPort(514, '<187>link down'),
    wire.udpFrame({ from: host(1, 6900), to: host(2, 69) }, bytes(u16(1), 'boot.img\0octet\0blksize\0', '1428\0')),
    toPort(51820, bytes([1, 0, 0, 0], entropy(144))),
    toPort(1194, bytes([0x38], entropy(8), zeros(5))),
    wire.ipFrame(route, 2, bytes([0x16, 0, 0, 0], ipOctets('239.1.2.3'))),
    wire.ipFrame(route, 2, bytes([0x22], zeros(5), u16(1), [1, 0], u16(1), ipOctets('232.1.2.3'), ipOctets(b.ip))),
    wire.udpFrame(
      { from: host6(1, 547), to: host6(2, 547) },
      bytes([13, 0], zeros(16), ipOctets('fe80::1'), option(9, lease)),
    ),
    wire.ethernet(
      { from: a.mac, to: b.mac },
      bytes(
        [0x42, 0x42, 3],
        zeros(4),
        [1],
        bridge,
        u32(4),
        bridge,
        u16(0x8001),
        u16(128),
        u16(5120),
        u16(512),
        u16(3840),
      ),
    ),
    ...talk(110, 'USER printer\r\n', '+OK go on\r\n'),
    ...talk(143, 'a1 LOGIN printer "secret"\r\n', 'a1 NO wrong\r\n'),
    ...talk(3306, bytes([9, 0, 0, 0, 3], 'SELECT 1')),
    ...talk(5432, bytes('Q', u32(13), 'SELECT 1\0'), bytes('E', u32(24), 'SERROR\0C42601\0Mbad\0\0')),
    ...talk(9443, tlsRecord(22, clientHello('www.example.org', 'h2', entropy)), certificate()),
    ...kerberos(),
    ...smb(),
  ];
}

const ethernetFrames = (): Buffer[] => [
  wire.arpFrame({ ...route, padded: true }),
  wire.udpFrame({ from: a, to: host(2, 9999), vlan: [100, { id: 20, priority: 5 }], dscp: 46 }, [1]),
  wire.ethernet({ from: a.mac, to: b.mac }, bytes([0xaa, 0xaa, 3, 0, 0, 0], u16(0x0800), datagram)),
  typed(0x8847, u32(0x00010040), u32(0x00011140), datagram),
  typed(0x8864, [0x11, 0], u16(9), sized(2, u16(0x21), datagram)),
  wire.ipFrame(route, 47, bytes(u16(0x3000), u16(0x0800), u32(5), u32(6), datagram)),
  toPort(4789, bytes([8, 0, 0, 0], u32(42 << 8), toPort(9999, [1]))),
  ...lldp(),
  ...icmp(),
  ...dns(),
  ...quic(),
  toPort(67, dhcpMessage({ type: 3, id: 77, mac: a.mac, hostName: 'laptop' })),
  toPort(123, ntpResponse(1_700_000_000.25, 1_700_000_000.5)),
  toPort(161, snmpMessage({ pdu: 0xa2, id: 5, varbinds: [{ oid: '1.3.6.1.2.1.16.1.1.1.5.1', value: 4_000_000_000 }] })),
  ...talk(
    80,
    textMessage('GET /a HTTP/1.1', { Host: 'www.example.org' }),
    textMessage('HTTP/1.1 404 Not Found', {}, 'no'),
  ),
  ...talk(443, tlsRecord(22, clientHello('www.example.org', 'h2', entropy)), tlsRecord(22, serverHello(entropy))),
  ...talk(8443, tlsRecord(22, clientHello('old.example.org', 'h2', entropy)), tlsRecord(21, [2, 40])),
  ...talk(25, 'EHLO laptop\r\n', '250 mail\r\n'),
  ...services(),
  ...plainDialogues(),
  ...call(),
  ...[...Object.values(SHIMS), ...Object.values(TUNNELS).map(({ wrap }) => wrap)].map((wrap) => wrap(carried)),
];

/** A frame or two of everything that has a field tree, with the kinds that public captures lack. */
export function specimens(): Packet[] {
  const mac = macOctets(a.mac);
  const wlan = bytes([0x88, 0x01, 44, 0], macOctets(b.mac), mac, macOctets(host(3).mac), zeros(4));
  const overWlan = bytes(wlan, [0xaa, 0xaa, 3, 0, 0, 0], u16(0x0800), datagram);
  const links: [number, Buffer[]][] = [
    [LinkType.ethernet, ethernetFrames()],
    [LinkType.linuxSll, [bytes(u16(4), u16(1), u16(6), mac, zeros(2), u16(0x0800), datagram)]],
    [LinkType.linuxSll2, [bytes(u16(0x86dd), zeros(2), u32(3), u16(1), [0, 6], mac, zeros(2), datagram6)]],
    [LinkType.null, [bytes([2, 0, 0, 0], datagram)]],
    [LinkType.raw, [datagram6]],
    [LinkType.ppp, [bytes([0xff, 3], u16(0x21), datagram)]],
    [LinkType.ciscoHdlc, [bytes([0x0f, 0], u16(0x0800), datagram)]],
    [LinkType.radiotap, [bytes([0, 0, 8, 0], zeros(4), overWlan)]],
    [LinkType.ppi, [bytes([0, 0, 8, 0, LinkType.ieee80211, 0, 0, 0], overWlan)]],
    ...[LINKS.NFLOG, LINKS.PKTAP, LINKS.pflog, LINKS.PPPoE].map(([type, wrap]): [number, Buffer[]] => [
      type,
      [wrap(carried)],
    ]),
  ];
  return links.flatMap(([linkType, frames]) => wire.packets(frames, { linkType }));
}

/** A copy with a few octets changed, and now and then cut short, by damage or by a snap length. */
export function mutatedPacket(original: Packet, random: Random): Packet {
  let frame = Uint8Array.from(original.bytes);
  for (let changes = random.integer(1, 5); changes > 0; changes--) {
    const at = random.integer(0, Math.min(frame.length, random.pick([80, 400])) - 1);
    frame[at] = random.pick([0, 1, 0x1b, 0x7f, 0x80, 0xc0, 0xff, frame[at] + 1, frame[at] - 1, random.word()]);
  }
  if (random.chance(0.3)) frame = frame.slice(0, random.integer(0, frame.length));
  const originalLength = random.pick([frame.length, original.originalLength]);
  return wire.packets([{ time: 0, bytes: frame, originalLength }], { linkType: original.linkType })[0];
}
