// A month has millions of conversations, too many for totals. So each past day has a list of those that led it, and the
// most that any other had. From these follows which few can lead a longer time, and only they are added up.
import { type Parameters, parquetSql } from '../sql.ts';
import type { HistoryFile } from './files.ts';

/** Several times a page, so that those left out of every day's list are far from reaching one. */
export const MOST_LEADERS = 8192;

/** What a slice adds to each amount that a list can be ranked by. */
export const AMOUNTS = {
  octets: 'clientOctets + serverOctets',
  sent: 'clientOctets',
  received: 'serverOctets',
  connections: 'isFirst::INTEGER + coalesce(summed, 0)',
} as const;

export type Amount = keyof typeof AMOUNTS;

/** In place of the client, in the row that each list has even when it is empty. */
export const THE_REST = `'*'`;

/** The rows of the `leaders` table for one file of slices. */
export function leadersSql({ path, from }: HistoryFile, parameters: Parameters): string {
  const sums = Object.entries(AMOUNTS).map(([name, amount]) => `sum(${amount})::BIGINT AS ${name}`);
  return `WITH pairs AS MATERIALIZED (SELECT source, client, server, ${sums.join()}
      FROM (SELECT *, minutesSincePrevious IS NULL AS isFirst FROM ${parquetSql([path], parameters)}) GROUP BY ALL),
    amounts AS NOT MATERIALIZED (FROM pairs UNPIVOT (value FOR amount IN (${Object.keys(AMOUNTS).join()}))),
    lists AS MATERIALIZED (SELECT source, amount, coalesce(max(value, ${MOST_LEADERS + 1})[${MOST_LEADERS + 1}], 0) AS rest
      FROM amounts GROUP BY ALL)
    SELECT ${parameters.time(from)} AS period, * FROM (
      SELECT amounts.*, rest FROM amounts JOIN lists
        ON amounts.source IS NOT DISTINCT FROM lists.source AND amounts.amount = lists.amount WHERE value > rest
      UNION ALL BY NAME SELECT *, ${THE_REST} AS client, 0 AS value FROM lists)`;
}
