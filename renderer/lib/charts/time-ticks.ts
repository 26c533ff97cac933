import { formatDate, formatMinute, formatTime } from '../format.ts';

const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
const STEPS = [
  ...[1, 2, 5, 10, 15, 30].map((count) => count * SECOND),
  ...[1, 2, 5, 10, 15, 30].map((count) => count * MINUTE),
  ...[1, 2, 3, 6, 12].map((count) => count * HOUR),
];

/** Up to about `most` ticks on round local times, and how to write them. */
export function timeTicks(from: number, to: number, most: number): { values: number[]; format(at: number): string } {
  const least = (to - from) / Math.max(1, most);
  const step = STEPS.find((candidate) => candidate >= least) ?? Math.ceil(least / DAY) * DAY;
  const zone = new Date(from).getTimezoneOffset() * MINUTE;
  const values = [];
  for (let at = Math.ceil((from - zone) / step) * step + zone; at <= to; at += step) values.push(at);
  return { values, format: step < MINUTE ? formatTime : step < DAY ? formatMinute : formatDate };
}
