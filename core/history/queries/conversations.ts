// Adding up all columns of millions of conversations takes long, and much memory. So a page first finds its own.
import type { Parameters } from '../sql.ts';
import { type Amount, AMOUNTS, THE_REST } from '../store/leaders.ts';
import type { Reader } from '../store/reader.ts';
import { columnsOf } from '../store/totals.ts';
import { DAY, type Range } from '../time.ts';
import { type GroupQuery, hasFewSlices, PAIR } from './connections.ts';
import { matchingSql } from './selection.ts';

/**
 * A conversation has at least what the lists say, and at most the `rest` of each list that it is not in besides. It is
 * left out if even that is less than the page's last has. There is no row if one that is in no list could reach that.
 */
const byLeadersSql = (matching: string, amount: Amount, wanted: number, parameters: Parameters): string => `
  WITH known AS MATERIALIZED (
    SELECT ${PAIR} AS pair, sum(coalesce(value, ${AMOUNTS[amount]}))::BIGINT AS least, coalesce(sum(rest), 0)::BIGINT AS rests
    FROM ${matching} AND (amount IS NULL OR amount = ${parameters.bind(amount)}) GROUP BY 1),
  unlisted AS (SELECT coalesce(max(rests), 0) AS most FROM known WHERE pair = hash(${THE_REST}, NULL::VARCHAR)),
  page AS (SELECT least AS last FROM known ORDER BY 1 DESC LIMIT 1 OFFSET ${parameters.bind(wanted - 1)})
  SELECT pair::VARCHAR AS pair FROM known, unlisted, page
  WHERE last > greatest(most, 1) AND least + most - rests >= last ORDER BY 1`;

const bySlicesSql = (matching: string, amount: Amount, wanted: number, parameters: Parameters): string => {
  const sum = (name: Amount): string => `sum((${AMOUNTS[name]})::DOUBLE)`;
  const order =
    amount === 'octets' ? [sum(amount)] : [`greatest(${sum(amount)}, ${+(amount === 'connections')})`, sum('octets')];
  return `SELECT pair::VARCHAR AS pair FROM (SELECT ${PAIR} AS pair FROM ${matching} GROUP BY 1
    ORDER BY ${order.map((key) => `${key} DESC`).join()}, 1 LIMIT ${parameters.bind(wanted)})`;
};

/** The hashes of the conversations that can be on a page. Undefined for other groups, and where all can be added up. */
export async function leadingPairs(reader: Reader, range: Range, query: GroupQuery): Promise<string[] | undefined> {
  const { by, where, top, skip = 0, order = 'octets' } = query;
  if (!top || [...new Set(by)].sort().join() !== 'client,server') return undefined;
  const wanted = top + skip;
  async function ask(sql: typeof bySlicesSql, kind?: 'leaders'): Promise<string[]> {
    const found = await reader.all<{ pair: string }>(
      'connections',
      range,
      async (rows, parameters) =>
        sql(await matchingSql(reader, 'connections', range, where, rows, parameters), order, wanted, parameters),
      kind,
    );
    return found.map(({ pair }) => pair);
  }
  if (range.to - range.from > DAY && columnsOf(where).every((column) => column === 'source')) {
    const pairs = await ask(byLeadersSql, 'leaders');
    if (pairs.length > 0) return pairs;
  }
  return (await hasFewSlices(reader, range, where)) ? undefined : ask(bySlicesSql);
}
