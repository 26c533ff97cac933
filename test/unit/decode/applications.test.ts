import { expect, test } from 'vitest';
import { TcpFlag } from '../../../core/decode/frame.ts';
import { SnmpPdu, snmpMessage } from '../../../core/sample/wire/services.ts';
import {
  at,
  bytes,
  host,
  host6,
  ipFrame,
  TcpConversation,
  tcpFrame,
  u16,
  u32,
  udp,
  udpFrame,
  zeros,
  type Frames,
} from '../../support/frames.ts';
import { testProbe } from '../../support/probe.ts';

/** Frames by protocol, of those under `prefix`. */
function countsUnder(prefix: string, frames: Frames) {
  const probe = testProbe();
  probe.feed(frames);
  const under = Object.entries(probe.protocols()).filter(([path]) => path.startsWith(`${prefix}.`));
  return Object.fromEntries(under.map(([path, count]) => [path.slice(prefix.length + 1), count]));
}

const connection = (serverPort: number, clientPort = 40000, end = host) =>
  new TcpConversation({ client: end(1, clientPort), server: end(2, serverPort) });

/** `>` starts what the client says, and `<` what the server does. */
const dialogue = (talk: TcpConversation, ...lines: string[]) =>
  lines.flatMap((line) => talk.send(line[0] === '>' ? 'client' : 'server', `${line.slice(1)}\r\n`));

test("the server's port decides, even when the client's is better known", () => {
  const [database, unknown] = [connection(5432, 80), connection(55555, 3306)];
  const frames = [database, unknown].flatMap((talk) => [...talk.open(), ...dialogue(talk, '>a', '<b')]);
  expect(countsUnder('any.ip', frames)).toEqual({ tcp: 10, 'tcp.postgresql': 5 });
});

test('a connection joined midway keeps one classification both ways', () => {
  expect(countsUnder('any.ip.tcp', dialogue(connection(443, 5432), '<a', '>b', '<c'))).toEqual({ https: 3 });
});

test('ports that are used again are classified again', () => {
  const first = connection(22, 3306);
  const second = new TcpConversation({ client: host(2, 22), server: host(1, 3306) });
  expect(countsUnder('any.ip.tcp', [...first.open(), ...first.close(), ...second.open()])).toEqual({
    ssh: 6,
    mysql: 3,
  });
});

test('later fragments count under the application of their first, until that is forgotten', () => {
  const route = { from: host(2, 53), to: host(1) };
  const part = (id: number, offset: number, payload: Buffer) =>
    ipFrame({ ...route, id, fragment: { offset, more: offset === 0 } }, 17, payload);
  const later = part(7, 1480, zeros(100));
  const frames = [part(7, 0, udp(route, zeros(1472))), later, part(8, 1480, zeros(100)), ...at(100, later)];
  expect(countsUnder('any.ip', frames)).toEqual({ udp: 4, 'udp.dns': 2 });
});

test('IPv6 is followed through extension headers and fragments', () => {
  const route = { from: host6(1), to: host6(2, 53) };
  const fragment = (offsetAndMore: number) => bytes([44, 0], zeros(6), [17, 0], u16(offsetAndMore), u32(99));
  const frames = [
    ipFrame(route, 0, bytes(fragment(1), udp(route, zeros(8)))),
    ipFrame(route, 0, bytes(fragment(16), zeros(8))),
  ];
  expect(countsUnder('any.ip6', frames)).toEqual({ udp: 2, 'udp.dns': 2 });
});

test('an HTTP response counts under its request, also pipelined and retransmitted', () => {
  const talk = connection(80);
  const opening = talk.open();
  const [get, post] = dialogue(talk, '>GET / HTTP/1.1\r\n', '>POST / HTTP/1.1\r\n');
  const answers = dialogue(
    talk,
    '<HTTP/1.1 200 OK\r\n',
    '<more of it',
    '<HTTP/1.1 100 Continue\r\n',
    '<HTTP/1.1 201 Created\r\n',
  );
  const patch = dialogue(talk, '>PATCH / HTTP/1.1\r\n', '<HTTP/1.1 200 OK\r\n');
  const frames = [...opening, get, get, post, ...answers, ...patch, ...talk.close()];
  expect(countsUnder('any.ip.tcp', frames)).toEqual({ http: 15, 'http.connect': 6, 'http.get': 4, 'http.post': 3 });
});

test('verbs come from the stream, whatever a segment starts with', () => {
  const [ftp, web] = [connection(21), connection(80)];
  const login = [...ftp.open(), ...ftp.send('client', 'PA'), ...dialogue(ftp, '>SS b', '<230 ok')];
  const post = [...web.open(), ...dialogue(web, '>POST / HTTP/1.1\r\nContent-Length: 19\r\n', '>DELETE / HTTP/1.1')];
  expect(countsUnder('any.ip.tcp', [...login, ...post, ...dialogue(web, '<HTTP/1.1 204 OK\r\n')])).toEqual({
    ftp: 6,
    'ftp.connect': 3,
    'ftp.pass': 2,
    http: 6,
    'http.connect': 3,
    'http.post': 3,
  });
});

test("an SMTP message's lines are no commands", () => {
  const lines = [
    '<220 hi',
    '>MAIL FROM:<>',
    '>rcpt TO:<a>',
    '<250 ok',
    '<250-ok\r\n250 ok',
    '>DATA',
    '<354 go',
    '>QUIT now',
    '>x\r\n.',
    '<250 ok',
    '>XFOO',
    '<500 no',
  ];
  expect(countsUnder('any.ip.tcp.smtp', dialogue(connection(25), ...lines))).toEqual({
    connect: 1,
    mail: 2,
    rcpt: 2,
    data: 5,
    xcmd: 2,
  });
});

test('an SNMP response is matched by its request-id', () => {
  const [manager, agent] = [host(1), host(2, 161)];
  const ask = (pdu: number, id: number) =>
    udpFrame({ from: manager, to: agent }, snmpMessage({ pdu, id, varbinds: [] }));
  const answer = (id: number) =>
    udpFrame({ from: agent, to: manager }, snmpMessage({ pdu: SnmpPdu.response, id, varbinds: [] }));
  const frames = [ask(SnmpPdu.get, 1), ask(SnmpPdu.getBulk, 2), ask(SnmpPdu.set, 3), answer(1), answer(2)];
  expect(countsUnder('any.ip.udp.snmp', frames)).toEqual({ get: 2, 'get-bulk': 2, set: 1 });
});

test.each([
  ['PASV', host, '<227 Entering Passive Mode (10,0,0,2,195,80).', 2],
  ['EPSV', host6, '<229 Entering Extended Passive Mode (|||50000|)', 2],
  ['PORT', host, '>PORT 10,0,0,1,195,80', 1],
  ['PORT in small letters', host, '>port 10,0,0,1,195,80', 1],
  ['PASV and more numbers', host, '<227 Passive (10,0,0,2,195,80), 3 users', 2],
  ['EPRT', host6, '>EPRT |2|2001:db8::1|50000|', 1],
])('FTP data is followed after %s, for a while', (_, end, line, listener) => {
  const data = (port: number) =>
    new TcpConversation({ client: end(3 - listener, port), server: end(listener, 50000) }).open();
  const frames = [...dialogue(connection(21, 40000, end), line), ...data(41000), ...at(500, data(41001))];
  expect(countsUnder(`any.${end === host ? 'ip' : 'ip6'}.tcp`, frames)['ftp-data']).toBe(3);
});

test('a TFTP transfer is followed to its new port', () => {
  const [client, transfer] = [host(1), host(2, 50000)];
  const frames = [
    udpFrame({ from: client, to: host(2, 69) }, '\0\x01a\0octet\0'),
    udpFrame({ from: transfer, to: client }),
    udpFrame({ from: client, to: transfer }),
    udpFrame({ from: client, to: host(3, 53) }),
  ];
  expect(countsUnder('any.ip.udp', frames)).toEqual({ tftp: 3, dns: 1 });
});

test.each([
  [2, bytes(u32(6), u32(0)), bytes(u32(50000))],
  [4, bytes(u32(3), 'tcp\0', zeros(8)), bytes(u32(15), '10.0.0.2.195.80\0')],
])('an RPC program is followed from portmapper version %i', (version, rest, result) => {
  const [client, portmapper] = [host(1), host(2, 111)];
  const call = bytes(...[77, 0, 2, 100000, version, 3].map(u32), zeros(16), u32(100005), u32(3), rest);
  const reply = bytes(u32(77), u32(1), zeros(16), result);
  const frames = [
    udpFrame({ from: client, to: portmapper }, call),
    udpFrame({ from: portmapper, to: client }, reply),
    ...connection(50000).open(),
  ];
  expect(countsUnder('any.ip', frames)).toMatchObject({ 'udp.sunrpc.portmapper': 2, 'tcp.sunrpc.mountd': 3 });
});

test.each([
  ['ip', host, 'IP4'],
  ['ip6', host6, 'IP6'],
])('RTP and RTCP over %s are followed from SIP, also once they have started', (network, end, family) => {
  const media = (port: number) => udpFrame({ from: end(4, 30000), to: end(3, port) }, zeros(20));
  const invite = udpFrame(
    { from: end(1, 5060), to: end(2, 5060) },
    `INVITE sip:a SIP/2.0\r\n\r\nc=IN ${family} ${end(3).ip}\r\nm=audio 20000 RTP/AVP 0\r\n`,
  );
  expect(countsUnder(`any.${network}.udp`, [media(20000), invite, media(20000), media(20001), media(20002)])).toEqual({
    sip: 1,
    rtp: 1,
    rtcp: 1,
    dnp3: 1,
  });
});

test("each medium is followed to its own address, or else to the session's", () => {
  const lines = [
    `c=IN IP4 ${host(3).ip}`,
    'm=audio 30002 RTP/AVP 0',
    'm=video 30004 RTP/AVP 31',
    `c=IN IP4 ${host(5).ip}`,
  ];
  const invite = udpFrame(
    { from: host(1, 5060), to: host(2, 5060) },
    ['INVITE sip:a SIP/2.0', '', ...lines].join('\r\n'),
  );
  const media = [host(3, 30002), host(5, 30004)].map((to) => udpFrame({ from: host(4, 30000), to }, zeros(20)));
  expect(countsUnder('any.ip.udp', [invite, ...media])).toEqual({ sip: 1, rtp: 2 });
});

test('a flood of new flows does not push out a busy connection', () => {
  const talk = connection(55555, 3306);
  const syn = tcpFrame({ from: host(9), to: host(8, 9), flags: TcpFlag.syn });
  const flood = Array.from({ length: 150_000 }, (_, i) => {
    const frame = Buffer.from(syn);
    frame.writeUInt32BE(i, 26);
    return frame;
  });
  expect(countsUnder('any.ip.tcp', [...talk.open(), ...flood, ...dialogue(talk, '>a')])).toEqual({});
});
