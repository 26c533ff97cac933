import { expect, test } from 'vitest';
import { floodFrames } from '../../bench/traffic.ts';
import { testProbe } from '../../support/probe.ts';

const FRAMES = 120_000;

test('a flood of random addresses fills each table to its limit, and the rest shows in the delete counters', () => {
  const probe = testProbe();
  probe.feed(floodFrames(FRAMES));
  const count = (instance: string) => Number(probe.get(instance));
  expect(count('etherStatsPkts.1')).toBe(FRAMES);
  expect([count('hostControlTableSize.1'), count('matrixControlTableSize.1')]).toEqual([65_535, 100_000]);
  expect(count('hostControlLastDeleteTime.1')).toBeGreaterThan(0);
  // A conversation is a row of both matrix tables, and counts as two.
  for (const [counter, rows] of [
    ['hlHostControlNl*.1', 100_000],
    ['hlMatrixControlNl*.1', 200_000],
    ['addressMap*.0', 100_000],
  ] as const) {
    const [inserts, deletes] = ['Inserts', 'Deletes'].map((name) => count(counter.replace('*', name)));
    expect(deletes, counter).toBeGreaterThan(0);
    expect(inserts - deletes, counter).toBe(rows);
  }
});
