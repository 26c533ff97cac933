import fc from 'fast-check';
import { expect, test } from 'vitest';
import { at, host, udpFrame } from '../../support/frames.ts';
import { testProbe, type TestProbe } from '../../support/probe.ts';

const FRAME = udpFrame({ from: host(1), to: host(2, 53) });

function withAlarm(variable: string, settings: Record<string, number | string>, probe: TestProbe = testProbe()) {
  probe.advanceTo(0);
  for (const event of [1, 2]) probe.set(event, { eventType: 'log', eventStatus: 'valid' });
  const crossings: string[] = [];
  probe.probe.groups.events.fired.listen((event) => crossings.push(event === 1 ? 'rising' : 'falling'));
  probe.set(1, {
    ...{ alarmVariable: probe.oid(variable), alarmInterval: 1, alarmStatus: 'valid' },
    ...{ alarmRisingEventIndex: 1, alarmFallingEventIndex: 2, ...settings },
  });
  return { ...probe, crossings };
}

test('crossings alternate, and come just where a threshold is passed', () => {
  const samples = fc.array(fc.integer({ min: 0, max: 9 }), { minLength: 1, maxLength: 30 });
  fc.assert(
    fc.property(samples, fc.integer({ min: 1, max: 3 }), (rates, startup) => {
      const limits = { alarmRisingThreshold: 6, alarmFallingThreshold: 3, alarmStartupAlarm: startup };
      const probe = withAlarm('etherStatsPkts.1', limits);
      rates.forEach((rate, second) => probe.feed(at(second + 0.5, Array(rate).fill(FRAME))));
      probe.advanceTo(rates.length);

      const zones = rates.map((rate) => (rate >= 6 ? 'rising' : rate <= 3 ? 'falling' : undefined));
      const silentStart = zones[0] === (startup === 1 ? 'falling' : startup === 2 ? 'rising' : 'neither');
      const entered = zones.filter((zone, i) => zone && zone !== zones[i - 1] && !(i === 0 && silentStart));
      expect(probe.crossings).toEqual(entered.filter((zone, i) => zone !== entered[i - 1]));
    }),
    { seed: 2819, numRuns: 40 },
  );
});

test('a delta is right across the wrap of a Counter32', () => {
  const probe = testProbe();
  probe.source.totals.add(1, 2 ** 32 - 100, 0, 0, false);
  const alarm = withAlarm('etherStatsOctets.1', { alarmRisingThreshold: 1000, alarmFallingThreshold: -1 }, probe);
  alarm.feed(at(0.5, FRAME, FRAME, FRAME));
  alarm.advanceTo(1);
  expect(alarm.probe.registry.get(alarm.oid('etherStatsOctets.1'))).toMatchObject({ value: 92 });
  expect(alarm.get('alarmValue.1')).toBe(192);
  expect(alarm.crossings).toEqual([]);
});

test('no delta is taken over a time in which nothing could be captured', () => {
  const alarm = withAlarm('etherStatsPkts.1', { alarmRisingThreshold: 9, alarmFallingThreshold: 0 });
  alarm.feed([...at(0.5, FRAME), ...at(1.5, FRAME)]);
  alarm.source.interrupt();
  alarm.advanceTo(10.2);
  alarm.source.resume();
  alarm.feed([...at(10.5, FRAME), ...at(11.5, FRAME)]);
  alarm.advanceTo(12);
  expect(alarm.crossings).toEqual([]);
  alarm.advanceTo(13);
  expect(alarm.crossings).toEqual(['falling']);
});

test('the log keeps the newest 1,000 entries', () => {
  const alarm = withAlarm('etherStatsPkts.1', { alarmRisingThreshold: 1, alarmFallingThreshold: 0 });
  for (let n = 0; n < 1010; n++) alarm.feed(at(2 * n + 0.5, FRAME));
  alarm.advanceTo(2020);
  const rising = [...alarm.walk('logTime').keys()].filter((index) => index.startsWith('1.'));
  expect([rising.length, rising[0], rising.at(-1)]).toEqual([1000, '1.11', '1.1010']);
});

test('a high-capacity alarm has thresholds past 2^32', () => {
  const probe = testProbe();
  probe.advanceTo(0);
  probe.set(1, { eventType: 'snmptrap', eventStatus: 'valid' });
  probe.set(1, {
    ...{ hcAlarmVariable: probe.oid('etherStatsHighCapacityOctets.1'), hcAlarmInterval: 1, hcAlarmSampleType: 1 },
    ...{ hcAlarmRisingThreshAbsValueHi: 2, hcAlarmRisingThreshAbsValueLo: 5, hcAlarmRisingEventIndex: 1 },
    hcAlarmStatus: 'createAndGo',
  });
  probe.source.totals.add(1, 2 ** 33 + 4, 0, 0, false);
  probe.advanceTo(1);
  expect(probe.notifications).toEqual([]);
  probe.source.totals.add(1, 1, 0, 0, false);
  probe.advanceTo(2);
  expect(probe.notifications).toHaveLength(1);
  expect(probe.get('hcAlarmAbsValue.1')).toBe(2 ** 33 + 5);
});
