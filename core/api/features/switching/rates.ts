import type { Probe } from '../../../probe/probe.ts';
import type { Timeline } from '../../../rmon/sources/timeline.ts';
import { SECOND, TICK } from '../../../base/time/clock.ts';

/** How far back the charts of a live capture reach. */
const LIVE_SECONDS = 600;
const MOST_POINTS = 160;

export interface RatePoint {
  /** Milliseconds since 1970. */
  readonly x: number;
  /** Bits per second, or null while nothing could be captured. */
  readonly y: number | null;
}

/** The summed throughput of some timelines, from `since` on the probe's clock. */
export function bitRates({ clock, sources }: Probe, timelines: readonly Timeline[], since = 0): RatePoint[] {
  const elapsed = Math.floor(clock.now / SECOND) - Math.floor(since / SECOND) + 1;
  const seconds = sources.liveTime ? Math.min(elapsed, LIVE_SECONDS) : elapsed;
  const all = timelines.map((timeline) => timeline.series(clock.now, seconds));
  if (all.length === 0) return [];
  const step = Math.max(...all.map((series) => series.step));
  const width = step * Math.ceil(seconds / step / MOST_POINTS);
  const octets = new Map<number, number>();
  for (const { start, inOctets, outOctets } of all.flatMap(({ steps }) => steps)) {
    const from = start - (start % width);
    octets.set(from, (octets.get(from) ?? 0) + inOctets + outOctets);
  }
  const isGap = (from: number): boolean =>
    sources.captured().every((source) => source.wasInterrupted(from * SECOND, (from + width) * SECOND));
  const points = [...octets].map(([from, count]) => ({
    x: clock.wallTime((from * SECOND) / TICK),
    y: count === 0 && isGap(from) ? null : (8 * count) / width,
  }));
  // A live capture's last step is still filling, and would look like a drop.
  return sources.liveTime ? points.slice(0, -1) : points;
}
