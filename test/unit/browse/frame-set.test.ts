import fc from 'fast-check';
import { expect, it } from 'vitest';
import { FrameSet } from '../../../core/browse/frame-set.ts';

const gaps = fc.array(fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 20_000 })), {
  maxLength: 200,
});

it('ranks and finds members as a sorted array does, also after forgetting the oldest', () => {
  fc.assert(
    fc.property(gaps, fc.constantFrom(0, 2 ** 40), fc.nat(), (steps, base, cut) => {
      let sum = base;
      const members = steps.map((step) => (sum += step));
      const set = new FrameSet();
      members.forEach((number) => set.add(number));
      const kept = cut % (members.length + 1);
      set.forgetBelow(members[kept] ?? 0);
      members.slice(kept).forEach((number, i) => {
        const rank = kept + i;
        const seen = [set.at(rank), set.has(number), set.has(number + 1), set.rankOf(number), set.rankOf(number + 1)];
        expect(seen).toEqual([number, true, members[rank + 1] === number + 1, rank, rank + 1]);
      });
      expect(set.rankOf(sum + 100_000)).toBe(members.length);
    }),
    { seed: 5, numRuns: 200 },
  );
});
