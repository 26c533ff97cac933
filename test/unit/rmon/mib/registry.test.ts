import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RMON2_MIB } from '../../../../mibs/rmon2-mib.ts';
import { MEBIBYTE } from '../../../../core/rmon/mib/budget.ts';
import { decodeIndex, encodeIndex } from '../../../../core/rmon/mib/index-codec.ts';
import { compareOids } from '../../../../core/rmon/mib/oid.ts';
import { StateStore } from '../../../../core/probe/state/store.ts';
import { at, host, host6, udpFrame } from '../../../support/frames.ts';
import { IF_INDEX_1, testProbe } from '../../../support/probe.ts';
import { scratchFolder } from '../../../support/tools.ts';

test('next finds the strict successor of any OID, however partial or impossible', () => {
  const probe = testProbe();
  const frames = [1, 2, 3].flatMap((n) =>
    [host, host6].map((end) => udpFrame({ from: end(n), to: end(200, 53), vlan: n })),
  );
  probe.feed([...frames, ...at(65, frames[0])]);
  const { registry } = probe.probe;
  const all: (readonly number[])[] = [];
  for (let found = registry.next([]); found; found = registry.next(found.oid)) all.push(found.oid);
  expect(all.findIndex((oid, i) => i > 0 && compareOids(all[i - 1], oid) >= 0)).toBe(-1);

  // A walk shows time-filtered rows under mark 0 only, so other marks have successors that it does not list.
  const unfiltered = (oid: readonly number[]) =>
    !registry.objectAt(oid)?.table?.index.some((name) => name.endsWith('TimeMark'));
  const firstOfObjects = all.filter(
    (oid, i) => i % 500 === 0 || registry.objectAt(oid) !== registry.objectAt(all[i - 2] ?? []),
  );
  const tail = fc.array(fc.constantFrom(0, 1, 2, 6, 255, 256, 2 ** 31, 2 ** 32 - 1), { maxLength: 3 });
  const property = fc.property(fc.constantFrom(...firstOfObjects), fc.nat(12), tail, (oid, cut, added) => {
    const asked = [...oid.slice(0, Math.max(0, oid.length - cut)), ...added];
    fc.pre(unfiltered(asked));
    expect(registry.next(asked)?.oid).toEqual(all.find((other) => compareOids(other, asked) > 0));
  });
  fc.assert(property, { seed: 3416, numRuns: 400 });
});

test('an index decodes to what it was encoded from, and a damaged one to nothing', () => {
  const { addressMapTable } = RMON2_MIB.tables;
  const address = fc.uint8Array({ minLength: 1, maxLength: 16 });
  const property = fc.property(
    fc.nat(),
    fc.integer({ min: 1, max: 2 ** 31 - 1 }),
    address,
    (mark, protocol, octets) => {
      const values = [mark, protocol, octets, IF_INDEX_1];
      const index = encodeIndex(addressMapTable, values);
      expect(decodeIndex(addressMapTable, index)).toEqual(values);
      for (const damaged of [index.slice(0, -1), [...index, 0], index.with(3, 256), index.with(1, 0)]) {
        expect(decodeIndex(addressMapTable, damaged)).toBeUndefined();
      }
    },
  );
  fc.assert(property, { seed: 2578 });
});

test('a SET that cannot be saved fails and changes nothing', () => {
  const store = StateStore.open(scratchFolder());
  const probe = testProbe({ store });
  store.close();
  expect(probe.refusal(1, { etherStatsStatus: 'invalid' })).toBe('commitFailed');
  expect(probe.get('etherStatsStatus.1')).toBe(1);
});

test('requests shrink as the memory budget runs out, then rows are refused, and deleting one makes room', () => {
  const probe = testProbe();
  const history = {
    historyControlDataSource: IF_INDEX_1,
    historyControlBucketsRequested: 65_535,
    historyControlStatus: 'valid',
  };
  let index = 100;
  while (probe.refusal(index, history) === undefined) index++;
  expect(probe.refusal(index, history)).toBe('resourceUnavailable');
  expect(probe.get('historyControlBucketsGranted.100')).toBe(65_535);
  expect(probe.get(`historyControlBucketsGranted.${index - 1}`)).toBeLessThan(2000);
  expect(probe.probe.budget.used).toBeLessThanOrEqual(1024 * MEBIBYTE);
  probe.set(100, { historyControlStatus: 'invalid' });
  expect(probe.refusal(index, history)).toBeUndefined();
});

test('a control table holds 1,024 rows, and one SET may swap a row of a full one', () => {
  const probe = testProbe();
  for (let index = 1; index <= 1024; index++) probe.set(index, { alarmStatus: 'createRequest' });
  expect(probe.refusal(1025, { alarmStatus: 'createRequest' })).toBe('resourceUnavailable');
  const { registry } = probe.probe;
  const status = (index: number, alarmStatus: string) => registry.assignments([index], { alarmStatus });
  const swap = [...status(1025, 'createRequest'), ...status(1, 'invalid')];
  expect(() => registry.set([...swap, ...status(1026, 'createRequest')])).toThrow(
    expect.objectContaining({ status: 'resourceUnavailable', index: 3 }),
  );
  expect(() => registry.set(swap)).not.toThrow();
});

test('saved rows come back, wait for their data source, and replace the default that they changed', () => {
  const store = StateStore.inMemory();
  const tagged = udpFrame({ from: host(1), to: host(2), vlan: 7 });
  const first = testProbe({ store });
  first.feed([tagged]);
  first.set(1, { historyControlBucketsRequested: 7 });
  first.set(9, { etherStatsDataSource: IF_INDEX_1.with(-1, 10_007), etherStatsStatus: 'valid' });
  first.set(3, {
    hcAlarmVariable: first.oid('sysUpTime.0'),
    hcAlarmInterval: 1,
    hcAlarmStorageType: 'volatile',
    hcAlarmStatus: 'createAndGo',
  });
  first.set(0, { sysLocation: 'rack 4' });

  const second = testProbe({ store });
  expect(
    ['historyControlBucketsGranted.1', 'sysLocation.0', 'hcAlarmStatus.3', 'etherStatsPkts.9'].map(second.get),
  ).toEqual([7, 'rack 4', undefined, undefined]);
  second.feed([tagged]);
  expect(second.get('etherStatsPkts.9')).toBe(1);
});
