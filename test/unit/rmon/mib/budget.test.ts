import { expect, test } from 'vitest';
import { CounterTable } from '../../../../core/base/tables/counter-table.ts';
import { Budget, Grant, MEBIBYTE } from '../../../../core/rmon/mib/budget.ts';
import { grantedTable } from '../../../../core/rmon/patterns/keyed-rows.ts';
import { virtualLink } from '../../../../core/rmon/sources/link.ts';
import { host, packets, udpFrame } from '../../../support/frames.ts';
import { dnsExchange } from '../../../support/exchanges.ts';
import { IF_INDEX_1, testProbe } from '../../../support/probe.ts';

const SHAPE = { keyWords: 2, counters: 4 };
const EVENT = { eventType: 'log', eventStatus: 'valid' };

const hosts = (count: number) =>
  Array.from({ length: count }, (_, i) =>
    udpFrame({ from: { ...host(1), ip: `10.1.${i >> 8}.${i & 255}` }, to: host(2, 53) }, 'data'),
  );

function fill(table: CounterTable, rows: number) {
  for (let row = 0; row < rows; row++) {
    table.key[0] = row;
    table.touch(0, 0);
  }
}

test('the last of 64 interfaces has tables and reports of full size, and events can be made', () => {
  const probe = testProbe();
  const { sources, budget } = probe.probe;
  const sinks = Array.from({ length: 63 }, (_, i) =>
    sources.sinkFor(sources.add(i + 2, 'file', virtualLink('a', 'a'))),
  );
  packets(hosts(1000)).forEach(sinks[62]);
  expect(probe.get('hlHostControlNlInserts.64')).toBe(1001);
  expect(probe.get('hlHostControlNlDeletes.64')).toBe(0);
  expect(probe.get('historyControlBucketsGranted.127')).toBe(2880);
  expect(probe.get('apmReportControlGrantedSize.128')).toBe(4096);
  expect(probe.refusal(1, EVENT)).toBeUndefined();
  expect(budget.used).toBeLessThan(200 * MEBIBYTE);
});

test('with the budget used up, small rows are still made, and a table that is held back says so', () => {
  const probe = testProbe();
  const warnings: string[] = [];
  probe.probe.warned.listen((text) => warnings.push(text));
  probe.probe.budget.used = probe.probe.budget.total;
  expect(probe.refusal(9, { hostControlDataSource: IF_INDEX_1, hostControlStatus: 'valid' })).toBe(
    'resourceUnavailable',
  );
  const alarm = { alarmInterval: 1, alarmSampleType: 1, alarmStartupAlarm: 1, alarmRisingThreshold: 9 };
  const events = { alarmFallingThreshold: 0, alarmRisingEventIndex: 9, alarmFallingEventIndex: 0 };
  probe.set(9, EVENT);
  probe.set(9, { ...alarm, ...events, alarmVariable: probe.oid('etherStatsPkts.1'), alarmStatus: 'valid' });
  probe.set(9, { channelIfIndex: 1, channelStatus: 'valid' });
  probe.feed(hosts(1000));
  expect([probe.get('hlHostControlNlInserts.1'), probe.walk('nlHostInPkts').size]).toEqual([1001, 256]);
  expect(warnings).toContainEqual(
    expect.stringContaining('hlHostControlTable row 1 holds 256 entries instead of 100,000'),
  );
});

test('the tables of one row take at most half together, and grow again once there is room', () => {
  const budget = new Budget(() => {}, 8 * MEBIBYTE);
  const [first, second] = ['first', 'second'].map((name) => new Grant(budget, name));
  for (let i = 0; i < 2; i++) fill(grantedTable(first, SHAPE, -1, 4_000_000), 50_000);
  expect(budget.used / budget.total).toBeGreaterThan(0.44);
  expect(budget.used / budget.total).toBeLessThan(0.51);

  const table = grantedTable(second, SHAPE, -1, 25_000);
  fill(table, 25_000);
  expect(table.size).toBeLessThan(20_000);
  first.release();
  fill(table, 25_000);
  expect(table.size).toBe(25_000);
  second.release();
  expect(budget.used).toBe(0);
});

test('floods that take all they can leave room for the table of a quiet interface', () => {
  const budget = new Budget(() => {});
  for (let row = 0; row < 200; row++) {
    const allowance = new Grant(budget, 'flooded').allowance(MEBIBYTE / 2);
    for (let held = 0; held < 40 && allowance(1, held, 40); held++);
    if (budget.available < 130 * MEBIBYTE) break;
  }
  const table = grantedTable(new Grant(budget, 'quiet'), SHAPE, -1, 100_000);
  new Grant(budget, 'reserved').reserve(10, MEBIBYTE);
  fill(table, 100_000);
  expect(table.size).toBeGreaterThan(4000);
  expect(table.size).toBeLessThan(6000);
});

test('a TopN report pays for its copy of the counters only while it runs', () => {
  const probe = testProbe();
  const { budget } = probe.probe;
  probe.feed(hosts(2));
  probe.set(1, { hostTopNHostIndex: 1, hostTopNRateBase: 1, hostTopNStatus: 'valid' });
  const idle = budget.used;
  probe.set(1, { hostTopNTimeRemaining: 5 });
  expect(budget.used - idle).toBeGreaterThan(0);
  expect(budget.used - idle).toBeLessThan(1000);
  probe.advanceTo(6);
  expect(budget.used).toBe(idle);
});

test('APM reports pay for their entries, and give the memory back as they expire', () => {
  const probe = testProbe();
  const { budget } = probe.probe;
  const chargedAfter = (seconds: number) => (probe.advanceTo(seconds), probe.walk('nlHostInPkts'), budget.used);
  probe.feed(dnsExchange({ start: 0, seconds: 0.01 }));
  const withEntries = chargedAfter(400);
  const without = chargedAfter(86_400);
  expect(without).toBeLessThan(withEntries);
  for (let minute = 0; minute < 200; minute++) probe.feed(dnsExchange({ start: 86_400 + 60 * minute, seconds: 0.01 }));
  expect(chargedAfter(3 * 86_400)).toBe(without);
});
