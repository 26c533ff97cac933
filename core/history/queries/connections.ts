import { columnSql, foldSql, type Page, type Parameters } from '../sql.ts';
import type { Reader, Select } from '../store/reader.ts';
import { ALL_CLIENTS } from '../store/totals.ts';
import type { ColumnOf, Row, Value } from '../tables.ts';
import { floorTo, MINUTE, type Range } from '../time.ts';
import { conditionSql, minutesOf, type Selection } from './selection.ts';

const SLICE_ONLY = ['minute', 'minutesSincePrevious', 'earlierOctets', 'summed', 'ceiling'] as const;
export const OCTETS = 'clientOctets + serverOctets';
export const PACKETS = 'clientPackets + serverPackets';

/** Its counts are those of the range, while `start` may lie before that. */
export type KeptConnection = Omit<Row<'connections'>, (typeof SLICE_ONLY)[number]>;

/** `host` is either end, so a connection counts for two. */
export type GroupColumn = ColumnOf<'connections'> | 'host';

export interface GroupQuery extends Selection, Page {
  /** Without a column there is one row, the totals. */
  readonly by: readonly GroupColumn[];
}

export interface GroupCounts {
  readonly connections: number;
  readonly packets: number;
  readonly octets: number;
  /** The part of `octets` that the clients sent. In a host's group, what the host sent. */
  readonly sentOctets: number;
}

export type Group = GroupCounts & Readonly<Partial<Record<GroupColumn, Value>>>;

export interface ListQuery extends Selection, Page {
  /** The most octets first, or the earliest start. */
  readonly order?: 'octets' | 'start';
}

/** The range, less the time before the oldest file: a connection whose earlier slices have gone must still count. */
export function keptRange(reader: Reader, selection: Selection): Range {
  const { from, to } = minutesOf(selection);
  return {
    from: Math.max(from, Math.min(reader.filesOf('connections')[0]?.from ?? from, floorTo(Date.now(), MINUTE))),
    to,
  };
}

const SUMS = `sum(isFirst::INTEGER) + coalesce(sum(summed), 0) AS firsts, sum(${PACKETS}) AS packets,
  sum(${OCTETS}) AS octets, sum(clientOctets) AS sentOctets`;

/** By clients and by servers in one pass. By pairs of them would make far more groups. */
function hostsSql(rows: string, named: readonly string[]): string {
  const keys = [...named, ''].join();
  const ends = `SELECT ${keys} grouping(sender) = 0 AS isClient, coalesce(sender, receiver) AS host, ${SUMS}
    FROM (SELECT *, client AS sender, nullif(server, client) AS receiver FROM ${rows})
    GROUP BY GROUPING SETS ((${keys} sender), (${keys} receiver))`;
  return `SELECT ${keys} host, sum(firsts) AS firsts, sum(packets) AS packets, sum(octets) AS octets,
      sum(if(isClient, sentOctets, octets - sentOctets)) AS sentOctets
    FROM (${ends}) WHERE if(isClient, host IS DISTINCT FROM ${ALL_CLIENTS}, host IS NOT NULL) GROUP BY ALL`;
}

/** A month has millions of conversations. Ranking their hashes first takes half the time, and a fraction of the memory. */
function amongLargestSql(rows: string, named: readonly string[], query: GroupQuery, parameters: Parameters): string {
  const { by, top, skip = 0 } = query;
  if (top === undefined || !by.includes('client') || !by.includes('server')) return '';
  const key = `hash(${named.join()})`;
  return `AND ${key} IN (SELECT ${key} FROM ${rows} GROUP BY 1
    ORDER BY sum((${OCTETS})::DOUBLE) DESC, 1 LIMIT ${parameters.bind(top + skip)})`;
}

export function groupsSql(reader: Reader, range: Range, query: GroupQuery): Select {
  return async (rows, parameters) => {
    const by = [...new Set(query.by)];
    const named = by.filter((column) => column !== 'host').map((column) => columnSql('connections', column));
    const matching = `${rows} WHERE ${await conditionSql(reader, 'connections', range, query.where, parameters)}`;
    const groups = by.includes('host')
      ? hostsSql(matching, named)
      : `SELECT ${[...named, SUMS].join()} FROM ${matching} ${amongLargestSql(matching, named, query, parameters)}
        GROUP BY ALL`;
    const columns = by.map((column) => `"${column}"`);
    // A group in which only later slices lie, as when a site became known late, still has a connection.
    return `SELECT ${[...columns, ''].join()} greatest(firsts, (octets > 0)::INTEGER, 0) AS connections,
        coalesce(packets, 0) AS packets, coalesce(octets, 0) AS octets, coalesce(sentOctets, 0) AS sentOctets
      FROM (${groups}) ORDER BY ${['octets DESC', ...columns].join()} ${parameters.page(query)}`;
  };
}

/** The connections that can be on a page began at one of these times, and have at least so many octets. */
export interface Candidates {
  readonly starts: readonly number[];
  readonly least: number;
}

const mayReachSql = (octets: number, parameters: Parameters): string =>
  `(ceiling IS NULL OR ceiling >= ${parameters.bind(octets)})`;

export function listSql(reader: Reader, range: Range, query: ListQuery, candidates?: Candidates): Select {
  return async (rows, parameters) => {
    const where = await conditionSql(reader, 'connections', range, query.where, parameters);
    const among =
      candidates &&
      `AND ${mayReachSql(candidates.least, parameters)}
      AND start IN (SELECT epoch_ms(unnest(${parameters.bind(candidates.starts.map(String))})::BIGINT))`;
    return `FROM (SELECT ${foldSql('connections', '"end"', SLICE_ONLY)} FROM ${rows} WHERE ${where} ${among ?? ''} GROUP BY ALL)
      ORDER BY ${query.order === 'start' ? '' : `${OCTETS} DESC,`} start, client, clientPort, server, serverPort, transport, source
      ${parameters.page(query)}`;
  };
}
