import { UserError } from '../../base/errors.ts';
import type { Reader } from '../store/reader.ts';
import { DAY, floorTo, HOUR, MINUTE, type Range, widened } from '../time.ts';

const SECOND = 1000;
const DEFAULT_POINTS = 600;
const MAX_POINTS = 100_000;
const STEPS = [
  ...[1, 2, 5, 10, 20, 50, 100, 200, 500],
  ...[1, 2, 5, 10, 30].map((seconds) => seconds * SECOND),
  ...[1, 2, 5, 10, 30].map((minutes) => minutes * MINUTE),
  ...[1, 2, 6, 12].map((hours) => hours * HOUR),
];

export const roundStep = (least: number): number => STEPS.find((step) => step >= least) ?? Math.ceil(least / DAY) * DAY;

export interface SeriesQuery {
  readonly range: Range;
  /** An interface's name; by default all of them. */
  readonly source?: string;
  /** The step is the shortest round one that makes about this many points or fewer. */
  readonly points?: number;
}

/** The steps of a chart. The first and the last count only what lies within the range. */
export interface Axis {
  /** Milliseconds. */
  readonly step: number;
  readonly times: readonly number[];
  /** For how long capture ran in each step: a rate is a count divided by this. Zero is a gap. */
  readonly capturedMs: readonly number[];
}

/** One for each of the axis's times. Null is a gap, and zero is silence. */
export type Counts = readonly (number | null)[];

/** The spans in which capture ran, in order, joined where they touch and cut to the range. */
export async function capturedSpans(reader: Reader, range: Range, source?: string): Promise<Range[]> {
  // Where one span ends as the next begins, nothing changes, so a month has few rows.
  const changes = await reader.all<{ time: number; change: number }>(
    'captured',
    widened(range, MINUTE),
    (rows, parameters) => `SELECT time, sum(change) AS change
      FROM (SELECT unnest([start, "end"]) AS time, unnest([1, -1]) AS change
        FROM ${rows} ${source === undefined ? '' : `WHERE source = ${parameters.bind(source)}`})
      GROUP BY time HAVING sum(change) != 0 ORDER BY time`,
  );
  const spans: Range[] = [];
  let [running, from] = [0, 0];
  for (const { time, change } of changes) {
    if (running === 0) from = time;
    running += change;
    if (running === 0) spans.push({ from, to: time });
  }
  return spans
    .map(({ from, to }) => ({ from: Math.max(from, range.from), to: Math.min(to, range.to) }))
    .filter(({ from, to }) => from < to);
}

/** `range` has been widened to whole `finest` steps. */
export async function axisOf(reader: Reader, range: Range, query: SeriesQuery, finest: number): Promise<Axis> {
  const points = query.points ?? DEFAULT_POINTS;
  if (!(points >= 1 && points <= MAX_POINTS)) throw new UserError(`A chart has from 1 to ${MAX_POINTS} points.`);
  const step = roundStep(Math.max(finest, (range.to - range.from) / points));
  const { from, to } = widened(range, step);
  const times = Array.from({ length: Math.max(0, (to - from) / step) }, (_, i) => from + i * step);
  const capturedMs = times.map(() => 0);
  for (const span of await capturedSpans(reader, range, query.source)) {
    for (let i = Math.floor((span.from - from) / step); times[i] < span.to; i++)
      capturedMs[i] += Math.min(span.to, times[i] + step) - Math.max(span.from, times[i]);
  }
  return { step, times, capturedMs };
}

/** Asks for the last day of a long range by itself. That may still grow, while the answer for the others can be kept. */
export async function inParts<Row>({ from, to }: Range, ask: (part: Range) => Promise<Row[]>): Promise<Row[]> {
  const lastDay = floorTo(to - 1, DAY);
  if (lastDay - from < DAY) return ask({ from, to });
  return [...(await ask({ from, to: lastDay })), ...(await ask({ from: lastDay, to }))];
}

/** The number of a time's step. */
export const stepSql = (column: string, { times, step }: Axis): string =>
  `(epoch_ms(${column}) - ${times[0] ?? 0}) // ${step} AS step`;

export function countsOf<Key extends string>(
  axis: Axis,
  rows: readonly Readonly<Record<Key | 'step', number>>[],
  key: Key,
): Counts {
  const counts = axis.capturedMs.map((captured): number | null => (captured > 0 ? 0 : null));
  for (const row of rows) counts[row.step] = (counts[row.step] ?? 0) + row[key];
  return counts;
}
