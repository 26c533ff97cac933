import { describe, expect, test } from 'vitest';
import { RowStatus } from '../../../mibs/conventions.ts';
import { childIndexOf } from '../../../core/rmon/rmon2/protocol-dir.ts';
import { virtualLink } from '../../../core/rmon/sources/link.ts';
import { StateStore } from '../../../core/probe/state/store.ts';
import { arpFrame, at, type Endpoint, host, host6, macOctets, udpFrame, zeros } from '../../support/frames.ts';
import { IF_INDEX_1, testProbe, type TestProbe } from '../../support/probe.ts';

const [EF, AF11, AF12] = [46, 10, 12];
/** Counts 100 octets over IPv4. */
const marked = (dscp: number, from: Endpoint = host(1), to: Endpoint = host(2, 53)) =>
  udpFrame({ from, to, dscp }, zeros(54));
const column = (t: TestProbe, name: string) => Object.fromEntries(t.walk(name));
const status = (t: TestProbe, name: string, index: number) => t.probe.registry.read({ name }, [index]);
const lock = (t: TestProbe, locked: boolean) => t.set(0, { dsmonAggControlLocked: locked ? 1 : 2 });

function collect(t: TestProbe, prefix: string, settings: Record<string, number> = {}, index = 5) {
  const values = Object.entries({ Status: 'createAndGo', DataSource: IF_INDEX_1, ...settings });
  t.set(index, Object.fromEntries(values.map(([name, value]) => [prefix + name, value])));
}

function report(t: TestProbe, kind: 'Pdist' | 'Host' | 'Matrix', rateBase: string, index = 1) {
  const prefix = `dsmon${kind}TopNCtl`;
  const values = {
    Status: 'createAndGo',
    [`${kind}Index`]: 5,
    RateBase: `dsmon${kind}TopN${rateBase}`,
    TimeRemaining: 10,
  };
  t.set(index, Object.fromEntries(Object.entries(values).map(([name, value]) => [prefix + name, value])));
}

describe('statistics', () => {
  test('count IP traffic by DSCP by default, and by class with profile 2', () => {
    const t = testProbe();
    collect(t, 'dsmonStatsControl', { AggProfile: 2 });
    t.feed([0, 3, AF11, AF12, 38, EF, 8, 56].map((dscp) => marked(dscp)));
    t.feed([marked(EF, host6(1), host6(2)), arpFrame({ from: host(1), to: host(2) })]);
    expect(column(t, 'dsmonStatsInPkts')).toEqual({
      ...{ '1.0': 1, '1.3': 1, '1.8': 1, '1.10': 1, '1.12': 1, '1.38': 1, '1.46': 2, '1.56': 1 },
      ...{ '5.0': 2, '5.1': 2, '5.4': 1, '5.5': 2, '5.6': 2 },
    });
    expect([...t.walk('dsmonAggGroupDescr').values()]).toEqual(['Default', 'AF1', 'AF2', 'AF3', 'AF4', 'EF', 'CS']);
  });

  test.each([
    ['full', [1, 2]],
    ['half', [3, 0]],
  ] as const)('tell the directions of a %s-duplex link apart as the standard says', (duplex, expected) => {
    const t = testProbe({ live: true });
    t.source.link = { ...virtualLink('eth0', ''), duplex, mac: [...macOctets(host(1).mac)] };
    t.feed([marked(EF), marked(EF), marked(EF, host(2), host(1))]);
    expect([t.get('dsmonStatsInPkts.1.46'), t.get('dsmonStatsOutPkts.1.46')]).toEqual(expected);
  });

  test('show one counter in three ways past 2^32', () => {
    const t = testProbe();
    t.feed(Array.from({ length: 5 }, () => ({ time: 0, bytes: marked(EF), originalLength: 1e9 - 4 })));
    const views = ['Pkts', 'OvflPkts', 'HCPkts', 'Octets', 'OvflOctets', 'HCOctets'];
    expect(views.map((view) => Number(t.get(`dsmonStatsIn${view}.1.46`)))).toEqual([5, 0, 5, 5e9 - 2 ** 32, 1, 5e9]);
  });
});

describe('the lock', () => {
  test('keeps everything but the owner from changing', () => {
    const t = testProbe();
    expect(t.refusal(3, { dsmonAggControlStatus: 'createAndGo' })).toBe('inconsistentValue');
    expect(t.refusal(1, { dsmonAggControlStatus: 'destroy' })).toBe('inconsistentValue');
    expect(t.refusal('1.46', { dsmonAggGroupIndex: 1 })).toBe('inconsistentValue');
    expect(t.refusal('1.46', { dsmonAggGroupStatus: 'createAndGo' })).toBe('inconsistentValue');
    expect(t.refusal(1, { dsmonAggControlOwner: 'operations' })).toBeUndefined();
  });

  test('goes alone in a request', () => {
    const { registry } = testProbe().probe;
    const request = [
      ...registry.assignments([0], { dsmonAggControlLocked: 2 }),
      ...registry.assignments([1], { dsmonAggControlOwner: 'x' }),
    ];
    expect(() => registry.set(request)).toThrow('must be the only DSMON object');
  });

  test('when opened, clears and suspends collections and reports, which start anew when it closes', () => {
    const t = testProbe();
    collect(t, 'dsmonHostCtl');
    report(t, 'Host', 'OutPkts');
    t.feed([...at(0, marked(EF)), ...at(11, marked(EF))]);
    expect(column(t, 'dsmonHostTopNRate')).toEqual({ '1.1': 1 });

    lock(t, false);
    lock(t, false);
    t.set('1.46', { dsmonAggGroupIndex: 7 });
    t.feed(at(40, marked(EF)));
    for (const name of ['dsmonStatsInPkts', 'dsmonHostInPkts', 'dsmonHostTopNRate'])
      expect(column(t, name)).toEqual({});
    expect(['Inserts', 'Deletes'].map((name) => t.get(`dsmonHostCtl${name}.5`))).toEqual([2, 2]);
    expect([t.get('dsmonAggControlChanges.0'), t.get('dsmonAggControlLastChangeTime.0')]).toEqual([1, 1100]);
    expect(t.get('dsmonHostTopNCtlGeneratedReports.1')).toBe(1);

    lock(t, true);
    t.feed(at(41, marked(EF), marked(EF)));
    t.advanceTo(50);
    expect(column(t, 'dsmonStatsInPkts')).toEqual({ '1.7': 2 });
    expect([t.get('dsmonHostTopNRate.1.1'), t.get('dsmonHostTopNAggGroup.1.1')]).toEqual([2, 7]);
    expect([t.get('dsmonAggControlChanges.0'), t.get('dsmonHostCtlCreateTime.5')]).toEqual([2, 4000]);
  });

  test('when closed, makes a collection whose profile is gone notReady', () => {
    const t = testProbe();
    collect(t, 'dsmonStatsControl', { AggProfile: 2 });
    lock(t, false);
    t.set(2, { dsmonAggControlStatus: 'destroy' });
    lock(t, true);
    t.feed([marked(EF)]);
    expect(status(t, 'dsmonStatsControlStatus', 5)).toBe(RowStatus.labels.notReady);
    expect(column(t, 'dsmonStatsInPkts')).toEqual({ '1.46': 1 });
    expect(t.walk('dsmonAggGroupDescr').size).toBe(0);
    expect(t.refusal(5, { dsmonStatsControlStatus: 'active' })).toBe('inconsistentValue');
    t.set(5, { dsmonStatsControlAggProfile: 1, dsmonStatsControlStatus: 'active' });
    expect(status(t, 'dsmonStatsControlStatus', 5)).toBe(RowStatus.labels.active);
  });
});

describe('profiles', () => {
  test('have 64 mappings, from zero, only while they are active', () => {
    const t = testProbe();
    lock(t, false);
    t.set(9, { dsmonAggControlStatus: 'createAndWait' });
    expect(t.refusal('9.46', { dsmonAggGroupIndex: 1 })).toBe('noCreation');
    t.set(9, { dsmonAggControlStatus: 'active' });
    t.set('9.46', { dsmonAggGroupIndex: 1 });
    expect(t.refusal('9.64', { dsmonAggGroupIndex: 1 })).toBe('noCreation');
    expect(t.refusal('9.46', { dsmonAggGroupIndex: 64 })).toBe('wrongValue');
    expect(t.walk('dsmonAggGroupIndex').size).toBe(3 * 64);
    t.set(9, { dsmonAggControlStatus: 'notInService' });
    expect(t.walk('dsmonAggGroupIndex').size).toBe(2 * 64);
    t.set(9, { dsmonAggControlStatus: 'active' });
    expect(t.get('dsmonAggGroupIndex.9.46')).toBe(0);
  });

  test('come back after a restart as they were, locked, with their collections', () => {
    const store = StateStore.inMemory();
    const before = testProbe({ store });
    before.set(2, { dsmonAggControlOwner: 'operations' });
    lock(before, false);
    before.set(9, { dsmonAggControlStatus: 'createAndGo' });
    before.set('9.10', { dsmonAggGroupIndex: 2 });
    for (const value of ['notInService', 'active']) before.set(9, { dsmonAggControlStatus: value });
    before.set('9.46', { dsmonAggGroupIndex: 3 });
    before.set('9.3', { dsmonAggGroupStatus: 'createAndGo', dsmonAggGroupDescr: 'Voice' });
    collect(before, 'dsmonStatsControl', { AggProfile: 9 });

    const after = testProbe({ store });
    for (const name of ['dsmonAggGroupIndex', 'dsmonAggGroupDescr'])
      expect(after.walk(name)).toEqual(before.walk(name));
    after.feed([marked(EF)]);
    expect(column(after, 'dsmonStatsInPkts')).toEqual({ '1.46': 1, '5.3': 1 });
  });
});

describe('protocols', () => {
  test('count the terminal protocol only, behind a time filter, and rank it', () => {
    const t = testProbe();
    collect(t, 'dsmonPdistCtl');
    report(t, 'Pdist', 'HCOctets');
    const [dns, udp] = [t.localIndex('any.ip.udp.dns'), t.localIndex('any.ip.udp')];
    t.feed([...at(0, marked(EF)), ...at(5, marked(0, host(1), host(2, 40001)), marked(0, host(1), host(2, 40001)))]);
    expect(column(t, 'dsmonPdistStatsPkts')).toEqual({ [`5.0.0.${udp}`]: 2, [`5.0.46.${dns}`]: 1 });
    expect([t.get(`dsmonPdistStatsPkts.5.100.0.${udp}`), t.get(`dsmonPdistStatsPkts.5.100.46.${dns}`)]).toEqual([
      2,
      undefined,
    ]);
    t.advanceTo(10);
    expect(column(t, 'dsmonPdistTopNPDLocalIndex')).toEqual({ '1.1': udp, '1.2': dns });
    expect(column(t, 'dsmonPdistTopNRate')).toEqual({ '1.1': 200, '1.2': 100 });
    t.advanceTo(20);
    expect([t.get('dsmonPdistTopNCtlGeneratedReprts.1'), t.walk('dsmonPdistTopNRate').size]).toEqual([2, 0]);
  });

  test('lose their rows when they leave the directory', () => {
    const t = testProbe();
    const index = childIndexOf(t.probe.directory.withLocalIndex(t.localIndex('any.ip.udp'))!, 40001);
    t.set(index, { protocolDirStatus: 'createAndGo', protocolDirDescr: 'meters' });
    collect(t, 'dsmonPdistCtl');
    report(t, 'Pdist', 'Pkts');
    t.feed([marked(0, host(1, 50000), host(2, 40001))]);
    t.advanceTo(10);
    const sizes = () => ['dsmonPdistStatsPkts', 'dsmonPdistTopNRate'].map((name) => t.walk(name).size);
    expect(sizes()).toEqual([1, 1]);
    t.set(index, { protocolDirStatus: 'destroy' });
    expect(sizes()).toEqual([0, 0]);
  });
});

describe('hosts', () => {
  test('are summed by prefix', () => {
    const t = testProbe();
    collect(t, 'dsmonHostCtl', { IPv4PrefixLen: 23, IPv6PrefixLen: 124 });
    t.feed([marked(EF, host(1), host(513)), marked(EF, host(300), host(1000)), marked(0, host6(0x1f), host6(0x11))]);
    const [ip, ip6] = [t.localIndex('any.ip'), t.localIndex('any.ip6')];
    const net6 = `5.0.0.${ip6}.16.32.1.13.184.0.0.0.0.0.0.0.0.0.0.0.16`;
    const [senders, receivers] = [`5.0.46.${ip}.4.10.0.0.0`, `5.0.46.${ip}.4.10.0.2.0`];
    expect(column(t, 'dsmonHostOutPkts')).toEqual({ [net6]: 1, [senders]: 2, [receivers]: 0 });
    expect(column(t, 'dsmonHostInOctets')).toEqual({ [net6]: 120, [senders]: 0, [receivers]: 200 });
  });

  test('make room by dropping the least recently used', () => {
    const t = testProbe();
    collect(t, 'dsmonHostCtl', { MaxDesiredEntries: 3 });
    t.feed([2, 3, 4].map((n) => marked(0, host(1), host(n))));
    expect([...t.walk('dsmonHostInPkts').keys()].map((index) => index.split('.').at(-1))).toEqual(['1', '3', '4']);
    expect([t.get('dsmonHostCtlInserts.5'), t.get('dsmonHostCtlDeletes.5')]).toEqual([4, 1]);
  });

  test.each(['', 'HC'])('are ranked by every %s rate base', (wide) => {
    const t = testProbe();
    collect(t, 'dsmonHostCtl');
    const bases = ['In', 'Out', 'Total'].flatMap((side) => [`${side}${wide}Pkts`, `${side}${wide}Octets`]);
    bases.forEach((base, i) => report(t, 'Host', base, i + 1));
    t.feed([
      marked(0, host(1), host(2)),
      marked(0, host(1), host(3)),
      marked(0, host(1), host(2)),
      marked(0, host(3), host(1)),
    ]);
    t.advanceTo(10);
    expect(bases.map((_, i) => t.get(`dsmonHostTopNRate.${i + 1}.1`))).toEqual([2, 200, 3, 300, 4, 400]);
  });
});

test('the matrix has both orders, and its report both directions', () => {
  const t = testProbe();
  collect(t, 'dsmonMatrixCtl');
  report(t, 'Matrix', 'Octets');
  const [client, server] = [host(1), host(2, 53)];
  t.feed([marked(EF, client, server), marked(EF, server, client), marked(EF, server, client)]);
  const [ip, dns] = [t.localIndex('any.ip'), t.localIndex('any.ip.udp.dns')];
  const pair = (a: number, b: number) => `5.0.46.${ip}.4.10.0.0.${a}.4.10.0.0.${b}.${dns}`;
  expect(column(t, 'dsmonMatrixSDPkts')).toEqual({ [pair(1, 2)]: 1, [pair(2, 1)]: 2 });
  expect(column(t, 'dsmonMatrixDSOctets')).toEqual({ [pair(1, 2)]: 200, [pair(2, 1)]: 100 });
  expect(t.get('dsmonMatrixCtlInserts.5')).toBe(4);
  t.advanceTo(10);
  const columns = ['AggGroup', 'NLIndex', 'ALIndex', 'PktRate', 'RevPktRate', 'OctetRate', 'HCRevOctetRate'];
  expect(columns.map((name) => Number(t.get(`dsmonMatrixTopN${name}.1.1`)))).toEqual([46, ip, dns, 2, 1, 200, 100]);
  expect(t.probe.registry.read({ name: 'dsmonMatrixTopNSourceAddress' }, [1, 1])).toEqual(Uint8Array.of(10, 0, 0, 2));
});
