import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { LinkType } from '../../../core/capture/packet.ts';
import { decode } from '../../../core/decode/decode.ts';
import { Frame } from '../../../core/decode/frame.ts';
import { MAX_TUNNEL_DEPTH, TUNNEL_NAMES, Tunnels } from '../../../core/decode/tunnels/tunnels.ts';
import { Workspace } from '../../../core/probe/workspace.ts';
import { Random } from '../../../core/sample/random.ts';
import { LINKS, nflog, SHIMS, TSHARK_HINTS, TUNNELS } from '../../support/carriers.ts';
import * as wire from '../../support/frames.ts';
import { testProbe } from '../../support/probe.ts';
import { FUZZ_SCALE, hasTools } from '../../support/tools.ts';

const { bytes, host, host6, u16 } = wire;
const query = wire.dnsQuery({ id: 1, name: 'www.example.org' });
const plain = wire.udpFrame({ from: host(1), to: host(2, 53) }, query);
const plain6 = wire.udpFrame({ from: host6(1), to: host6(2, 53) }, query);
const vxlan = TUNNELS.VXLAN.wrap;

function decoded(captured: Uint8Array, linkType: number = LinkType.ethernet) {
  const frame = new Frame();
  decode(wire.packets([captured], { linkType })[0], frame);
  return frame;
}

const innermost = (captured: Buffer) => new Tunnels().innermost(decoded(captured));
const payloadOf = (frame: Frame) => Buffer.from(frame.packet.bytes.subarray(frame.payloadOffset, frame.payloadEnd));

test.each([
  ...Object.entries(SHIMS).map(([name, wrap]) => [name, LinkType.ethernet, wrap] as const),
  ...Object.entries(LINKS).map(([name, link]) => [`link type ${name}`, ...link] as const),
  ['big-endian NFLOG', LinkType.nflog, (frame: Buffer) => nflog(frame, u16)] as const,
])('IP in %s counts in RMON2', (_, linkType, wrap) => {
  const probe = testProbe();
  const frames = [plain, plain6].map(wrap);
  probe.feed(frames, { linkType });
  const fcs = linkType === LinkType.ethernet ? 4 : 0;
  expect([...probe.walk('nlMatrixSDOctets').values()]).toEqual(frames.map(({ length }) => length + fcs));
  expect(probe.protocols()).toMatchObject({ 'any.ip.udp.dns': 1, 'any.ip6.udp.dns': 1 });
  expect(frames.map((frame) => payloadOf(decoded(frame, linkType)))).toEqual([query, query]);
});

test('a shim still counts under its own base layer, and alone when it holds no IP', () => {
  const probe = testProbe();
  const linkControl = bytes(plain.subarray(0, 12), u16(0x8864), [0x11, 0, 0, 9, 0, 6, 0xc0, 0x21, 9, 1, 0, 4]);
  probe.feed([SHIMS.PPPoE(plain), linkControl, plain]);
  expect(probe.protocols()).toMatchObject({ 'ether2.pppoe': 2, 'any.pppoe': 1, 'ether2.ip': 1, 'any.ip': 2 });
});

test('a pseudowire whose MAC address starts as IP does is still Ethernet', () => {
  for (const first of [0x00, 0x45, 0x60]) {
    const frame = SHIMS['a pseudowire'](bytes([first], plain.subarray(1)));
    expect(payloadOf(decoded(frame))).toEqual(query);
  }
});

test("FabricPath counts the stations' MAC addresses, and link type 149 stays unknown without a PKTAP header", () => {
  expect(decoded(SHIMS.FabricPath(plain))).toMatchObject({ sourceMacLow: 1, destinationMacLow: 2 });
  expect(decoded(bytes(plain, plain), LinkType.applePktap).knownLink).toBe(false);
});

describe.each(Object.entries(TUNNELS))('%s', (_, { name, bridges, hasId, wrap }) => {
  test('gives its inner frame, its name, and one identity for both directions', () => {
    for (const frame of [plain, plain6]) expect(payloadOf(innermost(wrap(frame)))).toEqual(query);
    const { tunnel, tunnelId } = innermost(wrap(plain)).packet;
    expect(TUNNEL_NAMES[tunnel]).toBe(name);
    expect(innermost(wrap(plain, 42, true)).packet.tunnelId).toBe(tunnelId);
    expect(innermost(wrap(plain, 43)).packet.tunnelId !== tunnelId).toBe(hasId);
  });

  test('counts by its ends, or decapsulated as the frame inside', () => {
    const [outer, inner] = [testProbe(), testProbe({ decapsulate: true })];
    for (const probe of [outer, inner]) probe.feed([wrap(plain)]);
    expect([...outer.walk('nlMatrixSDPkts').keys()]).toEqual([
      expect.stringMatching(/4\.10\.0\.1\.1\.4\.10\.0\.1\.2$/),
    ]);
    expect([...inner.walk('nlMatrixSDPkts').keys()]).toEqual([
      expect.stringMatching(/4\.10\.0\.0\.1\.4\.10\.0\.0\.2$/),
    ]);
    expect(inner.get('etherStatsOctets.1')).toBe(plain.length + (bridges ? 4 : _ === 'PPTP' ? -12 : -14));
  });
});

test.skipIf(!hasTools('tshark'))('tshark finds the same query in all of these frames', () => {
  const frames = [...Object.values(SHIMS), ...Object.values(TUNNELS).map(({ wrap }) => wrap)].map((wrap) =>
    wrap(plain),
  );
  const { stdout } = spawnSync('tshark', [
    ...TSHARK_HINTS,
    '-nr',
    wire.pcapFile(frames),
    '-T',
    'fields',
    '-e',
    'dns.qry.name',
  ]);
  expect(String(stdout).trimEnd().split('\n')).toEqual(frames.map(() => 'www.example.org'));
});

test('tunnels are opened to a limit, and each level is part of the identity', () => {
  const nested = (depth: number): Buffer => (depth === 0 ? plain : vxlan(nested(depth - 1)));
  expect(innermost(nested(MAX_TUNNEL_DEPTH)).destinationPort).toBe(53);
  expect(innermost(nested(MAX_TUNNEL_DEPTH + 1)).destinationPort).toBe(4789);
  const ids = [plain, nested(1), nested(2), vxlan(nested(1), 43)].map((frame) => innermost(frame).packet.tunnelId);
  expect([ids[0], new Set(ids).size]).toEqual([0, 4]);
});

test("an answer to a client that happens to use a tunnel's port is no tunnel", () => {
  for (const port of [2152, 4789, 6081, 8472, 37008]) {
    for (const id of [0x0000, 0x0100, 0x0800, 0x30ff]) {
      const answer = wire.dnsResponse({ id, name: 'www.example.org', answers: [{ address: '192.0.2.1' }] });
      expect(innermost(wire.udpFrame({ from: host(2, 53), to: host(1, port) }, answer)).packet.tunnel).toBe(0);
    }
  }
});

test('ARP in a tunnel is decapsulated, but the innermost addresses are the outer ones', () => {
  const frame = vxlan(wire.arpFrame({ from: host(1), to: host(2) }));
  const probe = testProbe({ decapsulate: true });
  probe.feed([frame]);
  expect([probe.protocols()['any.arp'], innermost(frame).destinationPort]).toEqual([1, 4789]);
});

test('a mirrored frame that was sent in fragments counts once, at its whole length', () => {
  const big = wire.udpFrame({ from: host(1), to: host(2, 53) }, wire.zeros(1472));
  const whole = TUNNELS['ERSPAN II'].wrap(big);
  const fragment = (from: number, to: number, more: number) => {
    const part = bytes(whole.subarray(0, 34), whole.subarray(34 + from, 34 + to));
    part.writeUInt16BE(part.length - 14, 16);
    part.writeUInt16BE(more | (from / 8), 20);
    return part;
  };
  const probe = testProbe({ decapsulate: true });
  probe.feed([fragment(0, 1480, 0x2000), fragment(1480, 2000, 0)]);
  expect(['etherStatsPkts.1', 'etherStatsOctets.1'].map(probe.get)).toEqual([1, 1518]);
});

test('a session says when most of its traffic is tunnelled, and can count it anew', async () => {
  const workspace = new Workspace({});
  const few = await workspace.openFile(wire.pcapFile([vxlan(plain), plain, plain]));
  const most = await workspace.openFile(wire.pcapFile([vxlan(plain), vxlan(plain), TUNNELS.GRE.wrap(plain), plain]));
  await Promise.all([few.finished, most.finished]);
  expect([few.tunnelNote, most.tunnelNote]).toEqual([undefined, expect.stringMatching(/^82% .* \(VXLAN, GRE\)/)]);
  workspace.decapsulate(most, true);
  await most.finished;
  expect(most.probe.sources.captured()[0].totals.total('octets')).toBe(3 * (plain.length + 4) + plain.length - 14);
  expect(most.tunnelNote).toBeUndefined();
  workspace.closeAll();
});

test('damaged carriers and tunnels never lead outside the frame', () => {
  const random = new Random(15);
  const pick = <T>(items: T[]) => items[random.integer(0, items.length - 1)];
  const [frame, tunnels] = [new Frame(), new Tunnels()];
  const links = [...Object.values(LINKS), ...Object.values(SHIMS).map((wrap) => [LinkType.ethernet, wrap] as const)];
  const seeds = links.flatMap(([linkType, carry]) =>
    Object.values(TUNNELS).map(({ wrap }) => ({ linkType, whole: carry(wrap(pick([plain, plain6, vxlan(plain)]))) })),
  );
  let [opened, outside] = [0, 0];
  for (let i = 0; i < 40_000 * FUZZ_SCALE; i++) {
    const { linkType, whole } = pick(seeds);
    const cut = Uint8Array.from(whole.subarray(0, random.chance(0.5) ? random.integer(0, whole.length) : undefined));
    for (let flips = random.integer(0, 4); flips > 0; flips--)
      cut[random.integer(0, cut.length)] = pick([0, 0xff, random.word()]);
    decode(wire.packets([{ time: 0, bytes: cut, originalLength: whole.length }], { linkType })[0], frame);
    const { packet, end } = tunnels.innermostOfAnyKind(frame);
    if (packet.tunnel !== 0) opened++;
    if (end > cut.length || packet.capturedLength < 0 || packet.capturedLength > packet.originalLength) outside++;
  }
  expect(opened).toBeGreaterThan(10_000);
  expect(outside).toBe(0);
});
