// Joining all of a month's slices into connections would take a minute. So a page first finds when its own began.
import type { Parameters } from '../sql.ts';
import { AMOUNTS } from '../store/leaders.ts';
import type { Reader } from '../store/reader.ts';
import { columnsOf } from '../store/totals.ts';
import { DAY, type Range } from '../time.ts';
import { type Candidates, hasFewSlices, type KeptConnection, type ListQuery, listSql } from './connections.ts';
import { matchingSql } from './selection.ts';

/** A cohort may be several connections, so a few more are looked at than are wanted. */
const SPARE = 1.1;

/** All connections that began in one millisecond with one client port. Their addresses would take long to read. */
interface Cohort {
  readonly start: number;
  readonly amount: number;
}

/** The ways to the first `wanted` connections. */
interface Search {
  readonly reader: Reader;
  readonly range: Range;
  readonly wanted: number;
  ask<Row>(select: (matching: string, parameters: Parameters) => string): Promise<Row[]>;
  list(candidates?: Candidates): Promise<KeptConnection[]>;
}

const AMOUNT_OF = {
  octets: ({ clientOctets, serverOctets }) => clientOctets + serverOctets,
  sent: ({ clientOctets }) => clientOctets,
  received: ({ serverOctets }) => serverOctets,
} satisfies Record<string, (connection: KeptConnection) => number>;

async function byStart({ wanted, ask, list }: Search, isLatest: boolean): Promise<KeptConnection[]> {
  for (let count = wanted; ; count *= 4) {
    const [bound] = await ask<{ start: number }>(
      (
        rows,
        p,
      ) => `SELECT start FROM (SELECT start FROM ${rows} AND isFirst ORDER BY 1 ${isLatest ? 'DESC' : ''} LIMIT ${p.bind(count)})
        QUALIFY count(*) OVER () = ${p.bind(count)} ORDER BY 1 ${isLatest ? '' : 'DESC'} LIMIT 1`,
    );
    const found = await list(bound && ((p) => `start ${isLatest ? '>=' : '<='} ${p.time(bound.start)}`));
    // After an hour of silence, a connection has another first slice.
    if (!bound || found.length === wanted) return found;
  }
}

async function byAmount(search: Search, order: keyof typeof AMOUNT_OF): Promise<KeptConnection[]> {
  const { reader, range, wanted, ask, list } = search;
  const largest = (count: number, test: string): Promise<Cohort[]> =>
    ask(
      (rows, p) => `SELECT start, sum((${AMOUNTS[order]})::DOUBLE) AS amount FROM ${rows} AND ${test}
        GROUP BY start, clientPort ORDER BY 2 DESC, 1 LIMIT ${p.bind(count)}`,
    );
  async function leading(count: number): Promise<Cohort[]> {
    // Within a day, ranking all slices is quicker than finding out whether the large ones will do.
    if (range.to - range.from <= DAY) return largest(count, 'true');
    const [cohorts, [{ ceiling }]] = await Promise.all([
      largest(count, 'ceiling IS NULL'),
      reader.all<{ ceiling: number }>(
        'connections',
        range,
        (rows) => `SELECT coalesce(max(ceiling), -1) AS ceiling FROM ${rows}`,
      ),
    ]);
    return ceiling < (cohorts[count - 1]?.amount ?? 0) ? cohorts : largest(count, 'true');
  }
  for (let count = Math.ceil(SPARE * wanted); ; count *= 4) {
    const cohorts = await leading(count);
    // No connection outside these cohorts comes before the last of them.
    const bound: Cohort | undefined = cohorts[count - 1];
    const found = await list(
      (p) => `(ceiling IS NULL OR ceiling >= ${p.bind(bound?.amount ?? 0)})
        AND start IN (SELECT epoch_ms(unnest(${p.bind(cohorts.map(({ start }) => String(start)))})::BIGINT))`,
    );
    if (!bound) return found;
    const last = found[wanted - 1];
    const lead = last ? AMOUNT_OF[order](last) - bound.amount : -1;
    if (lead > 0 || (lead === 0 && last.start <= bound.start)) return found;
  }
}

export async function pageOfConnections(
  reader: Reader,
  range: Range,
  query: ListQuery & { readonly top: number },
): Promise<KeptConnection[]> {
  const { top, skip = 0, order = 'octets', where } = query;
  if (top === 0) return [];
  const search: Search = {
    reader,
    range,
    wanted: top + skip,
    ask: (select) =>
      reader.all('connections', range, async (rows, parameters) =>
        select(await matchingSql(reader, 'connections', range, where, rows, parameters), parameters),
      ),
    list: (candidates) =>
      reader.all('connections', range, listSql(reader, range, { ...query, top: top + skip, skip: 0 }, candidates)),
  };
  async function find(): Promise<KeptConnection[]> {
    if (order === 'start' || order === 'latest') return byStart(search, order === 'latest');
    // The connections of a quiet host or site lie in every part of every file, which had best be read only once.
    const mayBeFew = range.to - range.from > DAY && columnsOf(where).some((column) => column !== 'source');
    return mayBeFew && (await hasFewSlices(reader, range, where)) ? search.list() : byAmount(search, order);
  }
  return (await find()).slice(skip);
}
