import { basename } from 'node:path';
import { describe, expect, test } from 'vitest';
import { TcpFlag } from '../../../../core/decode/frame.ts';
import { dhcpMessage, DhcpType } from '../../../../core/sample/wire/services.ts';
import { clientHello, tlsRecord } from '../../../../core/sample/wire/tls.ts';
import {
  callFrames,
  dnsExchange,
  httpExchange,
  inOrder,
  request,
  response,
  Script,
} from '../../../support/exchanges.ts';
import { findingsOf } from '../../../support/findings.ts';
import {
  arpFrame,
  at,
  BROADCAST_MAC,
  bytes,
  host,
  host6,
  icmpFrame,
  ipOctets,
  tcpFrame,
  type TimedFrame,
  u16,
  u32,
  udpFrame,
  zeros,
} from '../../../support/frames.ts';
import { testProbe } from '../../../support/probe.ts';
import { hasShared, sharedFiles } from '../../../support/tools.ts';

const times = (count: number, make: (i: number) => TimedFrame[]) =>
  Array.from({ length: count }, (_, i) => make(i)).flat();
const from = (n: number, i: number) => ({ client: host(n, 20_000 + i) });

/** Quick pages and look-ups between other hosts. */
const background = () =>
  times(20, (i) => [
    ...httpExchange({ start: i, seconds: 0.02, client: host(90), server: host(91) }),
    ...dnsExchange({ start: i, seconds: 0.01, client: host(90), server: host(92) }),
  ]);

type Fate = 'before' | 'after' | 'overtaken' | 'unseen' | 'needless' | 'probed';

/** Downloads 200 segments, of which every `every`th meets that fate. */
function download(fate: Fate, every: number, { client = 1, server = 2, start = 0 } = {}) {
  const script = new Script(9000, { client: host(client), server: host(server) })
    .open(start)
    .client(start + 0.02, 'get');
  for (let n = 1, time = start + 0.04; n <= 100; n++, time += 0.05) {
    const [one, two] = script.tcp.send('server', zeros(2880));
    const ack = script.tcp.ack('client');
    const left = two.readUInt32BE(38);
    const hadBoth = script.tcp.segment('client', TcpFlag.ack, '', [1, 1, 5, 10, ...u32(left), ...u32(left + 1440)]);
    const order = {
      probed: [one, two, 0.03, two, hadBoth],
      before: [two, 0.03, one, ack],
      after: [one, two, 0.03, one, ack],
      overtaken: [two, 0.001, one, ack],
      unseen: [two, ack],
      needless: [one, two, ack, 0.03, one],
    };
    let now = time;
    for (const step of (2 * n) % every === 0 ? order[fate] : [one, two, ack])
      if (typeof step === 'number') now += step;
      else script.add(now, step);
  }
  return script.close(start + 5.1).frames;
}

const handshake = (start: number, toServer: number, toClient: number, ends: object) => {
  const [syn, reply, ack] = new Script(9000, ends).tcp.open();
  return [...at(start, syn), ...at(start + toServer, reply), ...at(start + toServer + toClient, ack)];
};
const syn = (port: number, ends: object) => new Script(port, ends).tcp.segment('client', TcpFlag.syn);
const refusal = (time: number, port: number, ends: object) => {
  const script = new Script(port, ends);
  return script.add(time, script.tcp.segment('client', TcpFlag.syn)).reset(time + 0.001, 'server').frames;
};
const icmpError = (type: number, code: number, mtu: number, about: Buffer) =>
  icmpFrame({ from: host(254), to: host(1), type, code }, bytes([0, 0], u16(mtu), about.subarray(14, 62)));
const hello = (i: number) =>
  new Script(443, from(1, i)).open(i).client(i + 0.02, tlsRecord(22, clientHello('shop.example', 'h2', zeros)));

const dhcp = (time: number, type: number, { client = 1, server = 2 } = {}) => {
  const lease = type === DhcpType.discover ? undefined : { ip: `10.0.${server}.50`, server: host(server).ip };
  const everyone = { mac: BROADCAST_MAC, ip: '255.255.255.255' };
  const route =
    type === DhcpType.offer
      ? { from: host(server, 67), to: { ...everyone, port: 68 } }
      : { from: { ...host(client, 68), ip: '0.0.0.0' }, to: { ...everyone, port: 67 } };
  return at(time, udpFrame(route, dhcpMessage({ type, id: client, mac: host(client).mac, lease })));
};
const claim = (time: number, n: number) =>
  at(time, arpFrame({ from: { ...host(n), ip: '10.0.0.7' }, to: host(1), reply: true }));
const advertise = (time: number, n: number) =>
  at(time, icmpFrame({ from: host6(n), to: host6(1), type: 136 }, bytes(zeros(4), ipOctets('2001:db8::7'))));
/** Datagrams that take 1,250 octets each of the wire. */
const stream = (bitRate: number, to = host(2, 7000)) => {
  const frame = udpFrame({ from: host(1), to }, zeros(1184));
  return times((6 * bitRate) / 10_000, (i) => at((i * 10_000) / bitRate, frame));
};

const textsOf = async (frames: TimedFrame[]) =>
  (await findingsOf(inOrder(frames, background()))).map(({ kind, text }) => `${kind} ${text}`);

test.each<[string, () => TimedFrame[], RegExp]>([
  [
    'loss before the probe',
    () => download('before', 20),
    /^loss The path to 10.0.0.2 .* 5% .*\(10 of 201\).* and the server,/,
  ],
  ['loss after it', () => download('after', 20), /^loss .*\(10 of 211\).* and the client,/],
  [
    "one client's loss with many servers",
    () => times(5, (i) => download('after', 50, { server: 2 + i })),
    /^loss The link of 10.0.0.1 .* with 5 servers/,
  ],
  [
    'loss for all on the way out',
    () => times(5, (i) => download('before', 20, { client: 20 + i, server: 2 + i })),
    /^loss The way to 5 servers/,
  ],
  [
    'a slow server',
    () => times(14, (i) => httpExchange({ start: i, seconds: 2.11, client: host(10 + i) })),
    /^slow-server example.com answers slowly: 2.1 s at the server against 10 ms on the network, in all 14 requests from 14 clients\.$/,
  ],
  [
    'a far server',
    () => times(4, (i) => handshake(i, 0.4, 0.001, from(1, i))),
    /^slow-path .* 400 ms between the probe and the server, in all 4/,
  ],
  [
    'a far client',
    () => times(4, (i) => handshake(i, 0.001, 0.6, from(1, i))),
    /^slow-path .* 600 ms between the probe and the client/,
  ],
  [
    'a scan of closed ports',
    () => times(2000, (i) => refusal(i / 400, 1 + i, from(1, i))),
    /^refused 10.0.0.1 is turned away by 10.0.0.2: all 2,000 attempts on .* ports/,
  ],
  [
    "a firewall's rejection",
    () => times(3, (i) => at(i, syn(22, from(1, i)), icmpError(3, 13, 0, syn(22, from(1, i))))),
    /^refused .* ICMP "prohibited" from 10.0.0.254/,
  ],
  [
    'a missing host',
    () => times(3, (i) => at(i, syn(22, from(1, i)), icmpError(3, 1, 0, syn(22, from(1, i))))),
    /^unanswered 10.0.0.2 can't be reached/,
  ],
  [
    'SYNs that are never repeated',
    () => times(4, (i) => at(i, syn(22, from(1, i)))),
    /^unanswered 10.0.0.2 does not answer: all 4 attempts/,
  ],
  [
    'a server that hangs',
    () =>
      times(
        3,
        (i) =>
          new Script(80, from(1, i))
            .open(i)
            .client(i + 0.1, request('/pay?card=1'))
            .ack(i + 0.11, 'server').frames,
      ),
    /^unanswered .* never answers: .* such as \/pay\.$/,
  ],
  [
    'resets in place of answers',
    () =>
      times(
        3,
        (i) =>
          new Script(80, from(1, i))
            .open(i)
            .client(i + 0.1, request())
            .reset(i + 0.2, 'server').frames,
      ),
    /^reset .* in place of the answer/,
  ],
  [
    'a slow resolver',
    () => times(5, (i) => dnsExchange({ start: i, seconds: 0.9 })),
    /^dns .* answers slowly: 900 ms for all 5 look-ups/,
  ],
  [
    'a silent resolver',
    () => times(5, (i) => dnsExchange({ start: 3 * i, seconds: 0 }).slice(0, 1)),
    /^dns .* does not answer: no answer to all 5 look-ups/,
  ],
  [
    'a certificate that clients reject',
    () =>
      times(
        2,
        (i) =>
          hello(i)
            .server(i + 0.04, tlsRecord(22, zeros(900)))
            .client(i + 0.05, tlsRecord(21, [2, 45])).frames,
      ),
    /^tls .* shop.example .* the client gave up with "certificate expired"/,
  ],
  [
    'hellos that are cut off',
    () => times(4, (i) => hello(i).reset(i + 0.03, 'server').frames),
    /^tls .* answered by closing/,
  ],
  [
    'no DHCP server',
    () => times(4, (i) => dhcp(4 * i, DhcpType.discover)),
    /^dhcp No DHCP server answers 02:00:00:00:00:01: 4 requests/,
  ],
  [
    'two DHCP servers',
    () => [...dhcp(1, DhcpType.discover), ...dhcp(1.1, DhcpType.offer), ...dhcp(1.2, DhcpType.offer, { server: 3 })],
    /^dhcp Two .* 10.0.0.2 offers 10.0.2.50 and 10.0.0.3 offers 10.0.3.50/,
  ],
  [
    'an IPv4 address on two machines',
    () => [...claim(1, 7), ...claim(8, 8), ...claim(15, 7)],
    /^duplicate-address 10.0.0.7 .*00:07.*00:08|00:08.*00:07/,
  ],
  [
    'an IPv6 address on two machines',
    () => [...advertise(1, 7), ...advertise(1.01, 8)],
    /^duplicate-address 2001:db8::7 /,
  ],
  [
    'a storm, with the loss that it causes',
    () => [
      ...times(5000, (i) => at(i / 1000, arpFrame({ from: host(9), to: host(8), vlan: 7 }))),
      ...download('before', 20),
    ],
    /^broadcast-storm .* VLAN 7: 1,0\d\d frames a second .* 02:00:00:00:00:09, the same/,
  ],
  [
    'a sender that does not heed "too big"',
    () => times(6, (i) => at(i, icmpError(3, 4, 1400, udpFrame({ from: host(1), to: host(2) }, zeros(1450))))),
    /^path-mtu .* 10.0.0.254 told 10.0.0.1 6 times that only 1400 bytes fit/,
  ],
  [
    '10 Mbit/s Ethernet that is full',
    () => stream(9.9e6),
    /^saturated-link The link is full: 9.9\d Mbit\/s, 99% of its speed/,
  ],
  [
    'a call with loss',
    () => callFrames(500, (n) => (n % 20 === 7 ? undefined : n * 0.02)),
    /^voice-quality The call from 10.0.0.2 to 10.0.0.1 .* [45][.\d]*% of its packets/,
  ],
  ['a call with jitter', () => callFrames(500, (n) => Math.floor(n / 8) * 0.16), /^voice-quality .* its jitter is 3\d/],
  ['frames that the capture missed', () => download('unseen', 10), /^capture The capture misses frames: .* 20 times/],
  [
    'frames that it has twice',
    () => download('after', 1000).flatMap((frame) => [frame, { ...frame, time: frame.time + 0.002 }]),
    /^capture The capture has frames twice/,
  ],
])('%s is one finding', async (_, frames, text) => {
  expect(await textsOf(frames())).toEqual([expect.stringMatching(text)]);
});

test.each<[string, () => TimedFrame[]]>([
  ['a stray retransmission', () => download('after', 150)],
  ['strays all day', () => times(12, (i) => download('after', 100, { client: 10 + i, start: 600 * i }))],
  ['reordering', () => download('overtaken', 10)],
  ['repeats that the receiver reports as duplicates', () => download('probed', 10)],
  ['repeats of what had arrived', () => download('needless', 10)],
  [
    'a reset at close',
    () =>
      times(
        9,
        (i) =>
          new Script(80, from(1, i))
            .open(i)
            .client(i + 0.1, request())
            .server(i + 0.2, response())
            .reset(i + 0.3, 'server').frames,
      ),
  ],
  [
    'a client that cancels',
    () =>
      times(
        9,
        (i) =>
          new Script(80, from(1, i))
            .open(i)
            .client(i + 0.1, request())
            .reset(i + 2, 'client').frames,
      ),
  ],
  [
    'missing names and pages',
    () =>
      times(9, (i) => [
        ...dnsExchange({ start: i, seconds: 0.01, code: 3 }),
        ...httpExchange({ start: i, seconds: 0.02, status: 404 }),
      ]),
  ],
  [
    'a few slow answers among many',
    () => times(100, (i) => httpExchange({ start: i / 5, seconds: i % 25 ? 0.02 : 2 })),
  ],
  ['long polls', () => times(5, (i) => httpExchange({ start: 31 * i, seconds: 30 }))],
  [
    'a SYN that is answered in the end',
    () =>
      handshake(0, 12, 0.001, {}).flatMap((frame, i) =>
        i > 0 ? frame : [0, 1, 3, 7].map((time) => ({ ...frame, time })),
      ),
  ],
  [
    'offers that a switch hides',
    () =>
      times(6, (i) => [
        ...dhcp(i, DhcpType.discover, { client: 10 + i }),
        ...dhcp(i + 0.5, DhcpType.request, { client: 10 + i }),
      ]),
  ],
  ['an address that moves', () => [...claim(1, 7), ...claim(12, 8), ...claim(15, 8)]],
  [
    'path MTU discovery at work',
    () => at(1, icmpError(3, 4, 1400, tcpFrame({ from: host(1), to: host(2) }, zeros(1450)))),
  ],
  ['a steady multicast stream', () => stream(4e6, { mac: '01:00:5e:01:01:01', ip: '239.1.1.1', port: 7000 })],
  ['a good call', () => callFrames(500, (n) => (n === 70 ? undefined : n * 0.02 + (n % 3) * 0.002))],
])('%s is none', async (_, frames) => {
  expect(await textsOf(frames())).toEqual([]);
});

test('what one direction alone would suggest is not blamed on the network', async () => {
  const sent = inOrder(background(), download('after', 1000)).filter(({ bytes }) => [1, 90].includes(bytes[11]));
  expect(await findingsOf(sent)).toMatchObject([{ kind: 'capture', title: 'The capture sees only one direction' }]);
});

test("a link is judged by its speed where it has one, and drops are the capture's", () => {
  const { probe, source, feed, advanceTo } = testProbe();
  source.link = { ...source.link, speed: 2e6 };
  feed(stream(1.9e6));
  source.totals.addDrops(500);
  advanceTo(7);
  expect(probe.groups.problems.findings().map(({ text }) => text)).toEqual([
    expect.stringMatching(/^The link is full: 1.9\d Mbit\/s, 95% of its speed, for 6 s/),
    expect.stringMatching(/^The capture dropped frames: 500 /),
  ]);
});

test('a bad minute shows in a long good day, and only in a range that holds it', async () => {
  const frames = inOrder(times(900, (i) => httpExchange({ start: 4 * i, seconds: i >= 450 && i < 460 ? 1 : 0.02 })));
  const [finding, ...others] = await findingsOf(frames);
  expect([finding.kind, finding.seconds, others]).toEqual(['slow-server', 9.9, []]);
  expect(finding.chart.values.filter(Boolean).reduce((sum, value) => sum + value)).toBeCloseTo(9.9);
  expect(await findingsOf(frames, { from: 0, to: finding.start - 1 })).toEqual([]);
});

test('the time and the clients that a cause cost give its rank', async () => {
  const slow = (server: number, seconds: number, clients: number) =>
    times(9, (i) =>
      httpExchange({
        start: i,
        seconds,
        site: `${server}.example`,
        server: host(server),
        client: host(10 + (i % clients)),
      }),
    );
  const findings = await findingsOf(inOrder(slow(2, 1, 1), slow(3, 2, 1), slow(4, 1, 9)));
  expect(findings.map(({ title }) => title.split(' ')[0])).toEqual(['4.example', '3.example', '2.example']);
});

test('a finding is new once, and again after it has been away', () => {
  const { probe, feed, advanceTo } = testProbe();
  const { problems } = probe.groups;
  const heard: string[] = [];
  problems.found.listen(({ kind }) => heard.push(kind));
  const counts = [0, 20, 2000].map((start) => {
    advanceTo(start);
    problems.check();
    feed(times(3, (i) => refusal(start + i, 22, from(1, start + i))));
    advanceTo(start + 5);
    return problems.raised;
  });
  expect([counts, heard]).toEqual([
    [1, 1, 2],
    ['refused', 'refused'],
  ]);
});

describe.skipIf(!hasShared('captures/real'))('public captures', () => {
  test('have only the findings that tshark bears out', async () => {
    const found: string[] = [];
    for (const path of [...sharedFiles('captures/real'), ...sharedFiles('captures/modern')])
      for (const { kind } of await findingsOf(path)) found.push(`${basename(path)} ${kind}`);
    expect(found.sort()).toEqual([
      'android.pcap dhcp',
      'http2.pcapng capture',
      'iphone.pcap dhcp',
      'ocs.pcap capture',
      'teams.pcap dhcp',
    ]);
  }, 60_000);
});

test.each([
  [100, true],
  [1440, false],
])('a full segment that is stuck behind %i octets that arrived was too big: %s', async (arrived, wasTooBig) => {
  const script = new Script(9000).open(1).client(1.1, zeros(arrived)).ack(1.2, 'server');
  const stuck = script.tcp.send('client', zeros(1440));
  for (const time of [1.3, 1.6, 2.2, 3.4, 5.8]) script.add(time, stuck);
  const kinds = (await findingsOf(inOrder(background(), script.frames))).map(({ kind }) => kind);
  expect(kinds.includes('path-mtu')).toBe(wasTooBig);
});
