import { expect, test, vi } from 'vitest';
import { formatDay } from '../../../renderer/lib/format.ts';
import { timeTicks } from '../../../renderer/lib/charts/time-ticks.ts';

vi.stubEnv('TZ', 'Europe/Berlin');

test("an axis names the day at midnight, also across summer time's beginning and end", () => {
  for (const [month, day] of [
    [2, 30],
    [9, 26],
  ]) {
    const midnights = [0, 1, 2, 3].map((days) => new Date(2024, month, day + days).getTime());
    expect(midnights[2] - midnights[1]).not.toBe(midnights[1] - midnights[0]);
    expect(timeTicks(midnights[0], midnights[3], 4).values).toEqual(midnights);
    const { values, format } = timeTicks(midnights[0] + 1, midnights[3], 7);
    expect(values.map(format)).toEqual(midnights.slice(1).flatMap((at) => ['12:00', formatDay(at)]));
  }
});
