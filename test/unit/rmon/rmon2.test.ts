import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { childIndexOf, directoryIndexOf } from '../../../core/rmon/rmon2/protocol-dir.ts';
import { StateStore } from '../../../core/probe/state/store.ts';
import { at, host, host6, udpFrame, zeros } from '../../support/frames.ts';
import { IF_INDEX_1, testProbe, type TestProbe } from '../../support/probe.ts';

const dns = (from: number, to: number, length = 0) => udpFrame({ from: host(from), to: host(to, 53) }, zeros(length));
const protocolAt = ({ probe, localIndex }: TestProbe, path: string) =>
  probe.directory.withLocalIndex(localIndex(path))!;
const lastNumbers = (walk: Map<string, unknown>, from = -1) =>
  [...walk.keys()].map((index) => Number(index.split('.').at(from)));

// RFC 2895's examples, section 3.1. IP has its countsFragments bit set here, as in the first of them.
test.each([
  ['ether2.ip.tcp.http', '16.0.0.0.1.0.0.8.0.0.0.0.6.0.0.0.80.4.0.1.0.0'],
  ['snap.ip.udp.snmp', '16.0.0.0.3.0.0.8.0.0.0.0.17.0.0.0.161.4.0.1.0.0'],
  ['llc.ipx', '8.0.0.0.2.0.0.0.224.2.0.0'],
  ['any.ip.udp.snmp', '16.1.0.0.1.0.0.8.0.0.0.0.17.0.0.0.161.4.0.1.0.0'],
  ['any.ip', '8.1.0.0.1.0.0.8.0.2.0.1'],
  ['ether2.atalk', '8.0.0.0.1.0.0.128.155.2.0.0'],
  ['vsnap.apple-oui.atalk', '12.0.0.0.4.0.8.0.7.0.0.128.155.3.0.0.0'],
  ['snap.ipx', '8.0.0.0.3.0.0.129.55.2.0.0'],
  ['ianaAssigned.ipx', '8.0.0.0.5.0.0.0.1.2.0.0'],
  ['ether2.802-1Q.netbeui', '12.0.0.0.1.0.0.129.0.2.0.0.240.3.0.0.0'],
  ['any.ip.udp.tftp', '16.1.0.0.1.0.0.8.0.0.0.0.17.0.0.0.69.4.0.1.0.2'],
  ['any.ip6.tcp.http.get', '20.1.0.0.1.0.0.134.221.0.0.0.6.0.0.0.80.0.0.0.2.5.0.1.0.0.0'],
])('%s has the index %s', (path, index) => {
  expect(testProbe().get(`protocolDirDescr.${index}`)).toBe(path);
});

test("RFC 2021's example index, and any other with fewer parameters, names the protocol's one row", () => {
  const probe = testProbe();
  const example = '8.0.0.0.1.0.0.8.0.2.0.0';
  expect(probe.get(`protocolDirLocalIndex.${example}`)).toBe(probe.localIndex('ether2.ip'));
  expect(probe.get('protocolDirDescr.16.1.0.0.1.0.0.8.0.0.0.0.17.0.0.0.69.4.0.0.0.0')).toBe('any.ip.udp.tftp');
  for (const wrong of ['2.0.2', '2.1.0', '2.0', '1.0', '3.0.0', '3.0.0.0'])
    expect(probe.get(`protocolDirDescr.8.0.0.0.1.0.0.8.0.${wrong}`)).toBeUndefined();

  const listed = probe.walk('protocolDirDescr').size;
  expect(probe.refusal(example, { protocolDirStatus: 'createAndGo' })).toBe('inconsistentValue');
  probe.set(example, { protocolDirHostConfig: 'supportedOn' });
  probe.feed([dns(1, 2)]);
  expect(probe.get(`nlHostOutPkts.1.0.${probe.localIndex('ether2.ip')}.4.10.0.0.1`)).toBe(1);

  const game = '16.0.0.0.1.0.0.8.0.0.0.0.17.0.0.30.97.4';
  probe.set(`${game}.0.0.0.0`, { protocolDirDescr: 'game', protocolDirStatus: 'createAndWait' });
  expect(probe.get(`protocolDirDescr.${game}.0.1.0.0`)).toBe('game');
  probe.set(`${game}.0.1.0.0`, { protocolDirStatus: 'destroy' });
  expect(probe.walk('protocolDirDescr').size).toBe(listed);
});

test('one SET cannot make a protocol twice, under two sets of parameters', () => {
  const { probe } = testProbe();
  const create = (fragments: number) =>
    probe.registry.assignments([16, 0, 0, 0, 1, 0, 0, 8, 0, 0, 0, 0, 17, 0, 0, 30, 97, 4, 0, fragments, 0, 0], {
      protocolDirStatus: 'createAndGo',
    });
  expect(() => probe.registry.set([...create(0), ...create(1)])).toThrow('twice');
});

test('local indexes are unique, and those that saved rows may refer to never change', () => {
  const all = testProbe().probe.directory.all();
  expect(new Set(all.map((protocol) => directoryIndexOf(protocol).join())).size).toBe(all.length);
  expect(
    new Set(all.filter(({ level }) => level === 'application').map(({ name }) => name)).size,
  ).toBeGreaterThanOrEqual(150);
  // Protocols that are added later go beyond these ends of the catalog's ranges.
  const released = [
    [1, 14],
    [101, 200],
    [1001, 1012],
    [1201, 1224],
    [2001, 2163],
    [10_001, 13_136],
  ];
  const pinned = all.filter(({ localIndex }) =>
    released.some(([first, last]) => localIndex >= first && localIndex <= last),
  );
  const text = pinned.map((protocol) => `${protocol.localIndex} ${directoryIndexOf(protocol).join('.')}`).join('\n');
  expect(createHash('sha256').update(text).digest('hex').slice(0, 16)).toBe('a8187df628919745');
});

test("a user's protocol counts at once, goes with its rows, and keeps its local index across a restart", () => {
  const store = StateStore.inMemory();
  const probe = testProbe({ store });
  const index = childIndexOf(protocolAt(probe, 'any.ip.udp'), 7777);
  const frame = udpFrame({ from: host(1), to: host(2, 7777) });
  const create = () => probe.set(index, { protocolDirDescr: 'game', protocolDirStatus: 'createAndGo' });
  probe.feed([frame, ...at(3, frame)]);
  create();
  probe.feed([frame]);
  const first = probe.localIndex('any.ip.udp.game');
  expect([probe.protocols()['any.ip.udp.game'], probe.get('protocolDirLastChange.0')]).toEqual([1, 300]);
  expect(lastNumbers(probe.walk('alMatrixSDPkts'))).toContain(first);

  probe.set(index, { protocolDirStatus: 'destroy' });
  probe.feed([frame]);
  for (const column of ['protocolDistStatsPkts', 'alHostInPkts', 'alMatrixSDPkts'])
    expect(lastNumbers(probe.walk(column))).not.toContain(first);
  create();
  expect(probe.localIndex('any.ip.udp.game')).toBe(first + 1);
  expect(testProbe({ store }).localIndex('any.ip.udp.game')).toBe(first + 1);
});

test('the directory refuses what it could not count', () => {
  const probe = testProbe();
  const child = (path: string, layer: number) => childIndexOf(protocolAt(probe, path), layer);
  const create = { protocolDirStatus: 'createAndGo' };
  for (const index of [
    child('any.ip.udp.dns', 1),
    child('any.ip.udp', 70_000),
    child('any.ip.udp', 7).with(-1, 2),
    [5, 1, 0, 0, 1, 0, 1, 0],
  ]) {
    expect(probe.refusal(index, create)).toBe('inconsistentName');
  }
  const arp = directoryIndexOf(protocolAt(probe, 'any.arp'));
  expect(probe.refusal(arp, { protocolDirHostConfig: 'supportedOn' })).toBe('inconsistentValue');
  expect(probe.refusal(arp, { protocolDirStatus: 'destroy' })).toBe('inconsistentValue');
  probe.set(child('any.ip.udp', 7), create);
  expect(probe.refusal(child('any.ip.udp.7', 1), create)).toBe('inconsistentName');
});

test('collection is switched per protocol, and switching it off deletes its rows', () => {
  const probe = testProbe();
  const configure = (path: string, values: Record<string, string>) =>
    probe.set(directoryIndexOf(protocolAt(probe, path)), values);
  const networks = (column: string, place: number) => [...new Set(lastNumbers(probe.walk(column), place))];
  const [ip, ip6, tagged] = ['any.ip', 'any.ip6', 'ether2.802-1Q.ip'].map(probe.localIndex);
  const frames = [
    udpFrame({ from: host(1), to: host(2, 53), vlan: 3 }),
    dns(1, 2),
    udpFrame({ from: host6(1), to: host6(2, 53) }),
  ];
  probe.feed(frames);
  expect(probe.get(`nlHostOutPkts.1.0.${ip}.4.10.0.0.1`)).toBe(2);

  configure('ether2.802-1Q.ip', { protocolDirHostConfig: 'supportedOn' });
  configure('any.ip6', { protocolDirHostConfig: 'supportedOff', protocolDirAddressMapConfig: 'supportedOff' });
  configure('any.ip.udp.dns', { protocolDirMatrixConfig: 'supportedOff' });
  probe.feed(frames);
  expect([networks('nlHostOutPkts', 2), networks('alHostOutPkts', 2)]).toEqual([
    [ip, tagged],
    [ip, tagged],
  ]);
  expect([networks('nlMatrixSDPkts', 2), networks('addressMapLastChange', 1)]).toEqual([[ip, ip6], [ip]]);
  expect(networks('alMatrixSDPkts', -1)).not.toContain(probe.localIndex('any.ip.udp.dns'));

  configure('any.ip.udp', { protocolDirStatus: 'notInService' });
  probe.feed(frames);
  expect(probe.protocols()).toMatchObject({ 'any.ip': 6, 'any.ip.udp.dns': 4 });
  expect(probe.protocols()).not.toHaveProperty(['any.ip.udp']);
});

test('after a wrap of sysUpTime, a time mark shows only what has changed since the wrap', () => {
  const probe = testProbe();
  const wrap = 2 ** 32 / 100;
  const since = (mark: number) =>
    ['nlHostOutPkts.1', 'alHostOutPkts.1', 'nlMatrixSDPkts.1', 'addressMapLastChange'].map((column) => {
      const prefix = probe.oid(`${column}.${mark}`);
      const found = probe.probe.registry.next(prefix)!.oid;
      return found.join('.').startsWith(`${prefix.join('.')}.`) ? /\.4\.10\.0\.0\.(\d)/.exec(found.join('.'))![1] : '';
    });
  probe.feed([...at(0, dns(8, 9)), ...at(1000, dns(1, 2))]);
  expect(since(500)).toEqual(['1', '1', '1', '1']);
  probe.advanceTo(wrap + 10);
  expect(since(500)).toEqual(['', '', '', '']);
  probe.feed(at(Math.ceil(wrap) + 20, dns(3, 4)));
  expect([since(500), since(2500), since(0)].map((hosts) => hosts.join(''))).toEqual(['3333', '', '1111']);
});

test("RFC 4502's TimeFilter example, one pass per poll", () => {
  const probe = testProbe();
  const column = (mark: number) => probe.oid(`nlHostInPkts.1.${mark}`);
  const poll = (seconds: number, mark: number) => {
    probe.advanceTo(seconds);
    const counts: Record<string, unknown> = {};
    const { registry } = probe.probe;
    for (
      let found = registry.next(column(mark))!;
      registry.objectAt(found.oid)!.object.name === 'nlHostInPkts';
      found = registry.next(found.oid)!
    ) {
      if (found.oid.at(-1)! <= 2) counts[`${found.oid.at(-7)}.${found.oid.at(-1)}`] = found.value;
    }
    return counts;
  };
  probe.feed([...at(0, dns(1, 9), dns(2, 9)), ...at(5, dns(9, 1))]);
  expect(poll(6, 0)).toEqual({ '0.1': 1, '0.2': 0 });
  probe.feed([...at(9, dns(9, 1)), ...at(11, dns(9, 2)), ...at(14, dns(9, 2))]);
  expect(poll(21, 600)).toEqual({ '600.1': 2, '600.2': 2 });
  probe.feed(at(23, dns(9, 1)));
  expect(poll(36, 2100)).toEqual({ '2100.1': 3 });
  expect(poll(51, 3600)).toEqual({});
  const row = `${probe.localIndex('any.ip')}.4.10.0.0.1`;
  expect([2300, 2301].map((mark) => probe.get(`nlHostInPkts.1.${mark}.${row}`))).toEqual([3, undefined]);
});

test('a full table evicts the least recently used row, with its application rows', () => {
  const probe = testProbe();
  probe.set(5, {
    hlHostControlDataSource: IF_INDEX_1,
    hlHostControlNlMaxDesiredEntries: 4,
    hlHostControlStatus: 'createAndGo',
  });
  probe.set(5, {
    hlMatrixControlDataSource: IF_INDEX_1,
    hlMatrixControlNlMaxDesiredEntries: 6,
    hlMatrixControlStatus: 'createAndGo',
  });
  probe.feed([dns(1, 9), dns(2, 9), dns(3, 9), dns(1, 9), dns(4, 9)]);
  const own = (column: string) => new Map([...probe.walk(column)].filter(([index]) => index.startsWith('5.')));
  expect(lastNumbers(own('nlHostOutPkts'))).toEqual([1, 3, 4, 9]);
  expect(lastNumbers(own('nlMatrixDSPkts'))).toEqual([1, 3, 4]);
  const counters = ['NlInserts', 'NlDeletes', 'AlInserts', 'AlDeletes'];
  expect(counters.map((name) => probe.get(`hlHostControl${name}.5`))).toEqual([5, 1, 10, 2]);
  expect(counters.map((name) => probe.get(`hlMatrixControl${name}.5`))).toEqual([8, 2, 16, 4]);
});

test('a collection that may hold no rows counts its frames as dropped', () => {
  const probe = testProbe();
  probe.set(5, {
    hlHostControlDataSource: IF_INDEX_1,
    hlHostControlAlMaxDesiredEntries: 0,
    hlHostControlStatus: 'createAndGo',
  });
  probe.feed([dns(1, 2), dns(1, 2)]);
  expect(
    ['NlInserts', 'NlDroppedFrames', 'AlInserts', 'AlDroppedFrames'].map((name) => probe.get(`hlHostControl${name}.5`)),
  ).toEqual([2, 0, 0, 2]);
});

test('the address map follows the latest MAC address, and shrinks on request', () => {
  const probe = testProbe();
  const moved = udpFrame({ from: { ...host(1), mac: host(7).mac }, to: host(2, 53) });
  const row = `0.${probe.localIndex('any.ip')}.4.10.0.0.1.11.${IF_INDEX_1.join('.')}`;
  const mapping = () => [`addressMapPhysicalAddress.${row}`, `addressMapLastChange.${row}`].map(probe.get);
  probe.feed([dns(3, 2), ...at(1, dns(1, 2)), ...at(2, dns(1, 2))]);
  expect(mapping()).toEqual([host(1).mac, 100]);
  probe.feed([...at(3, dns(1, 5)), ...at(4, moved), ...at(5, dns(1, 5)), ...at(6, moved)]);
  expect(mapping()[0]).toBe(host(7).mac);
  probe.set(0, { addressMapMaxDesiredEntries: 1 });
  expect([
    probe.walk('addressMapLastChange').size,
    probe.get('addressMapInserts.0'),
    probe.get('addressMapDeletes.0'),
  ]).toEqual([1, 2, 1]);
  probe.set(1, { addressMapControlStatus: 'destroy' });
  expect(probe.walk('addressMapLastChange').size).toBe(0);
});

const chatter = [
  dns(1, 2),
  dns(1, 2),
  dns(1, 2),
  dns(3, 4, 1000),
  udpFrame({ from: host(2, 53), to: host(1) }),
  udpFrame({ from: host(2, 53), to: host(1) }),
];

test.each([1, 2, 3, 4])('nlMatrixTopN with rate base %i ranks one interval, and starts again', (base) => {
  const probe = testProbe();
  const table = base > 2 ? 'nlMatrixTopNHighCapacity' : 'nlMatrixTopN';
  const values = (column: string) => [...probe.walk(table + column).values()];
  probe.feed(at(0, chatter, dns(3, 4)));
  probe.set(1, {
    nlMatrixTopNControlMatrixIndex: 1,
    nlMatrixTopNControlRateBase: base,
    nlMatrixTopNControlTimeRemaining: 10,
    nlMatrixTopNControlRequestedSize: 2,
    nlMatrixTopNControlStatus: 'createAndGo',
  });
  probe.feed([...at(4, chatter), ...at(10, dns(5, 6))]);
  expect(values('SourceAddress')).toEqual(base % 2 ? ['10.0.0.1', '10.0.0.2'] : ['10.0.0.3', '10.0.0.1']);
  expect([values('PktRate'), values('ReversePktRate')]).toEqual(
    base % 2
      ? [
          [3, 2],
          [2, 3],
        ]
      : [
          [1, 3],
          [0, 2],
        ],
  );
  expect(probe.walk(base > 2 ? 'nlMatrixTopNPktRate' : 'nlMatrixTopNHighCapacityPktRate').size).toBe(0);
  probe.advanceTo(23);
  expect(values('DestAddress')).toEqual(['10.0.0.6']);
  expect(
    ['GeneratedReports', 'StartTime', 'TimeRemaining'].map((name) => probe.get(`nlMatrixTopNControl${name}.1`)),
  ).toEqual([2, 2000, 7]);
});

test.each([1, 2, 3, 4, 5, 6, 7, 8])('alMatrixTopN with rate base %i', (base) => {
  const probe = testProbe();
  const values = (column: string) => [...probe.walk(`alMatrixTopN${base > 4 ? 'HighCapacity' : ''}${column}`).values()];
  probe.set(1, {
    alMatrixTopNControlMatrixIndex: 1,
    alMatrixTopNControlRateBase: base,
    alMatrixTopNControlTimeRemaining: 5,
    alMatrixTopNControlStatus: 'createAndGo',
  });
  probe.feed(chatter);
  probe.advanceTo(5);
  const protocols = [3, 4, 7, 8].includes(base) ? ['any.ip.udp', 'any.ip.udp.dns'] : ['any.ip.udp.dns'];
  expect(new Set(values('AppProtocolDirLocalIndex'))).toEqual(new Set(protocols.map(probe.localIndex)));
  expect([values('OctetRate')[0], values('ReverseOctetRate')[0], values('PktRate').length]).toEqual([
    ...(base % 2 ? [192, 128] : [1046, 0]),
    3 * protocols.length,
  ]);
});

test('user history is set up in one SET in any order, and samples absolute, delta and missing values', () => {
  const store = StateStore.inMemory();
  const probe = testProbe({ store });
  const { registry } = probe.probe;
  registry.set([
    ...registry.assignments([4, 2], {
      usrHistoryObjectVariable: probe.oid('etherStatsPkts.1'),
      usrHistoryObjectSampleType: 'deltaValue',
    }),
    ...registry.assignments([4], {
      usrHistoryControlStatus: 'createAndGo',
      usrHistoryControlObjects: 3,
      usrHistoryControlInterval: 10,
      usrHistoryControlBucketsRequested: 2,
    }),
    ...registry.assignments([4, 1], { usrHistoryObjectVariable: probe.oid('addressMapMaxDesiredEntries.0') }),
  ]);
  expect(probe.refusal([4, 1], { usrHistoryObjectSampleType: 'deltaValue' })).toBe('inconsistentValue');
  expect(probe.refusal([4, 4], { usrHistoryObjectSampleType: 'deltaValue' })).toBe('noCreation');
  for (const each of [probe, testProbe({ store })]) {
    each.feed([...at(0, chatter), ...at(15, dns(1, 2)), ...at(25, chatter), ...at(30, chatter)]);
    expect(Object.fromEntries(each.walk('usrHistoryAbsValue'))).toEqual({
      '4.2.1': 1,
      '4.2.2': 1,
      '4.2.3': 0,
      '4.3.1': 1,
      '4.3.2': 6,
      '4.3.3': 0,
    });
    expect([...each.walk('usrHistoryValStatus').values()].slice(0, 3)).toEqual([3, 2, 1]);
    expect(['usrHistoryIntervalStart.4.3.1', 'usrHistoryIntervalEnd.4.3.1'].map(each.get)).toEqual([2000, 3000]);
  }
});

test('the capability bits name what is served and nothing of Token Ring', () => {
  const probe = testProbe();
  expect(probe.get('probeCapabilities.0')).toBe(
    'etherStats historyControl etherHistory alarm hosts hostTopN matrix filter capture event protocolDirectory ' +
      'protocolDistribution addressMapping nlHost nlMatrix alHost alMatrix usrHistory probeConfig',
  );
  expect(String(probe.get('hcRMONCapabilities.0')).split(' ')).toHaveLength(15);
  probe.feed([dns(1, 2)]);
  expect(probe.get('probeDateTime.0')).toBe('07:e9:03:03:09:00:00:00:2b:00:00');
});
