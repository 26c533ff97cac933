// Adding up a month's slices takes seconds, so the file of a day that is over gets a file of their totals beside it.
import type { Condition } from '../../analysis/connections/condition.ts';
import { type Parameters, parquetSql } from '../sql.ts';
import type { HistoryFile } from './files.ts';

/** What each kind of totals can be grouped and filtered by. Those with the fewest rows come first. */
const KINDS = {
  hours: ['hour', 'source', 'transport', 'protocol', 'application', 'program', 'country', 'vlan', 'dscp'],
  sites: ['source', 'domain', 'site', 'organization', 'asn', 'country', 'application', 'program'],
  hosts: ['source', 'host'],
} as const satisfies Record<string, readonly string[]>;

export type TotalsKind = keyof typeof KINDS;

/** In a server's totals, for `client`. Null would be the client of summed slices. */
export const ALL_CLIENTS = `'*'`;

export function columnsOf(condition: Condition | undefined): string[] {
  if (!condition) return [];
  return 'column' in condition ? [condition.column] : [condition.of].flat().flatMap(columnsOf);
}

/** The kind that answers as the slices would, if there is one. */
export function totalsFor(by: readonly string[], where: Condition | undefined): TotalsKind | undefined {
  const used = [...by, ...columnsOf(where)];
  return (Object.keys(KINDS) as TotalsKind[]).find((kind) =>
    used.every((column) => (KINDS[kind] as readonly string[]).includes(column)),
  );
}

export const isSummaryOf = (summary: HistoryFile, slices: HistoryFile): boolean =>
  (['from', 'to', 'first', 'last'] as const).every((part) => summary[part] === slices[part]);

/** The rows of the `totals` table for one file of slices. */
export function totalsSql({ path }: HistoryFile, parameters: Parameters): string {
  const slices = parquetSql([path], parameters);
  const select = (kind: TotalsKind, columns: string, filter = ''): string =>
    `SELECT '${kind}' AS kind, ${columns}, count(*) - count(minutesSincePrevious) + coalesce(sum(summed), 0) AS connections,
      sum(clientPackets + serverPackets) AS packets, sum(clientOctets) AS clientOctets, sum(serverOctets) AS serverOctets
    FROM ${slices} ${filter} GROUP BY ALL`;
  return [
    select('hours', KINDS.hours.join().replace('hour', `date_trunc('hour', minute) AS hour`)),
    select('sites', KINDS.sites.join()),
    select('hosts', 'source, client'),
    select('hosts', `source, ${ALL_CLIENTS} AS client, server`, 'WHERE nullif(server, client) IS NOT NULL'),
  ].join(' UNION ALL BY NAME ');
}

/** Totals in the form of summed slices, so that a statement need not know which it reads. */
export const totalsAsSlicesSql = (files: readonly HistoryFile[], kind: TotalsKind, parameters: Parameters): string =>
  `SELECT * EXCLUDE (kind, hour, connections, packets), hour::TIMESTAMP AS minute, connections AS summed,
    packets AS clientPackets, 0::BIGINT AS serverPackets, false AS isFirst
  FROM ${parquetSql(
    files.map(({ path }) => path),
    parameters,
  )} WHERE kind = '${kind}'`;
