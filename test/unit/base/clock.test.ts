import { expect, test } from 'vitest';
import { Clock, SECOND } from '../../../core/base/time/clock.ts';
import { at, host, udpFrame } from '../../support/frames.ts';
import { testProbe } from '../../support/probe.ts';

const YEAR = 365 * 86_400;
const frame = udpFrame({ from: host(1), to: host(2, 9) });

test('timers fire in order, each at its own time, and time never runs back', () => {
  const clock = new Clock();
  const fired: string[] = [];
  clock.every(20, () => fired.push(`every ${clock.now}`));
  clock.after(30, () => fired.push(`once ${clock.now}`));
  clock.after(35, () => fired.push('cancelled'))();
  clock.advance(40);
  clock.advance(10);
  expect(fired).toEqual(['every 20', 'once 30', 'every 40']);
  expect(clock.now).toBe(40);
});

test('a gap of years fires only the periods that matter, and says how many it skipped', () => {
  const clock = new Clock();
  const skips: number[] = [];
  clock.every(SECOND, (skipped) => skips.push(skipped), { keep: () => 3 });
  clock.advance(10 * YEAR * SECOND);
  expect(skips).toEqual([0, 0, 10 * YEAR - 5, 0, 0]);
});

test("a file's clock stands at zero, follows the frames, and ignores those from the past", () => {
  const probe = testProbe();
  expect(probe.get('sysUpTime.0')).toBe(0);
  probe.feed([...at(100, frame), ...at(112.345, frame), ...at(50, frame)]);
  expect([probe.get('sysUpTime.0'), probe.get('etherStatsPkts.1')]).toEqual([1234, 3]);
});

function liveProbe() {
  const time = { wall: 1_700_000_000_000, steady: 0 };
  const probe = testProbe({ live: true, hostTime: { wall: () => time.wall, steady: () => time.steady } });
  const pass = (wallSeconds: number, steadySeconds = wallSeconds) => {
    time.wall += wallSeconds * 1000;
    time.steady += steadySeconds * 1000;
    return probe.get('sysUpTime.0');
  };
  probe.set(1, { eventType: 'log', eventStatus: 'valid' });
  probe.set(1, {
    alarmVariable: probe.oid('etherStatsPkts.1'),
    alarmInterval: 5,
    alarmRisingThreshold: 100,
    alarmFallingThreshold: 0,
    alarmFallingEventIndex: 1,
    alarmStatus: 'valid',
  });
  const busyInterval = () => {
    probe.feed([frame], { start: Math.floor(time.wall / 1000) });
    pass(5);
  };
  return { ...probe, time, pass, busyInterval };
}

test.each([
  ['sleep that stops the steady clock', 3600, 0],
  ['sleep that does not', 3600, 3600],
])('%s is a gap, and fires no delta alarm', (_, wall, steady) => {
  const probe = liveProbe();
  probe.busyInterval();
  expect(probe.pass(wall, steady)).toBe(360_500);
  probe.busyInterval();
  expect(probe.source.gaps).toEqual([{ from: 5 * SECOND, to: 3605 * SECOND }]);
  expect(probe.walk('logDescription').size).toBe(0);
  probe.pass(5);
  expect([...probe.walk('logDescription').values()]).toEqual([expect.stringContaining('changed by 0 in 5 s')]);
});

test('a time of day set back leaves sysUpTime running, and moves the wall time', () => {
  const probe = liveProbe();
  probe.pass(2);
  expect(probe.pass(-3599, 1)).toBe(300);
  expect(probe.probe.clock.wallTime()).toBe(probe.time.wall);
});

test('no delta alarm fires while capture is down', () => {
  const probe = liveProbe();
  probe.busyInterval();
  probe.source.interrupt();
  for (let i = 0; i < 4; i++) probe.pass(5);
  probe.source.resume();
  probe.busyInterval();
  expect([probe.walk('logDescription').size, probe.get('alarmValue.1')]).toEqual([0, 1]);
});
