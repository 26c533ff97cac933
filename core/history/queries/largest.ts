// Joining all of a month's slices into connections would take a minute. So a page first finds when its own began.
import type { Parameters } from '../sql.ts';
import type { Reader } from '../store/reader.ts';
import { DAY, type Range } from '../time.ts';
import { type Candidates, type KeptConnection, type ListQuery, listSql, OCTETS } from './connections.ts';
import { conditionSql } from './selection.ts';

/** A cohort may be several connections, so a few more are looked at than are wanted. */
const SPARE = 1.1;

/** All connections that began in one millisecond with one client port. Their addresses would take long to read. */
interface Cohort {
  readonly start: number;
  readonly octets: number;
}

export async function pageOfConnections(
  reader: Reader,
  range: Range,
  query: ListQuery & { readonly top: number },
): Promise<KeptConnection[]> {
  const { top, skip = 0, order, where } = query;
  const wanted = top + skip;
  if (top === 0) return [];
  const ask = <Row>(select: (matching: string, parameters: Parameters) => string): Promise<Row[]> =>
    reader.all<Row>('connections', range, async (rows, parameters) =>
      select(`${rows} WHERE ${await conditionSql(reader, 'connections', range, where, parameters)}`, parameters),
    );
  const list = (candidates: Candidates): Promise<KeptConnection[]> =>
    reader.all('connections', range, listSql(reader, range, { ...query, top: wanted, skip: 0 }, candidates));

  if (order === 'start') {
    const earliest = await ask<Cohort>(
      (rows, p) => `SELECT DISTINCT start FROM ${rows} ORDER BY 1 LIMIT ${p.bind(wanted)}`,
    );
    return (await list({ starts: earliest.map(({ start }) => start), least: 0 })).slice(skip);
  }

  const largest = (count: number, test: string): Promise<Cohort[]> =>
    ask(
      (rows, p) => `SELECT start, sum(${OCTETS}) AS octets FROM ${rows} AND ${test}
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
    return ceiling < (cohorts[count - 1]?.octets ?? 0) ? cohorts : largest(count, 'true');
  }
  for (let count = Math.ceil(SPARE * wanted); ; count *= 4) {
    const cohorts = await leading(count);
    // No connection outside these cohorts comes before the last of them.
    const bound: Cohort | undefined = cohorts[count - 1];
    const found = await list({ starts: cohorts.map(({ start }) => start), least: bound?.octets ?? 0 });
    if (!bound || (found.length === wanted && isAhead(found[wanted - 1], bound))) return found.slice(skip);
  }
}

function isAhead({ clientOctets, serverOctets, start }: KeptConnection, bound: Cohort): boolean {
  const octets = clientOctets + serverOctets;
  return octets > bound.octets || (octets === bound.octets && start <= bound.start);
}
