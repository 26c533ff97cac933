import type { ConnectionRow } from '../../../analysis/connections/columns.ts';
import { columnIs, type Condition } from '../../../analysis/connections/condition.ts';
import type { HistoryProcess } from '../../../history/process/client.ts';
import { DETAILS, type GroupQuery, type KeptConnection } from '../../../history/queries/connections.ts';
import type { Axis, Counts } from '../../../history/queries/series.ts';
import { DAY, MINUTE, widened } from '../../../history/time.ts';
import { GROUPINGS, type Grouping, keyOf } from './groupings.ts';
import { equationOf } from './narrowing.ts';
import { sumOf } from './parts.ts';
import type { Question } from './question.ts';
import {
  type Curve,
  type Group,
  type Leading,
  type Listed,
  type Listing,
  SEARCHED,
  type TimeRange,
  type Usage,
} from './usage.ts';

/** A page lists the first so many in its order, and sums the rest. `remora connections` gives them all. */
const MOST_LISTED = 1000;
const POINTS = 300;

function listed(kept: KeptConnection): Listed {
  const { start, end, transport, client, server, clientPort, serverPort } = kept;
  const row: Partial<ConnectionRow> = {
    ...(kept as Omit<ConnectionRow, 'start' | 'end'> & KeptConnection),
    start: new Date(start).toJSON(),
    end: new Date(end).toJSON(),
  };
  const ports = transport === 'tcp' || transport === 'udp' ? [clientPort, serverPort] : [];
  return {
    key: [start, transport, client, clientPort, server, serverPort, kept.source].join(' '),
    connections: 1,
    packets: kept.clientPackets + kept.serverPackets,
    octets: kept.clientOctets + kept.serverOctets,
    sent: kept.clientOctets,
    rate: 0,
    value: (column) => row[column] ?? null,
    equation: () =>
      [
        equationOf({ conversation: keyOf('conversation', [client, server]) }, ''),
        ...ports.flatMap((port) => (port === null ? [] : `${transport}.port == ${port}`)),
      ].join(' and '),
  };
}

function curveOf({ times, capturedMs }: Axis, packets: Counts, octets: Counts): Curve {
  const perSecond = (count: number | null, at: number): number | null =>
    count === null || capturedMs[at] === 0 ? null : (1000 * count) / capturedMs[at];
  const sum = (counts: Counts): number => counts.reduce((all: number, count) => all + (count ?? 0), 0);
  const steps = times.map((time, at) => {
    const octetRate = perSecond(octets[at], at);
    return { time, bitRate: octetRate === null ? null : 8 * octetRate, packetRate: perSecond(packets[at], at) };
  });
  return { steps, packets: sum(packets), octets: sum(octets), seconds: sum(capturedMs) / 1000 };
}

/** What the words in some columns consist of. Each column that a search can pass over saves reading it. */
const SPELLING: Readonly<Record<string, RegExp | undefined>> = {
  client: /^[\da-f.:]+$/,
  server: /^[\da-f.:]+$/,
  serverPort: /^\d+$/,
};

const holding = (words: readonly string[], columns: readonly string[]): Condition[] =>
  words.map((word) => ({
    kind: 'any',
    of: columns
      .filter((column) => SPELLING[column]?.test(word) ?? true)
      .map((column) => ({ kind: 'matches', column, text: word.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&') })),
  }));

/** Where several interfaces are captured, the chosen one. */
function sourceOf({ session, source }: Question): string | undefined {
  const { sources } = session.probe;
  const chosen = sources.captured().length > 1 ? sources.get(source) : undefined;
  return chosen?.kind === 'vlan' ? undefined : chosen?.link.name;
}

export const inHistory = (history: Pick<HistoryProcess, 'ask'>, question: Question, range: TimeRange): Usage =>
  keptUsage(history, range, question.where, sourceOf(question));

/** A stretch of the history, in whole minutes. */
export function keptUsage(
  history: Pick<HistoryProcess, 'ask'>,
  asked: TimeRange,
  filter?: Condition,
  source?: string,
): Usage {
  const range = widened(asked, MINUTE);
  const whereAlso = (...more: Condition[]): Condition => ({
    kind: 'all',
    of: [filter ?? [], source === undefined ? [] : columnIs('source', source), more].flat(),
  });

  async function curve(): Promise<Curve> {
    if (filter) {
      const { packets, octets, ...axis } = await history.ask('series', {
        range,
        source,
        where: filter,
        points: POINTS,
      });
      return curveOf(axis, packets, octets);
    }
    const { packets, inOctets, outOctets, ...axis } = await history.ask('curve', { range, source, points: POINTS });
    const octets = inOctets.map((octets, at) => (octets === null ? null : octets + (outOctets[at] ?? 0)));
    return curveOf(axis, packets, octets);
  }

  /** The first items stay beside those that a search finds, since the page also knows them by names that are not kept. */
  async function listing<Item extends Group | Listed>(
    order: Leading['order'],
    search: string,
    first: (words: string[]) => Promise<Item[]>,
    countsTwice = false,
  ): Promise<Listing<Item>> {
    const words = [...new Set(search.toLowerCase().split(/\s+/).filter(Boolean))];
    const items = await first([]);
    const leading = items.length === MOST_LISTED ? { count: MOST_LISTED, order } : undefined;
    if (leading && words.length > 0) {
      const keys = new Set(items.map(({ key }) => key));
      items.push(...(await first(words)).filter(({ key }) => !keys.has(key)));
    }
    const { packets, octets } = await curve();
    const rest = { octets: countsTwice ? 0 : Math.max(0, octets - sumOf(items).octets) };
    return { items, total: { packets, octets }, rest, leading };
  }

  async function groupsWith(by: Grouping, order: GroupQuery['order'], words: string[]): Promise<Group[]> {
    const { columns } = GROUPINGS[by];
    const picked =
      by === 'host' ? { where: whereAlso(), hostsWith: words } : { where: whereAlso(...holding(words, columns)) };
    const { rows } = await history.ask('groups', { range, ...picked, by: columns, order, top: MOST_LISTED });
    return rows.map((row) => {
      const { connections, packets, octets, sentOctets: sent } = row;
      const values = columns.map((column) => row[column] ?? null);
      return { key: keyOf(by, values), values, connections, packets, octets, sent, rate: 0 };
    });
  }

  return {
    curve,
    groups(by, { sort, search }) {
      const order = sort === 'sent' || sort === 'received' || sort === 'connections' ? sort : 'octets';
      return listing(order, search, (words) => groupsWith(by, order, words), by === 'host');
    },
    connections({ sort, descending, search, detailed }) {
      const brief = !detailed && range.to - range.from > 2 * DAY && ![...DETAILS, 'packets'].includes(sort ?? '');
      const byStart = descending ? 'latest' : 'start';
      const order = sort === 'start' ? byStart : sort === 'sent' || sort === 'received' ? sort : 'octets';
      return listing(order, search, async (words) => {
        const where = whereAlso(...holding(words, SEARCHED));
        const found = await history.ask('connections', { range, where, order, brief, top: MOST_LISTED });
        return found.map((kept): Listed => ({ ...listed(kept), ...(brief && { isBrief: true }) }));
      });
    },
  };
}
