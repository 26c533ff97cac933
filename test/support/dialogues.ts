import { rtpPacket } from '../../core/sample/wire/services.ts';
import { serverHello } from '../../core/sample/wire/tls.ts';
import { type Bytes, bytes, host, ipOctets, sized, TcpConversation, u16, u32, udpFrame, zeros } from './frames.ts';
import { cryptoFrame, dtlsFragment, dtlsHello, dtlsRecord, initial, noise, stunMessage } from './openings.ts';

/** The client and the server take turns. */
function talk(port: number, first: 'client' | 'server', ...turns: Bytes[]): Buffer[] {
  const conversation = new TcpConversation({ client: host(7, 41000), server: host(8, port) });
  const sides = first === 'client' ? (['client', 'server'] as const) : (['server', 'client'] as const);
  return [...conversation.open(), ...turns.flatMap((turn, i) => conversation.send(sides[i % 2], turn))];
}

const ask = (port: number, ...payload: Bytes[]) =>
  udpFrame({ from: host(7, 41000), to: host(8, port) }, bytes(...payload));
const answer = (port: number, ...payload: Bytes[]) =>
  udpFrame({ from: host(8, port), to: host(7, 41000) }, bytes(...payload));
const lines = (...texts: string[]) => texts.map((text) => `${text}\r\n`).join('');

const description = lines(
  'v=0',
  'o=bob 1 2 IN IP4 10.0.0.8',
  's=Call',
  'c=IN IP4 10.0.0.8',
  't=0 0',
  'm=audio 30000 RTP/AVP 0',
  'a=rtpmap:0 PCMU/8000',
);
const sipHeaders = [
  'Via: SIP/2.0/UDP 10.0.0.7:41000;branch=z9hG4bK1',
  'f: "Ann" <sip:ann@example.org>;tag=1',
  'To: <sip:bob@example.org:5060>',
  'Call-ID: one',
  'CSeq: 1 INVITE',
];
const invite = lines('INVITE sip:bob@example.org SIP/2.0', ...sipHeaders, 'Content-Length: 0', '');
const accepted = lines(
  'SIP/2.0 200 OK',
  ...sipHeaders,
  'Content-Type: application/sdp',
  `Content-Length: ${description.length}`,
  '',
);

export const call = (): Buffer[] => [
  ask(5060, invite),
  answer(5060, accepted, description),
  ask(30000, rtpPacket({ source: 77, sequence: 1, timestamp: 160 }, noise(160))),
  ask(30000, stunMessage(1)),
  ask(30000, rtpPacket({ source: 77, sequence: 2, timestamp: 320 }, noise(160))),
  ask(
    30001,
    [0x81, 201, 0, 7],
    u32(77),
    u32(78),
    [5, 0xff, 0xff, 0xfe],
    noise(16),
    [0x81, 202, 0, 3],
    u32(77),
    [1],
    sized(1, 'ann'),
    zeros(3),
  ),
];

function sshPacket(...payload: Bytes[]) {
  const padding = 4 + (-(9 + bytes(...payload).length) & 7);
  return sized(4, [padding], ...payload, zeros(padding));
}

const offer = sshPacket(
  [20],
  noise(16),
  ...[
    'curve25519-sha256',
    'ssh-ed25519',
    'aes128-ctr',
    'aes256-ctr',
    'hmac-sha2-256',
    'hmac-sha2-512',
    'none',
    'zlib',
    '',
    '',
  ].map((list) => sized(4, list)),
  zeros(5),
);
const attribute = (type: number, ...value: Bytes[]) =>
  bytes(u16(type), sized(2, ...value), zeros(-bytes(...value).length & 3));
const secondHello = serverHello(noise).subarray(4);

/** Every frame of these has the same tree by itself as among the others. */
export const plainDialogues = (): Buffer[] => [
  ...talk(22, 'server', 'SSH-2.0-OpenSSH_9.2\r\n', 'SSH-2.0-Go\r\n', offer, offer),
  ...talk(21, 'server', '220 ready\r\n', 'USER ann\r\n', '530 No\r\n', 'PASV\r\n', '227 Passive (10,0,0,8,117,49)\r\n'),
  ...talk(5060, 'client', invite),
  ask(3478, stunMessage(1, attribute(6, 'ann:bob'), attribute(0x24, u32(99)))),
  answer(
    3478,
    stunMessage(0x101, attribute(0x20, [0, 1], u16(0x1234), ipOctets('1.2.3.4')), attribute(0x8022, 'Server')),
  ),
  answer(3479, stunMessage(0x113, attribute(9, [0, 0, 4, 1], 'Unauthorized'))),
  ask(4433, dtlsFragment(dtlsHello())),
  answer(
    4433,
    dtlsRecord(22, 0, [2], u32(secondHello.length).slice(1), zeros(5), sized(3, secondHello)),
    dtlsRecord(21, 0, [2, 40]),
  ),
];

/** These need what came before them. */
export const statefulDialogues = (): Buffer[] => [
  ...call(),
  ...talk(
    25,
    'server',
    '220 ready\r\n',
    'AUTH LOGIN\r\n',
    '334 VXNlcm5hbWU6\r\n',
    'YW5u\r\n',
    '334 UGFzc3dvcmQ6\r\n',
    'c2VjcmV0\r\n',
    '235 OK\r\n',
    'DATA\r\n',
    '354 Go on\r\n',
    'QUIT is no command here\r\n.\r\n',
    '250 OK\r\n',
    'QUIT\r\n',
  ),
  ...talk(30001, 'server', 'a file'),
  ask(4434, dtlsFragment(dtlsHello('cookie'), 0, 100)),
  ask(4434, dtlsFragment(dtlsHello('cookie'), 100)),
  ask(443, initial([cryptoFrame(0, 60), zeros(1100)], { id: 'in two packets' })),
  ask(443, initial([cryptoFrame(60), zeros(1100)], { id: 'in two packets', number: 1 })),
];
