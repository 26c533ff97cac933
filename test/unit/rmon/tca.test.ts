import { expect, test } from 'vitest';
import { COUNTERS } from '../../../core/rmon/tca/rules.ts';
import { StateStore } from '../../../core/probe/state/store.ts';
import { at, DEFAULT_START, host, udpFrame } from '../../support/frames.ts';
import { IF_INDEX_1, testProbe } from '../../support/probe.ts';

const frame = (from = 1, link = {}) => udpFrame({ from: host(from), to: host(200), ...link }, 'x');
const burst = (time: number, count: number) => at(time, Array<Uint8Array>(count).fill(frame()));
const row = (counter: string, ifIndex = 1) => `${ifIndex}.${COUNTERS.indexOf(counter) + 1}`;
const PACKETS = row('etherStatsPkts');
/** Frame times count from a quarter hour. */
const QUARTER = { start: DEFAULT_START - (DEFAULT_START % 900) };

function watching(threshold: number) {
  const t = testProbe();
  t.probe.groups.tca.configure([{ counter: 'etherStatsPkts', threshold }]);
  return t;
}

test('has defaults for errors, discards and capture drops, with traps off for the physical layer', () => {
  const t = testProbe();
  expect([...t.walk('tcaObject').values()]).toEqual(
    ['ifInErrors', 'ifOutErrors', 'ifInDiscards', 'ifOutDiscards', 'etherStatsDropEvents'].map((name) =>
      t.oid(`${name}.1`).join('.'),
    ),
  );
  expect(Object.fromEntries(t.walk('tcaTrapEnabler'))).toEqual({ 1.1: 2, 1.2: 2, 1.3: 1, 1.4: 1, 1.5: 1 });
  expect([...t.walk('tcaCounts').values(), ...t.walk('tcaTimeStamp').values()]).toEqual(Array(10).fill(0));

  t.feed(burst(0, 1));
  t.source.totals.addDrops(1);
  t.advanceTo(10);
  expect([...t.walk('tcaCounts').values()]).toEqual([0, 0, 0, 0, 1]);
});

test('every potential alert is served, and keeps its number', () => {
  const t = testProbe();
  t.probe.groups.tca.configure(COUNTERS.map((counter) => ({ counter, threshold: 1 })));
  expect(t.walk('tcaObject').size).toBe(COUNTERS.length);
  expect([PACKETS, row('hostControlTableSize')]).toEqual(['1.26', '1.64']);
});

test('crosses once an interval, when the count exceeds the threshold', () => {
  const t = watching(10);
  t.feed(burst(100, 10), QUARTER);
  t.feed(burst(301, 1), QUARTER);
  expect(t.get(`tcaCounts.${PACKETS}`)).toBe(0);
  t.feed([...burst(400, 50), ...burst(899, 50)], QUARTER);
  expect([t.get(`tcaCounts.${PACKETS}`), t.get(`tcaTimeStamp.${PACKETS}`)]).toEqual([1, 20_500]);
  t.feed([...burst(900, 11), ...burst(905, 1)], QUARTER);
  expect([t.get(`tcaCounts.${PACKETS}`), t.get(`tcaTimeStamp.${PACKETS}`)]).toEqual([2, 80_500]);
  expect(t.notifications.map(({ type }) => type.name)).toEqual(Array(2).fill('remoraThresholdCrossing'));
});

test('starts again at each quarter hour, also across years of silence', () => {
  const t = watching(10);
  t.feed([...burst(899.9, 10), ...burst(900, 10), ...burst(1e8, 10), ...burst(2e8, 10)], QUARTER);
  expect(t.get(`tcaCounts.${PACKETS}`)).toBe(0);
  t.feed(burst(2e8 + 1, 1), QUARTER);
  t.probe.endInput();
  expect(t.get(`tcaCounts.${PACKETS}`)).toBe(1);
});

test('an absolute threshold compares the value as it stands, in every interval', () => {
  const t = testProbe();
  t.probe.groups.tca.configure([{ counter: 'hostControlTableSize', threshold: 3, sampleType: 'absolute' }]);
  const index = row('hostControlTableSize');
  t.feed([...at(0, frame(1), frame(2)), ...at(1000, frame(3))], QUARTER);
  expect([t.get(`tcaSampleType.${index}`), t.get(`tcaCounts.${index}`)]).toEqual([1, 0]);
  t.feed([...burst(1010, 1), ...burst(1810, 1)], QUARTER);
  expect(t.get(`tcaCounts.${index}`)).toBe(2);
});

test('follows a collection that was made anew under another index', () => {
  const t = watching(10);
  t.feed([...burst(0, 8), ...burst(11, 1)], QUARTER);
  t.set(1, { etherStatsStatus: 'invalid' });
  t.set(7, { etherStatsStatus: 'valid', etherStatsDataSource: IF_INDEX_1 });
  t.feed([...burst(20, 1), ...burst(30, 3)], QUARTER);
  expect(t.get(`tcaCounts.${PACKETS}`)).toBe(0);
  t.probe.endInput();
  expect(t.get(`tcaCounts.${PACKETS}`)).toBe(1);
  expect(t.get(`tcaObject.${PACKETS}`)).toBe(t.oid('etherStatsPkts.7').join('.'));
});

test('tcaTrapEnabler stops the trap and not the count, and is saved', () => {
  const store = StateStore.inMemory();
  const first = testProbe({ store });
  first.probe.groups.tca.saved.set([{ counter: 'etherStatsPkts', threshold: 1 }]);
  first.probe.groups.tca.follow();
  first.set(PACKETS, { tcaTrapEnabler: 'disabled' });
  expect(first.refusal('1.40', { tcaTrapEnabler: 'disabled' })).toBe('noCreation');

  const t = testProbe({ store });
  t.feed([...burst(0, 2), ...burst(10, 1)]);
  expect([t.get(`tcaCounts.${PACKETS}`), t.notifications]).toEqual([1, []]);
});

test('the config file overrides the window, and a named interface the rest', () => {
  const t = testProbe();
  const { tca } = t.probe.groups;
  tca.saved.set([
    { counter: 'ifInErrors', interface: 'test', threshold: 1 },
    { counter: 'ifInErrors', threshold: 2 },
    { counter: 'ifOutErrors', interface: 'test', threshold: 3 },
    { counter: 'ifInDiscards', threshold: 'off' },
    { counter: 'ifOutDiscards', interface: 'other', threshold: 4 },
  ]);
  tca.configure([
    { counter: 'ifOutErrors', threshold: 5 },
    { counter: 'ifInUcastPkts', interface: 'vlan7', threshold: 1 },
  ]);
  t.feed([...at(0, frame(1, { vlan: 7 }), frame(1, { vlan: 7 })), ...burst(10, 1)]);
  const ofVlan = row('ifInUcastPkts', 10_007);
  expect(Object.fromEntries(t.walk('tcaThreshold'))).toEqual({ 1.1: 1, 1.2: 5, 1.4: 1000, 1.5: 0, [ofVlan]: 1 });
  expect(t.get('tcaObjectDesc.1.2')).toBe('Send errors');
  expect(t.get(`tcaCounts.${ofVlan}`)).toBe(1);
});
