import { expect, test } from 'vitest';
import { at, BROADCAST_MAC, host, udpFrame, zeros } from '../../support/frames.ts';
import { IF_INDEX_1, testProbe } from '../../support/probe.ts';

const frame = (from: number, to: number, length = 0) => udpFrame({ from: host(from), to: host(to, 53) }, zeros(length));
const cast = (mac: string) => udpFrame({ from: host(3), to: { ...host(255), mac } });
const YEAR = 365 * 86_400;

test('history starts on the half minute, and a frame at a boundary counts in the new bucket', () => {
  const probe = testProbe();
  probe.source.link = { ...probe.source.link, speed: 1000 };
  probe.feed([
    ...at(20, frame(1, 2)),
    ...at(30, frame(1, 2), frame(1, 2)),
    ...at(60, frame(1, 2)),
    ...at(125, frame(1, 2)),
  ]);
  expect(Object.fromEntries(probe.walk('etherHistoryPkts'))).toEqual({ '1.1': 2, '1.2': 1, '1.3': 0 });
  expect([...probe.walk('etherHistoryIntervalStart').values()]).toEqual([1000, 4000, 7000]);
  expect(probe.get('etherHistoryUtilization.1.1')).toBe(Math.round((2 * 84 * 8 * 10_000) / 30 / 1000));
});

test('a gap of years leaves just the granted buckets, and asking for fewer drops the oldest', () => {
  const probe = testProbe();
  probe.set(9, {
    historyControlDataSource: IF_INDEX_1,
    historyControlInterval: 1,
    historyControlBucketsRequested: 4,
    historyControlStatus: 'valid',
  });
  probe.feed([frame(1, 2), ...at(3 * YEAR, frame(1, 2)), ...at(3 * YEAR + 1, frame(1, 2))]);
  const own = () => [...probe.walk('etherHistoryPkts')].filter(([index]) => index.startsWith('9.'));
  expect(own()).toEqual([-2, -1, 0, 1].map((n) => [`9.${3 * YEAR + n}`, n === 1 ? 1 : 0]));
  probe.set(9, { historyControlBucketsRequested: 1 });
  expect(own()).toEqual([[`9.${3 * YEAR + 1}`, 1]]);
});

test('hosts are numbered in the order of their discovery', () => {
  const probe = testProbe();
  probe.feed([frame(9, 4), frame(2, 9), cast(BROADCAST_MAC), cast('01:00:5e:00:00:01')]);
  expect([...probe.walk('hostTimeAddress').values()]).toEqual([
    ...[9, 4, 2, 3].map((n) => host(n).mac),
    BROADCAST_MAC,
    '01:00:5e:00:00:01',
  ]);
  expect([...probe.walk('hostCreationOrder').values()]).toEqual([6, 3, 4, 2, 1, 5]);
  expect(
    ['hostTimeOutBroadcastPkts.1.4', 'hostTimeOutMulticastPkts.1.4', 'hostControlTableSize.1'].map(probe.get),
  ).toEqual([1, 1, 6]);
});

test('a new collection starts from zero', () => {
  const probe = testProbe();
  probe.feed([frame(1, 2), ...at(2, frame(1, 2))]);
  probe.set(7, {
    etherStatsDataSource: IF_INDEX_1,
    etherStatsStatus: 'valid',
    matrixControlDataSource: IF_INDEX_1,
    matrixControlStatus: 'valid',
  });
  probe.feed([frame(1, 2)]);
  expect([...probe.walk('etherStatsPkts').values(), ...probe.walk('matrixSDPkts').values()]).toEqual([3, 1, 3, 1]);
  expect(probe.get('etherStatsCreateTime.7')).toBe(200);
});

test('past 2^32 the 32-bit, overflow and 64-bit columns of every high-capacity table agree', () => {
  const probe = testProbe();
  const { registry } = probe.probe;
  const report = (name: string, base: number) => ({
    [`${name}MatrixIndex`]: 1,
    [`${name}RateBase`]: base,
    [`${name}TimeRemaining`]: 30,
    [`${name}Status`]: 4,
  });
  probe.set(1, {
    hostTopNHostIndex: 1,
    hostTopNRateBase: 'hostTopNHCOutOctets',
    hostTopNTimeRemaining: 30,
    hostTopNStatus: 'valid',
  });
  probe.set(1, { ...report('nlMatrixTopNControl', 4), ...report('alMatrixTopNControl', 8) });
  probe.set(1, {
    usrHistoryControlObjects: 1,
    usrHistoryControlInterval: 30,
    usrHistoryControlStatus: 'createAndWait',
  });
  probe.set([1, 1], { usrHistoryObjectVariable: probe.oid('etherStatsHighCapacityOctets.1') });
  probe.set(1, { usrHistoryControlStatus: 'active' });
  const giant = { time: 0, bytes: frame(1, 2), originalLength: 2 ** 27 - 4 + 1 };
  probe.feed(Array.from({ length: 100 }, () => giant));
  probe.advanceTo(30);

  const total = 100 * (2 ** 27 + 1);
  const highest = (column: string) => Math.max(...[...probe.walk(column).values()].map(Number));
  const narrow = [
    'etherStatsOctets',
    'etherHistoryOctets',
    'hostOutOctets',
    'hostTimeInOctets',
    'matrixSDOctets',
    'matrixDSOctets',
    'protocolDistStatsOctets',
    'nlHostInOctets',
    'alHostOutOctets',
    'nlMatrixSDOctets',
    'nlMatrixDSOctets',
    'alMatrixSDOctets',
    'alMatrixDSOctets',
    'mediaIndependentInOctets',
    'usrHistoryAbsValue',
    'hostTopNHighCapacityBaseRate',
    'nlMatrixTopNHighCapacityBaseOctetRate',
    'alMatrixTopNHighCapacityBaseOctetRate',
  ];
  expect(narrow.filter((column) => highest(column) !== total % 2 ** 32)).toEqual([]);

  const tables = registry.tables.filter(
    ({ table }) => table.module === 'HC-RMON-MIB' && !table.name.startsWith('captureBuffer'),
  );
  expect(tables).toHaveLength(18);
  for (const { columns } of tables) {
    const names = Object.keys(columns);
    const wide = names.filter((name) => columns[name].object.syntax.base === 'Counter64');
    expect(wide.map(highest), names[0]).toContain(total);
    for (const name of wide)
      expect(highest(names[names.indexOf(name) - 1]), name).toBe(Math.floor(highest(name) / 2 ** 32));
  }
});

test('packet counters pass 2^32 too', () => {
  const probe = testProbe();
  probe.source.totals.add(2 ** 32 + 5, 0, 0, 0, false);
  const columns = [
    'etherStatsPkts',
    'etherStatsHighCapacityOverflowPkts64Octets',
    'etherStatsHighCapacityPkts',
    'mediaIndependentInOverflowPkts',
  ];
  expect(columns.map((column) => probe.get(`${column}.1`))).toEqual([5, 1, 2 ** 32 + 5, 1]);
});

test('the timeline holds every octet, in steps that widen with the file', () => {
  const { source, probe, feed } = testProbe();
  feed(Array.from({ length: 5000 }, (_, i) => at(i * 7, frame(1, 2))).flat());
  const whole = source.timeline.series(probe.clock.now);
  expect(whole.steps.length).toBeLessThanOrEqual(901);
  expect(whole.steps.reduce((sum, step) => sum + step.inOctets, 0)).toBe(5000 * 64);
  expect(source.timeline.series(probe.clock.now, 8).steps.map((step) => step.packets)).toEqual([
    1, 0, 0, 0, 0, 0, 0, 1,
  ]);
});
