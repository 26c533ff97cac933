import type { Condition } from '../../analysis/connections/condition.ts';
import { columnSql, foldSql, type Page, type Parameters } from '../sql.ts';
import { type Amount, AMOUNTS } from '../store/leaders.ts';
import type { Reader, Select } from '../store/reader.ts';
import { ALL_CLIENTS } from '../store/totals.ts';
import type { ColumnOf, Row, Value } from '../tables.ts';
import { floorTo, MINUTE, type Range } from '../time.ts';
import { matchingSql, minutesOf, type Selection } from './selection.ts';

const SLICE_ONLY = ['minute', 'minutesSincePrevious', 'earlierOctets', 'summed', 'ceiling'] as const;
/** What no list shows. */
export const DETAILS: readonly string[] = [
  ...(['clientPackets', 'serverPackets', 'protocol', 'siteSource', 'domain', 'asn', 'dscp', 'roundTripMs'] as const),
  ...(['retransmissions', 'outOfOrder', 'missing', 'duplicateAcks', 'fullWindows', 'resets'] as const),
] satisfies ColumnOf<'connections'>[];
export const OCTETS = AMOUNTS.octets;
export const PACKETS = 'clientPackets + serverPackets';
export const PAIR = 'hash(client, server)';
/** So many can be joined and added up with all their columns, sooner than another pass over the files would end. */
const FEW_SLICES = 300_000;

/** Its counts are those of the range, while `start` may lie before that. */
export type KeptConnection = Omit<Row<'connections'>, (typeof SLICE_ONLY)[number]>;

/** `host` is either end, so a connection counts for two. */
export type GroupColumn = ColumnOf<'connections'> | 'host';

export interface GroupQuery extends Selection, Page {
  /** Without a column there is one row, the totals. */
  readonly by: readonly GroupColumn[];
  /** Those with the most of it come first. By default octets. */
  readonly order?: Amount;
  /** Keeps the hosts whose addresses hold all of these. No test of slices could, since each has two hosts. */
  readonly hostsWith?: readonly string[];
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
  /** The most of an amount first, by default of octets; or the earliest start, or the latest. */
  readonly order?: Exclude<Amount, 'connections'> | 'start' | 'latest';
  /** Leaves the `DETAILS` null, and packets zero. Reading them would take nearly as long as all else. */
  readonly brief?: boolean;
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

export async function hasFewSlices(reader: Reader, range: Range, where: Condition | undefined): Promise<boolean> {
  const [{ count }] = await reader.all<{ count: number }>(
    'connections',
    range,
    async (rows, parameters) => `SELECT count(*) AS count
      FROM (SELECT 1 FROM ${await matchingSql(reader, 'connections', range, where, rows, parameters)} LIMIT ${FEW_SLICES})`,
  );
  return count < FEW_SLICES;
}

const GROUP_ORDERS: Record<Amount, string> = {
  octets: 'octets',
  sent: 'sentOctets',
  received: 'octets - sentOctets',
  connections: 'connections',
};

/** With `pairs`, of the conversations that have those hashes. */
export function groupsSql(reader: Reader, range: Range, query: GroupQuery, pairs?: readonly string[]): Select {
  return async (rows, parameters) => {
    const { where, order = 'octets', hostsWith = [] } = query;
    const by = [...new Set(query.by)];
    const named = by.filter((column) => column !== 'host').map((column) => columnSql('connections', column));
    const matching = await matchingSql(reader, 'connections', range, where, rows, parameters);
    const among = pairs ? `AND ${PAIR} IN (SELECT unnest(${parameters.bind(pairs)})::UBIGINT)` : '';
    const groups = by.includes('host')
      ? hostsSql(matching, named)
      : `SELECT ${[...named, SUMS].join()} FROM ${matching} ${among} GROUP BY ALL`;
    const columns = by.map((column) => `"${column}"`);
    const found = hostsWith.map((text) => `contains(host, ${parameters.bind(text)})`);
    // A group in which only later slices lie, as when a site became known late, still has a connection.
    return `SELECT ${[...columns, ''].join()} greatest(firsts, (octets > 0)::INTEGER, 0) AS connections,
        coalesce(packets, 0) AS packets, coalesce(octets, 0) AS octets, coalesce(sentOctets, 0) AS sentOctets
      FROM (${groups}) WHERE ${['true', ...found].join(' AND ')}
      ORDER BY ${[`${GROUP_ORDERS[order]} DESC, octets DESC`, ...columns].join()} ${parameters.page(query)}`;
  };
}

/** A test that all slices of the connections on a page pass. */
export type Candidates = (parameters: Parameters) => string;

export function listSql(reader: Reader, range: Range, query: ListQuery, candidates?: Candidates): Select {
  const { where, order = 'octets', brief } = query;
  const unread = brief ? DETAILS : [];
  const blanks = unread.map((name) => `${name.endsWith('Packets') ? 0 : 'NULL'} AS ${name}`);
  const first = order === 'start' ? '' : `${order === 'latest' ? 'start' : AMOUNTS[order]} DESC,`;
  return async (rows, parameters) => {
    const matching = await matchingSql(reader, 'connections', range, where, rows, parameters);
    return `SELECT ${['*', ...blanks].join()} FROM (SELECT ${foldSql('connections', '"end"', [...SLICE_ONLY, ...unread])}
        FROM ${matching} AND ${candidates?.(parameters) ?? 'true'} GROUP BY ALL)
      ORDER BY ${first} start, client, clientPort, server, serverPort, transport, source ${parameters.page(query)}`;
  };
}
