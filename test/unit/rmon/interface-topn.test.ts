import { expect, test } from 'vitest';
import { INTERFACETOPN_MIB } from '../../../mibs/interfacetopn-mib.ts';
import { virtualLink } from '../../../core/rmon/sources/link.ts';
import { host, packets, udpFrame } from '../../support/frames.ts';
import { testProbe } from '../../support/probe.ts';

/** Interfaces 2 and 3 run at 10 and 100 Mbit/s. Interface 1 has no known speed. */
function threeInterfaces() {
  const t = testProbe();
  const { sources } = t.probe;
  const sinks = [
    t.sink,
    ...[1e7, 1e8].map((speed, i) => sources.sinkFor(sources.add(i + 2, 'file', { ...virtualLink('', ''), speed }))),
  ];
  const bytes = udpFrame({ from: host(1), to: host(2) });
  return {
    ...t,
    receive: (ifIndex: number, octets: number) =>
      packets([{ time: 0, bytes, originalLength: octets - 4 }]).forEach(sinks[ifIndex - 1]),
    start: (variable: string, sampleType: string, more = {}) =>
      t.refusal(1, {
        interfaceTopNRowStatus: 'createAndGo',
        interfaceTopNObjectVariable: variable,
        interfaceTopNObjectSampleType: sampleType,
        interfaceTopNTimeRemaining: 10,
        ...more,
      }),
    /** Rows of ifIndex, value and 64-bit value. */
    ranking: () =>
      [...t.walk('interfaceTopNDataSourceIndex')].map(([index, ifIndex]) => [
        ifIndex,
        ...['interfaceTopNValue', 'interfaceTopNValue64'].map((name) => Number(t.get(`${name}.${index}`))),
      ]),
  };
}

test.each([
  [
    'ifInOctets',
    'absoluteValue',
    {},
    [
      [1, 9e6, 0],
      [3, 5e6, 0],
      [2, 2.5e6, 0],
    ],
  ],
  [
    'ifInOctets',
    'deltaValue',
    {},
    [
      [3, 5e6, 0],
      [2, 2.5e6, 0],
    ],
  ],
  ['ifHCInOctets', 'deltaValue', { interfaceTopNRequestedSize: 1 }, [[3, 0, 5e6]]],
  [
    'ifInOctets',
    'deltaValue',
    { interfaceTopNNormalizationReq: 1 },
    [
      [2, 2.5e8, 0],
      [3, 5e7, 0],
    ],
  ],
  [
    'ifInOctets',
    'bandwidthPercentage',
    {},
    [
      [2, 200, 0],
      [3, 40, 0],
    ],
  ],
  [
    'etherStatsPkts',
    'absoluteValue',
    {},
    [
      [1, 1, 0],
      [2, 1, 0],
      [3, 1, 0],
    ],
  ],
])('ranks %s by %s %j', (variable, sampleType, more, expected) => {
  const t = threeInterfaces();
  t.receive(1, 9e6);
  expect(t.start(variable, sampleType, more)).toBeUndefined();
  t.receive(2, 2.5e6);
  t.receive(3, 5e6);
  t.advanceTo(9);
  expect([t.get('interfaceTopNTimeRemaining.1'), t.ranking()]).toEqual([1, []]);
  t.advanceTo(30);
  expect(t.ranking()).toEqual(expected);
  expect([t.get('interfaceTopNTimeRemaining.1'), t.get('interfaceTopNLastCompletionTime.1')]).toEqual([0, 1000]);
});

test('a delta is right across the wrap of a 32-bit counter', () => {
  const t = threeInterfaces();
  for (let i = 0; i < 4; i++) t.receive(1, 1e9);
  t.start('ifInOctets', 'deltaValue');
  t.receive(1, 1e9);
  t.advanceTo(10);
  expect(t.ranking()).toEqual([[1, 1e9, 0]]);
});

test('a percentage of the bandwidth is not normalized', () => {
  expect(threeInterfaces().start('ifInOctets', 'bandwidthPercentage', { interfaceTopNNormalizationReq: 1 })).toBe(
    'inconsistentValue',
  );
});

test('the capability bits name exactly the variables that are accepted', () => {
  const t = threeInterfaces();
  const caps = t.probe.registry.read({ name: 'interfaceTopNCaps' }) as Uint8Array;
  for (const [name, bit] of Object.entries(INTERFACETOPN_MIB.scalars.interfaceTopNCaps.syntax.labels)) {
    const isOurs = /^(if|etherStats)/.test(name);
    expect([name, (caps[bit >> 3] & (0x80 >> (bit & 7))) !== 0]).toEqual([name, isOurs]);
    expect(t.start(name, 'deltaValue')).toBe(isOurs ? undefined : 'wrongValue');
    t.set(1, { interfaceTopNRowStatus: 'destroy' });
  }
});
