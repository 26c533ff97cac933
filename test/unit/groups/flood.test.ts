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
  for (const [prefix, suffix] of [
    ['hlHostControlNl', '1'],
    ['hlMatrixControlNl', '1'],
    ['addressMap', '0'],
  ]) {
    const [inserts, deletes] = ['Inserts', 'Deletes'].map((name) => count(`${prefix}${name}.${suffix}`));
    expect(deletes, prefix).toBeGreaterThan(0);
    expect(inserts - deletes, prefix).toBe(100_000);
  }
});
