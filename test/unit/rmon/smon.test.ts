import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IF_INDEX } from '../../../core/rmon/sources/data-source.ts';
import { MAX_VLAN_SOURCES, VLAN_IF_INDEX } from '../../../core/rmon/sources/sources.ts';
import { arpFrame, host, type LinkOptions, udpFrame, zeros } from '../../support/frames.ts';
import { testProbe } from '../../support/probe.ts';

const datagram = (vlan?: LinkOptions['vlan'], size = 100) =>
  udpFrame({ from: host(1), to: host(2, 53), vlan }, zeros(size));

test('frames count by their outer tag, and untagged and priority-tagged ones in VLAN 1', () => {
  const t = testProbe();
  t.feed([
    datagram(),
    datagram({ id: 0, priority: 6 }),
    datagram([
      { id: 30, priority: 5 },
      { id: 7, priority: 1 },
    ]),
    datagram(4095),
  ]);
  t.feed([arpFrame({ from: host(1), to: host(2), vlan: 30 })]);
  expect(Object.fromEntries(t.walk('smonVlanIdStatsTotalPkts'))).toEqual({ '1.1': 2, '1.30': 2 });
  expect(Object.fromEntries(t.walk('smonVlanIdStatsNUcastOctets'))).toEqual({ '1.1': 0, '1.30': 64 });
  expect(Object.fromEntries(t.walk('smonPrioStatsPkts'))).toEqual({ '1.0': 2, '1.5': 1, '1.6': 1 });
});

test('any mix of frames adds up by VLAN and by priority', () => {
  const tagged = fc.record({
    id: fc.integer({ min: 1, max: 4094 }),
    priority: fc.nat(7),
    size: fc.integer({ min: 30, max: 1400 }),
  });
  const property = fc.property(fc.array(tagged, { maxLength: 40 }), (frames) => {
    const t = testProbe();
    t.feed(frames.map((tag) => datagram(tag, tag.size)));
    for (const [column, key] of [
      ['smonVlanIdStatsTotalOctets', 'id'],
      ['smonPrioStatsOctets', 'priority'],
    ] as const) {
      const expected = new Map<string, number>();
      for (const frame of frames.toSorted((a, b) => a[key] - b[key])) {
        expected.set(`1.${frame[key]}`, (expected.get(`1.${frame[key]}`) ?? 0) + frame.size + 50);
      }
      expect([...t.walk(column)]).toEqual([...expected]);
    }
  });
  fc.assert(property, { seed: 2613, numRuns: 15 });
});

test('the three views of a counter agree past 2^32', () => {
  const t = testProbe();
  t.feed(Array.from({ length: 5 }, () => ({ time: 0, bytes: datagram(10), originalLength: 1e9 - 4 })));
  const views = ['Octets', 'OverflowOctets', 'HCOctets'];
  for (const [prefix, index] of [
    ['smonVlanIdStatsTotal', '1.10'],
    ['smonPrioStats', '1.0'],
  ]) {
    expect(views.map((view) => Number(t.get(`${prefix}${view}.${index}`)))).toEqual([5e9 - 2 ** 32, 1, 5e9]);
  }
});

test('a VLAN becomes a propVirtual data source on which any collection can run', () => {
  const t = testProbe();
  t.feed([datagram(20)]);
  const ifIndex = Number(t.get('dataSourceCapsIfIndex.1.3.6.1.2.1.16.22.1.4.1.20'));
  expect(t.probe.registry.read({ name: 'ifType' }, [ifIndex])).toBe(53);
  expect(t.get('dataSourceCapsIfIndex.1.3.6.1.2.1.2.2.1.1.1')).toBe(1);
  expect([...t.walk('etherStatsPkts').keys()]).toEqual(['1']);

  t.set(5, { hostControlStatus: 'valid', hostControlDataSource: [...IF_INDEX, ifIndex] });
  t.feed([datagram(20), datagram(21), datagram(), datagram(20)]);
  expect(t.get('hostOutPkts.5.6.2.0.0.0.0.1')).toBe(2);
});

test('VLANs past the limit of data sources are still counted', () => {
  const t = testProbe();
  t.feed(Array.from({ length: 300 }, (_, i) => datagram(i + 1)));
  expect(t.walk('smonVlanIdStatsTotalPkts').size).toBe(300);
  expect(t.walk('dataSourceCapsIfIndex').size).toBe(1 + MAX_VLAN_SOURCES);
  expect(t.get(`ifName.${VLAN_IF_INDEX + 300}`)).toBeUndefined();
});

test("a file's frames can't be copied", () => {
  const t = testProbe();
  t.feed([datagram(20)]);
  t.probe.groups.smon.portCopy.send = () => true;
  expect(t.probe.registry.read({ name: 'dataSourceCopyCaps' }, t.source.oid)).toEqual(Uint8Array.of(0));
  expect(t.refusal([VLAN_IF_INDEX + 20, 1], { portCopyStatus: 'createAndGo' })).toBe('inconsistentName');
});
