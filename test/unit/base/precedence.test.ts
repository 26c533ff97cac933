import { afterEach, expect, it, vi } from 'vitest';
import { claimPrecedence } from '../../../core/base/time/precedence.ts';
import { repeatInSlices } from '../../../core/base/time/slices.ts';

afterEach(() => void vi.useRealTimers());

it('holds long work back while live frames wait, but not for ever', async () => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  let [now, steps] = [performance.now() - 1000, 0];
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  async function pass(milliseconds, isBehind) {
    for (let i = 0; i < milliseconds; i++, now++) {
      if (isBehind) claimPrecedence();
      await vi.advanceTimersByTimeAsync(1);
    }
    return steps;
  }
  const done = repeatInSlices(() => ((now += 50), ++steps < 4));
  expect(await pass(90, true)).toBe(1);
  expect(await pass(20, true)).toBe(2);
  expect(await pass(25, false)).toBe(4);
  await done;
  await vi.runAllTimersAsync();
  clock.mockRestore();
});
