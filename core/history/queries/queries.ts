import { columnIs, type Condition } from '../../analysis/connections/condition.ts';
import type { Finding } from '../../analysis/problems/finding.ts';
import { columnSql, type Page } from '../sql.ts';
import type { Reader } from '../store/reader.ts';
import { totalsFor } from '../store/totals.ts';
import type { ColumnOf, Row } from '../tables.ts';
import { ALL_TIME, HOUR, MINUTE, type Range, widened } from '../time.ts';
import {
  type Group,
  type GroupQuery,
  groupsSql,
  type KeptConnection,
  keptRange,
  type ListQuery,
  listSql,
  OCTETS,
  PACKETS,
} from './connections.ts';
import { leadingPairs } from './conversations.ts';
import { findingsIn } from './findings.ts';
import { pageOfConnections } from './largest.ts';
import { FIGURES_SQL, type ResponseFigures, type ResponseGroup } from './responses.ts';
import { conditionSql, matchingSql, minutesOf, type Selection } from './selection.ts';
import {
  type Axis,
  axisOf,
  capturedSpans,
  type Counts,
  countsOf,
  inParts,
  type SeriesQuery,
  stepSql,
} from './series.ts';

/** A longer list is sorted whole, which takes less memory here. */
const LONGEST_PAGE = 50_000;

interface Listed<Item> {
  readonly rows: Item[];
  /** Of all pages; zero for a page past the last. */
  readonly count: number;
}

function listed<Item>(found: (Item & { count?: number })[]): Listed<Item> {
  const count = found[0]?.count ?? 0;
  for (const row of found) delete row.count;
  return { rows: found, count };
}

const onSource = ({ source, where }: SeriesQuery & Selection): Condition => ({
  kind: 'all',
  of: [...(where ? [where] : []), ...(source === undefined ? [] : [columnIs('source', source)])],
});

/** What can be asked of the history. Times are milliseconds since 1970. */
export class Queries {
  constructor(private readonly reader: Reader) {}

  /** From the first to the last moment of capture that is kept, and the interfaces that were captured. */
  async extent(): Promise<{ range: Range | null; sources: string[] }> {
    const found = await this.reader.all<Range & { source: string }>(
      'captured',
      ALL_TIME,
      (rows) => `SELECT source, min(start) AS "from", max("end") AS "to" FROM ${rows} GROUP BY 1 ORDER BY 1`,
    );
    const range = { from: Math.min(...found.map(({ from }) => from)), to: Math.max(...found.map(({ to }) => to)) };
    return { range: found.length > 0 ? range : null, sources: found.map(({ source }) => source) };
  }

  captured({ range, source }: Omit<SeriesQuery, 'points'>): Promise<Range[]> {
    return capturedSpans(this.reader, range, source);
  }

  async groups(query: GroupQuery): Promise<{ rows: Group[] }> {
    const { reader } = this;
    const range = keptRange(reader, query);
    const select = groupsSql(reader, range, query, await leadingPairs(reader, range, query));
    return { rows: await reader.all<Group>('connections', range, select, totalsFor(query.by, query.where)) };
  }

  async eachGroup(query: GroupQuery, take: (rows: Group[]) => void | Promise<void>): Promise<void> {
    const { reader } = this;
    const { top = Infinity, skip = 0, by, where } = query;
    if (top + skip <= LONGEST_PAGE) return take((await this.groups(query)).rows);
    const range = keptRange(reader, query);
    return reader.each('connections', range, groupsSql(reader, range, query), take, totalsFor(by, where));
  }

  /** How many there are in all is in the totals of `groups`. */
  connections(query: ListQuery & { readonly top: number }): Promise<KeptConnection[]> {
    return pageOfConnections(this.reader, keptRange(this.reader, query), query);
  }

  async eachConnection(query: ListQuery, take: (rows: KeptConnection[]) => void | Promise<void>): Promise<void> {
    const { reader } = this;
    const { top = Infinity, skip = 0 } = query;
    const range = keptRange(reader, query);
    if (top + skip > LONGEST_PAGE) return reader.each('connections', range, listSql(reader, range, query), take);
    const rows = await this.connections({ ...query, top });
    if (rows.length > 0) await take(rows);
  }

  /** The traffic of some connections over time, by the minute or more. */
  async series(query: SeriesQuery & Selection): Promise<Axis & Record<'packets' | 'octets', Counts>> {
    const { reader } = this;
    const range = minutesOf(query);
    const axis = await axisOf(reader, range, query, MINUTE);
    const where = onSource(query);
    const totals = axis.step % HOUR === 0 ? totalsFor(['hour'], where) : undefined;
    const found = await inParts(range, (part) =>
      reader.all<Record<'step' | 'packets' | 'octets', number>>(
        'connections',
        part,
        async (rows, parameters) => `SELECT ${stepSql('minute', axis)}, sum(packets) AS packets, sum(octets) AS octets
          FROM (SELECT minute, sum(${PACKETS}) AS packets, sum(${OCTETS}) AS octets
            FROM ${await matchingSql(reader, 'connections', part, where, rows, parameters)} GROUP BY ALL)
          GROUP BY ALL`,
        totals,
      ),
    );
    return { ...axis, packets: countsOf(axis, found, 'packets'), octets: countsOf(axis, found, 'octets') };
  }

  /** All traffic over time, by the second or more. */
  async curve(query: SeriesQuery): Promise<Axis & Record<'packets' | 'inOctets' | 'outOctets', Counts>> {
    const { reader } = this;
    const range = widened(query.range, 1000);
    const axis = await axisOf(reader, range, query, 1000);
    const found = await inParts(range, (part) =>
      reader.all<Record<'step' | 'packets' | 'inOctets' | 'outOctets', number>>(
        'traffic',
        part,
        async (rows, parameters) =>
          `SELECT ${stepSql('time', axis)}, sum(packets) AS packets, sum(inOctets) AS inOctets, sum(outOctets) AS outOctets
          FROM ${rows} WHERE ${await conditionSql(reader, 'traffic', part, onSource(query), parameters)} GROUP BY ALL`,
      ),
    );
    return {
      ...axis,
      packets: countsOf(axis, found, 'packets'),
      inOctets: countsOf(axis, found, 'inOctets'),
      outOctets: countsOf(axis, found, 'outOctets'),
    };
  }

  /** The most transactions first. Measures differ in their units: group by `measure`, or pick one. */
  async responses(
    query: Selection & Page & { readonly by: readonly ColumnOf<'responses'>[] },
  ): Promise<Listed<ResponseGroup>> {
    const range = minutesOf(query);
    const by = [...new Set(query.by)].map((column) => columnSql('responses', column));
    return listed(
      await this.reader.all<ResponseGroup>('responses', range, async (rows, parameters) => {
        const where = await conditionSql(this.reader, 'responses', range, query.where, parameters);
        return `SELECT *, count(*) OVER () AS count
          FROM (SELECT ${[...by, FIGURES_SQL].join()} FROM ${rows} WHERE ${where} GROUP BY ALL)
          ORDER BY ${['transactions DESC', ...by].join()} ${parameters.page(query)}`;
      }),
    );
  }

  /** A step without a transaction has no figures. */
  async responseSeries(query: SeriesQuery & Selection): Promise<Axis & { figures: (ResponseFigures | null)[] }> {
    const range = minutesOf(query);
    const axis = await axisOf(this.reader, range, query, MINUTE);
    const found = await this.reader.all<ResponseFigures & { step: number }>(
      'responses',
      range,
      async (rows, parameters) => `SELECT ${stepSql('minute', axis)}, ${FIGURES_SQL} FROM ${rows}
        WHERE ${await conditionSql(this.reader, 'responses', range, onSource(query), parameters)} GROUP BY ALL`,
    );
    const figures = axis.times.map((): ResponseFigures | null => null);
    for (const { step, ...rest } of found) figures[step] = rest;
    return { ...axis, figures };
  }

  /** The worst first. */
  async findings(query: Pick<Selection, 'range'>): Promise<Finding[]> {
    const { range: kept } = await this.extent();
    if (!kept) return [];
    const [asked, all] = [minutesOf(query), widened(kept, MINUTE)];
    return findingsIn(this.reader, { from: Math.max(asked.from, all.from), to: Math.min(asked.to, all.to) });
  }

  /** The latest first. */
  async events(query: Selection & Page): Promise<Listed<Row<'events'>>> {
    const range = widened(query.range ?? ALL_TIME, 1);
    return listed(
      await this.reader.all<Row<'events'>>('events', range, async (rows, parameters) => {
        const where = await conditionSql(this.reader, 'events', range, query.where, parameters);
        return `SELECT *, count(*) OVER () AS count FROM ${rows} WHERE ${where}
          ORDER BY time DESC, event, description ${parameters.page(query)}`;
      }),
    );
  }
}

/** The queries whose answers come in one piece, and so can be asked of another process. */
export type Question = Exclude<keyof Queries, 'eachGroup' | 'eachConnection'>;
