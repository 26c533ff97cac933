import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareOids } from '../../../../core/rmon/mib/oid.ts';
import { sortSlots } from '../../../../core/base/tables/order.ts';

test('slots sort by their words, unsigned, however many of those tie', () => {
  const word = fc.oneof(fc.constantFrom(0, 1, 2 ** 32 - 1), fc.constant(0), fc.nat({ max: 2 ** 32 - 1 }));
  const keys = fc.array(fc.tuple(word, word, word), { maxLength: 600, size: 'max' });
  const sorts = (rows: number[][]) => {
    const slots = Int32Array.from(rows.keys());
    sortSlots({ words: 3, word: (slot, position) => rows[slot][position] | 0 }, slots);
    expect(Array.from(slots, (slot) => rows[slot])).toEqual(rows.toSorted(compareOids));
    expect(new Set(slots).size).toBe(rows.length);
  };
  fc.assert(fc.property(keys, sorts), { seed: 1, numRuns: 60 });
});
