import { type Parameters, parquetSql } from '../sql.ts';
import { MAX_MINUTES_SINCE_PREVIOUS, tableOf, type TableName } from '../tables.ts';
import { MINUTE, type Range } from '../time.ts';
import { pendingSql } from './database.ts';
import type { HistoryFile } from './files.ts';

/**
 * A subquery with the rows of a range. Connections gain `isFirst`, which is true of one slice of each. Files well inside
 * the range are read without a look at their times, which would take as long as all the rest.
 */
export function rowsSql(
  table: TableName,
  range: Range,
  files: readonly HistoryFile[],
  hasPending: boolean,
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
  const liesInside = ({ from, to }: Range): boolean =>
    from >= range.from + MAX_MINUTES_SINCE_PREVIOUS * MINUTE && to <= range.to;
  const parts = [true, false].flatMap((isInside) => {
    const paths = files.filter((file) => liesInside(file) === isInside).map(({ path }) => path);
    return paths.length > 0 ? select(parquetSql(paths, parameters), isInside) : [];
  });
  if (hasPending || parts.length === 0) parts.push(select(pendingSql(table), false));
  return `(${parts.join(' UNION ALL ')})`;
}
