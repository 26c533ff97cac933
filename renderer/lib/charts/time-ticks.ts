import { formatDay, formatMinute, formatTime } from '../format.ts';
import type { Series, TimeRange } from './types.ts';

const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
const STEPS = [
  ...[1, 2, 5, 10, 15, 30].map((count) => count * SECOND),
  ...[1, 2, 5, 10, 15, 30].map((count) => count * MINUTE),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR),
];

/** Chart.js would widen an axis that has one value by 5% of it each way, which for a time is years. */
export function aroundLonePoint(series: readonly Series[]): TimeRange | undefined {
  const times = new Set(series.flatMap(({ points }) => [...points.slice(0, 1), ...points.slice(-1)]).map(({ x }) => x));
  const [time] = times;
  return times.size === 1 ? { from: time - MINUTE / 2, to: time + MINUTE / 2 } : undefined;
}

/** Times alone would not tell one day from the next. */
const minuteOrDay = (at: number): string => (at === new Date(at).setHours(0, 0, 0, 0) ? formatDay : formatMinute)(at);

/** Up to about `most` ticks on round local times, and how to write them. */
export function timeTicks(from: number, to: number, most: number): { values: number[]; format(at: number): string } {
  const least = (to - from) / Math.max(1, most);
  const step = STEPS.find((candidate) => candidate >= least) ?? Math.ceil(least / DAY) * DAY;
  // Counted on the wall's clock, so that midnight stays midnight when summer time begins or ends.
  const zoneAt = (at: number): number => new Date(step > HOUR ? at : from).getTimezoneOffset() * MINUTE;
  const values = [];
  for (let wall = Math.ceil((from - zoneAt(from)) / step) * step; ; wall += step) {
    const at = wall + zoneAt(wall + zoneAt(wall));
    if (!(at <= to)) break;
    values.push(at);
  }
  return { values, format: step < MINUTE ? formatTime : step < DAY ? minuteOrDay : formatDay };
}
