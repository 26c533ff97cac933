import { type Parameters, parquetSql } from '../sql.ts';
import { MAX_MINUTES_SINCE_PREVIOUS, tableOf, type TableName } from '../tables.ts';
import { MINUTE, type Range } from '../time.ts';
import { pendingSql } from './database.ts';
import type { HistoryFile } from './files.ts';
import { totalsAsSlicesSql, type TotalsKind } from './totals.ts';

/** What may be read in place of slices. */
export type StandIn = TotalsKind | 'leaders';

/** What the rows of a range are read from. */
interface Origins {
  readonly files: readonly HistoryFile[];
  /** In place of files that lie inside the range. */
  readonly summaries?: { readonly kind: StandIn; readonly files: readonly HistoryFile[] };
  readonly hasPending: boolean;
}

/** None of its connections can have had their previous slice before the range. */
export const liesInside = ({ from, to }: Range, range: Range): boolean =>
  from >= range.from + MAX_MINUTES_SINCE_PREVIOUS * MINUTE && to <= range.to;

/**
 * A subquery with the rows of a range. Connections gain `isFirst`, which is true of one slice of each. Files well inside
 * the range are read without a look at their times, which would take as long as all the rest.
 */
export function rowsSql(
  table: TableName,
  range: Range,
  { files, summaries, hasPending }: Origins,
  parameters: Parameters,
): string {
  const { time, columns } = tableOf(table);
  const list = Object.entries(columns).map(([name, [type]]) =>
    type === 'time' ? `"${name}"::TIMESTAMP AS "${name}"` : `"${name}"`,
  );
  function select(origin: string, isInside: boolean): string {
    const filter = isInside ? '' : `WHERE ${parameters.within(`"${time}"`, range)}`;
    if (table !== 'connections') return `SELECT ${list.join()} FROM ${origin} ${filter}`;
    const beganBefore = isInside
      ? ''
      : `OR epoch_ms(minute) - minutesSincePrevious::BIGINT * ${MINUTE} < ${parameters.bind(range.from)}`;
    return `SELECT ${list.join()}, (minutesSincePrevious IS NULL ${beganBefore}) AS isFirst FROM ${origin} ${filter}`;
  }
  const parts = [true, false].flatMap((isInside) => {
    const paths = files.filter((file) => liesInside(file, range) === isInside).map(({ path }) => path);
    return paths.length > 0 ? select(parquetSql(paths, parameters), isInside) : [];
  });
  if (hasPending || parts.length === 0) parts.push(select(pendingSql(table), false));
  if (summaries?.kind === 'leaders') {
    const paths = summaries.files.map(({ path }) => path);
    parts.push(`FROM ${paths.length > 0 ? parquetSql(paths, parameters) : pendingSql('leaders')}`);
  } else if (summaries?.files.length) parts.push(totalsAsSlicesSql(summaries.files, summaries.kind, parameters));
  return `(${parts.join(' UNION ALL BY NAME ')})`;
}
