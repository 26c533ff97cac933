import { crc32 } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { LinkError, LinkType } from '../../../core/capture/packet.ts';
import {
  bytes,
  ethernet,
  host,
  host6,
  ipPacket,
  macOctets,
  packets,
  tcpFrame,
  u16,
  udp,
  udpFrame,
  zeros,
} from '../../support/frames.ts';
import { testProbe } from '../../support/probe.ts';

const route = { from: host(1), to: host(2, 53) };
const route6 = { from: host6(1), to: host6(2, 53) };
const ip = ipPacket(route, 17, udp(route, 'query'));
const ip6 = ipPacket(route6, 17, udp(route6, 'query'));
const [from, to, station] = [route.from.mac, route.to.mac, '02:00:00:00:99:99'].map(macOctets);
const SNAP = [0xaa, 0xaa, 3, 0, 0, 0, 8, 0];
const wifiToAccessPoint = bytes([0x88, 1, 0, 0], station, from, to, zeros(4));
const sized = (octets: number, vlan?: number[]) =>
  ethernet({ from, to, type: 0x9000, vlan }, zeros(octets - 18 - 4 * (vlan?.length ?? 0)));

describe.each([
  ['Linux SLL', LinkType.linuxSll, bytes(zeros(14), u16(0x0800), ip), false],
  ['Linux SLL with a tag', LinkType.linuxSll, bytes(zeros(14), u16(0x8100), u16(5), u16(0x0800), ip), false],
  ['Linux SLL2', LinkType.linuxSll2, bytes(u16(0x86dd), zeros(18), ip6), false],
  ['null', LinkType.null, bytes([30, 0, 0, 0], ip6), false],
  ['loop', LinkType.loop, bytes([0, 0, 0, 2], ip), false],
  ['raw IPv4', LinkType.raw, ip, false],
  ['raw IPv6', LinkType.raw, ip6, false],
  ['PPP', LinkType.ppp, bytes([0xff, 3, 0, 0x21], ip), false],
  ['compressed PPP', LinkType.ppp, bytes([0x57], ip6), false],
  ['Cisco HDLC', LinkType.ciscoHdlc, bytes([0x0f, 0, 8, 0], ip), false],
  ['802.11', LinkType.ieee80211, bytes([8, 2, 0, 0], to, station, from, zeros(2), SNAP, ip), true],
  [
    'padded 802.11 with radiotap',
    LinkType.radiotap,
    bytes([0, 0, 17, 0, 3, 0, 0, 0], zeros(8), [0x20], wifiToAccessPoint, zeros(2), SNAP, ip),
    true,
  ],
  ['802.11 with PPI', LinkType.ppi, bytes([0, 0, 8, 0, 105, 0, 0, 0], wifiToAccessPoint, SNAP, ip), true],
])('%s', (_, linkType, frame, hasMacs) => {
  test('counts its original length, in RMON2 too', () => {
    const probe = testProbe();
    probe.feed([frame], { linkType });
    expect(probe.get('etherStatsOctets.1')).toBe(frame.length);
    expect([...probe.walk('nlMatrixSDOctets').values()]).toEqual([frame.length]);
    expect(Object.keys(probe.protocols())).toContainEqual(expect.stringMatching(/^any\.ip6?\.udp\.dns$/));
    expect([...probe.walk('matrixSDPkts').keys()]).toEqual(hasMacs ? ['1.6.2.0.0.0.0.1.6.2.0.0.0.0.2'] : []);
  });
});

test('an unknown link type counts in the totals alone, and is reported', () => {
  const probe = testProbe();
  const reported: number[] = [];
  probe.probe.sources.unknownLink.listen((linkType) => reported.push(linkType));
  probe.feed([zeros(30), zeros(200)], { linkType: 147 });
  expect(['etherStatsOctets.1', 'etherStatsPkts64Octets.1', 'etherStatsPkts128to255Octets.1'].map(probe.get)).toEqual([
    230, 1, 1,
  ]);
  expect([probe.protocols(), reported]).toEqual([{}, [147]]);
});

test.each([
  [
    [0xaa, 0xaa, 3, 0, 0, 0, 8, 6],
    ['any.arp', 'snap.arp'],
  ],
  [
    [0x42, 0x42, 3],
    ['any-llc.stp', 'llc.stp'],
  ],
  [
    [0xe0, 0xe0, 3],
    ['any.ipx', 'llc.ipx'],
  ],
  [
    [0xff, 0xff, 0],
    ['any.ipx', 'ianaAssigned.ipx'],
  ],
  [
    [0xaa, 0xaa, 3, 8, 0, 7, 0x80, 0x9b],
    ['any.atalk', 'vsnap.apple-oui.atalk'],
  ],
  [
    [0xaa, 0xaa, 3, 0, 0, 0x0c, 0x20, 0],
    ['any-vsnap.cisco-oui.cdp', 'vsnap.cisco-oui.cdp'],
  ],
])('LLC %j counts under a wildcard and under its own base layer, or behind its tag', (llc, [wildcard, own]) => {
  const probe = testProbe();
  probe.feed([[], [9]].map((vlan) => ethernet({ from, to, type: 46, vlan }, bytes(llc, zeros(40)))));
  expect(probe.protocols()).toMatchObject({ [wildcard]: 2, [own]: 1, [own.replace(/^\w+/, 'ether2.802-1Q')]: 1 });
});

test('sizes fall into their buckets, and a long frame into none but stays good', () => {
  const probe = testProbe();
  const sizes = [64, 65, 127, 128, 255, 256, 511, 512, 1023, 1024, 1518, 1519];
  probe.feed([...sizes.map((size) => sized(size)), sized(1526, [1, 2]), sized(1527, [1, 2]), sized(20)]);
  const buckets = ['64', '65to127', '128to255', '256to511', '512to1023', '1024to1518'];
  expect(buckets.map((bucket) => probe.get(`etherStatsPkts${bucket}Octets.1`))).toEqual([2, 2, 2, 2, 2, 3]);
  expect(
    ['etherStatsOversizePkts.1', 'hostInPkts.1.6.2.0.0.0.0.2', 'hostOutErrors.1.6.2.0.0.0.0.1'].map(probe.get),
  ).toEqual([2, 15, 0]);
});

test('with strict frames a long frame is an error, discovers no host, and stays out of RMON2', () => {
  const probe = testProbe({ strictFrames: true });
  const long = udpFrame(route, zeros(2000));
  probe.feed([long]);
  expect(probe.walk('hostOutPkts').size).toBe(0);
  probe.feed([udpFrame(route), long]);
  const instances = [
    'hostOutPkts.1.6.2.0.0.0.0.1',
    'hostOutErrors.1.6.2.0.0.0.0.1',
    'hostInPkts.1.6.2.0.0.0.0.2',
    'mediaIndependentInErrors.1',
  ];
  expect(instances.map(probe.get)).toEqual([2, 1, 1, 2]);
  expect([...probe.walk('matrixSDErrors').values(), ...probe.walk('nlMatrixSDPkts').values()]).toEqual([1, 1]);
});

test('an FCS in the file is checked and not added again', () => {
  const probe = testProbe();
  const withFcs = (frame: Buffer, damage = 0) => {
    const fcs = Buffer.alloc(4);
    fcs.writeUInt32LE((crc32(frame) ^ damage) >>> 0);
    return bytes(frame, fcs);
  };
  const frames = [
    withFcs(sized(100)),
    withFcs(sized(100), 1),
    withFcs(sized(40)),
    withFcs(sized(40), 1),
    withFcs(sized(1600), 1),
  ];
  for (const packet of packets(frames)) probe.sink(Object.assign(packet, { fcsLength: 4 }));
  probe.sink(Object.assign(packets([sized(100)])[0], { errors: LinkError.crc }));
  const counts = [
    'Octets',
    'CRCAlignErrors',
    'UndersizePkts',
    'Fragments',
    'Jabbers',
    'OversizePkts',
    'Pkts65to127Octets',
  ];
  expect(counts.map((count) => probe.get(`etherStats${count}.1`))).toEqual([1980, 2, 1, 1, 1, 0, 3]);
  expect(probe.source.showsErrors).toBe(true);
});

test('the snap length changes no count', () => {
  const [whole, cut] = [testProbe(), testProbe()];
  const frame = udpFrame(route, zeros(900));
  whole.feed([frame]);
  cut.feed([{ time: 0, bytes: frame.subarray(0, 38), originalLength: frame.length }]);
  for (const column of ['etherStatsOctets', 'hostOutOctets', 'alHostOutOctets'])
    expect(cut.walk(column)).toEqual(whole.walk(column));
});

test('an offloaded TCP frame counts as its segments, also with an IP length of zero', () => {
  const [merged, split] = [testProbe(), testProbe()];
  const segment = (length: number) => tcpFrame({ ...route, flags: 16 }, zeros(length));
  merged.source.splitsOffloads = true;
  merged.feed([segment(1460 * 20 + 3).fill(0, 16, 18)]);
  split.feed([...Array.from({ length: 20 }, () => segment(1460)), segment(3)]);
  for (const column of [
    'etherStatsOctets',
    'etherStatsPkts64Octets',
    'etherStatsOversizePkts',
    'hostOutPkts',
    'alMatrixSDOctets',
  ]) {
    expect(merged.walk(column)).toEqual(split.walk(column));
  }
});

test("frames from a live interface's own address are outbound", () => {
  const probe = testProbe({ live: true });
  probe.source.link = { ...probe.source.link, mac: [...from], duplex: 'full' };
  probe.feed([udpFrame(route), udpFrame(route), udpFrame({ from: route.to, to: route.from })]);
  expect(['mediaIndependentOutPkts.1', 'mediaIndependentInPkts.1'].map(probe.get)).toEqual([2, 1]);
});
