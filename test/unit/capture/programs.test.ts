import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { userInfo } from 'node:os';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { linuxGateways, macGateways } from '../../../core/capture/host/gateways.ts';
import { parseSocketInfo } from '../../../core/capture/host/programs/macos.ts';
import { Programs, type Question } from '../../../core/capture/host/programs/programs.ts';
import type { Program, Socket } from '../../../core/capture/host/programs/socket.ts';
import { thisMachine } from '../../../core/capture/host/this-machine.ts';
import { hasIpv6 } from '../../support/datagrams.ts';

const HERE = { address: '192.0.2.10', port: 5000 };
const THERE = { address: '198.51.100.20', port: 443 };
const PROCESSES = new Map<number, Program>([
  [1, { name: 'browser', pid: 1, user: 'a' }],
  [2, { name: 'browser', pid: 2, user: 'a' }],
  [3, { name: 'player', pid: 3, user: 'b' }],
]);

const bound = (address: string, holder: number, more: Partial<Socket> = {}): Socket => ({
  transport: 'udp',
  local: { ...HERE, address },
  holder,
  ...more,
});
const tcp = (holder: number, remote = THERE) => bound(HERE.address, holder, { transport: 'tcp', remote });

/** What is found when the system has these sockets at its first look, its second, and so on. */
async function answers(looks: Socket[][], question: Partial<Question> = {}, age = 0) {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] });
  onTestFinished(() => void vi.useRealTimers());
  const system = {
    sockets: async () => (looks.length > 1 ? looks.shift()! : looks[0]),
    programs: async () => PROCESSES,
  };
  const found: Program[] = [];
  const programs = new Programs(system, (address) => address === HERE.address);
  const failures: unknown[] = [];
  programs.failed.listen((cause) => failures.push(cause));
  programs.find({ transport: 'udp', client: HERE, server: THERE, found: (one) => found.push(one), ...question }, age);
  await vi.advanceTimersByTimeAsync(4000);
  expect([vi.getTimerCount(), failures]).toEqual([0, []]);
  return found.map(({ name, pid }) => `${name} ${pid}`).join();
}

test.each([
  ['a wildcard', [bound('0.0.0.0', 1)], 'browser 1'],
  [
    'a connected socket before a wildcard',
    [bound('0.0.0.0', 1), bound(HERE.address, 3, { remote: THERE })],
    'player 3',
  ],
  ['a socket that is connected elsewhere', [bound(HERE.address, 3, { remote: { ...THERE, port: 1 } })], ''],
  ['a socket on another address', [bound('127.0.0.1', 3)], ''],
  ['an IPv6 wildcard that takes IPv4', [bound('::', 1, { takesIpv4: true })], 'browser 1'],
  ['one that does not', [bound('::', 1, { takesIpv4: false })], ''],
  ['one that may, beside one for IPv4', [bound('::', 1), bound('0.0.0.0', 3)], 'player 3'],
  ['two programs on one port', [bound('0.0.0.0', 1), bound(HERE.address, 3)], ''],
  ['two processes of one program', [bound('0.0.0.0', 1), bound('0.0.0.0', 2)], 'browser undefined'],
  ["a port shared with another user's", [bound('0.0.0.0', 1), bound('0.0.0.0', 9, { isHidden: true })], ''],
  ['a process that is gone', [bound('0.0.0.0', 9)], ''],
  ['a TCP socket with the same ends', [tcp(1)], ''],
])('a datagram and %s', async (_, sockets, expected) => {
  expect(await answers([sockets])).toBe(expected);
});

test("a TCP connection is its own socket's, once that is accepted", async () => {
  const other = tcp(1, { ...THERE, port: 1 });
  const incoming = { transport: 'tcp', client: THERE, server: HERE } as const;
  expect(
    await answers(
      [
        [other, tcp(0)],
        [other, tcp(0)],
        [other, tcp(3)],
      ],
      incoming,
    ),
  ).toBe('player 3');
  expect(await answers([[other]], incoming)).toBe('');
});

test('a port that has changed hands, or may have, names nobody', async () => {
  expect(await answers([[bound('0.0.0.0', 9)], [bound('0.0.0.0', 3)]])).toBe('');
  expect(await answers([[], [bound('0.0.0.0', 3)]])).toBe('');
  expect(await answers([[bound('0.0.0.0', 3)]], {}, 5000)).toBe('');
});

test("other hosts' traffic is not credited to a wildcard on its port", async () => {
  expect(await answers([[bound('0.0.0.0', 1)]], { client: { ...HERE, address: '192.0.2.11' } })).toBe('');
});

test('a system that fails is reported once, and asked again', async () => {
  const sockets = vi.fn().mockRejectedValue(new Error('refused'));
  const programs = new Programs({ sockets, programs: async () => PROCESSES }, () => true);
  const failed = vi.fn();
  programs.failed.listen(failed);
  for (const round of [1, 2]) {
    programs.find({ transport: 'udp', client: HERE, server: THERE, found: () => {} });
    await expect.poll(() => sockets.mock.calls.length).toBe(round);
  }
  expect(failed.mock.calls).toEqual([[new Error('refused')]]);
});

describe("this system's own sockets", () => {
  const ours = { name: expect.stringMatching(/\w/), pid: process.pid, user: userInfo().username };
  function programOf(question: Omit<Question, 'found'>) {
    const programs = new Programs();
    onTestFinished(() => programs.close());
    return new Promise((found) => programs.find({ ...question, found }));
  }
  const kinds = [
    ['127.0.0.1', '0.0.0.0'],
    ...(hasIpv6
      ? [
          ['::1', '::'],
          ['127.0.0.1', '::'],
        ]
      : []),
  ];

  test.each(kinds)('UDP from %s, bound to %s', async (address, wildcard) => {
    const socket = createSocket(wildcard === '::' ? 'udp6' : 'udp4').bind(0, wildcard);
    onTestFinished(() => void socket.close());
    await once(socket, 'listening');
    const client = { address, port: socket.address().port };
    expect(await programOf({ transport: 'udp', client, server: THERE })).toEqual(ours);
  });

  test.each(['127.0.0.1', ...(hasIpv6 ? ['::1', '::ffff:127.0.0.1'] : [])])('TCP to %s', async (host) => {
    const listener = createServer().listen(0, host);
    await once(listener, 'listening');
    const { port } = listener.address() as AddressInfo;
    const socket = connect(port, host);
    onTestFinished(() => void (socket.destroy(), listener.close()));
    await once(socket, 'connect');
    const address = host.replace('::ffff:', '');
    const ends = { client: { address, port: socket.localPort! }, server: { address, port } };
    expect(await programOf({ transport: 'tcp', ...ends })).toEqual(ours);
  });
});

test("macOS's socket_fdinfo gives the ends, and a shared port no owner", () => {
  const ports = { tcp: new Set([5000]), udp: new Set([5000]) };
  const info = Buffer.alloc(792);
  info.write('0600000002', 180, 'hex');
  info.write('01bb00001388', 264, 'hex');
  info.write('01', 288, 'hex');
  info.write('c6336414', 308, 'hex');
  info.write('c000020a', 324, 'hex');
  expect(parseSocketInfo(info, 7, ports)).toMatchObject({ ...tcp(7), isHidden: false });
  info.fill(0, 296).fill(0, 264, 266).write('03', 288, 'hex');
  expect(parseSocketInfo(info, 7, ports)).toBeUndefined();
  info.write('110000001e0000000002', 180, 'hex');
  expect(parseSocketInfo(info, 7, ports)).toMatchObject(bound('::', 7, { takesIpv4: true, isHidden: true }));
});

test('gateways are the next hops of default routes', () => {
  const ipv4 = `Iface Destination Gateway Flags RefCnt Use Metric Mask
    eth0 00000000 010200C0 0003 0 0 100 00000000
    tun0 00000080 0100080A 0003 0 0 0 00000080
    eth0 0000100A 070200C0 0003 0 0 0 0000FFFF\n`;
  const none = '0'.repeat(32);
  const ipv6 = `${none} 00 ${none} 00 fe80${'0'.repeat(27)}1 400\n${none} 40 ${none} 00 fe80${'0'.repeat(27)}2 400\n`;
  expect(linuxGateways(ipv4, ipv6)).toEqual(['192.0.2.1', '10.8.0.1', 'fe80::1']);
  const netstat = `Destination Gateway Flags Netif Expire
    default 192.0.2.1 UGScg en0
    default link#22 UCSIg bridge100 !
    10.16/16 192.0.2.7 UGSc en0
    default fe80::1%en0 UGcg en0
    default fe80::%utun0 UGcIg utun0\n`;
  expect(macGateways(netstat)).toEqual(['192.0.2.1', 'fe80::1']);
  expect(['127.0.0.1', THERE.address].map((address) => thisMachine.roleOf(address))).toEqual(['self', undefined]);
});
