import type { Counts } from '../sources/counts.ts';
import type { DataSource } from '../sources/data-source.ts';

/** The state of a row that shows its source's totals since it became active. It costs the frames nothing. */
export interface RunningCounts {
  readonly source: DataSource;
  read(): Counts;
}

export function countsFromNow(source: DataSource): RunningCounts {
  const baseline = source.totals.copy();
  return { source, read: () => source.totals.minus(baseline) };
}

/** A column of such a row. It reads zero while the row is not active. */
export const counted =
  (pick: (counts: Counts) => number) =>
  ({ state }: { readonly state: RunningCounts | undefined }): number =>
    state ? pick(state.read()) : 0;
