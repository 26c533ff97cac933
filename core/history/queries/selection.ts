import type { Condition } from '../../analysis/connections/condition.ts';
import { UserError } from '../../base/errors.ts';
import { columnSql, type Parameters, typeOf } from '../sql.ts';
import type { Reader } from '../store/reader.ts';
import { columnsOf } from '../store/totals.ts';
import type { TableName } from '../tables.ts';
import { ALL_TIME, MINUTE, type Range, widened } from '../time.ts';
import { subnetSql } from './subnets.ts';

/** Which rows a query is about. */
export interface Selection {
  /** By default all that is kept. It is widened to whole minutes, but for the curve and events. */
  readonly range?: Range;
  readonly where?: Condition;
}

const OPERATORS = { '==': '=', '<': '<', '<=': '<=', '>': '>', '>=': '>=' } as const;
const PLAIN_TEXT = /^([\w :/@-]|\\\.)*$/;

export const minutesOf = ({ range = ALL_TIME }: Selection): Range => widened(range, MINUTE);

/** A condition as SQL, in which every value is a bound parameter. */
export async function conditionSql(
  reader: Reader,
  table: TableName,
  range: Range,
  where: Condition | undefined,
  parameters: Parameters,
): Promise<string> {
  async function translate(condition: Condition): Promise<string> {
    switch (condition.kind) {
      case 'all':
      case 'any': {
        const parts = [String(condition.kind === 'all')];
        for (const part of condition.of) parts.push(await translate(part));
        return `(${parts.join(condition.kind === 'all' ? ' AND ' : ' OR ')})`;
      }
      case 'not':
        // SQL's NOT would leave a test of null undecided.
        return `(${await translate(condition.of)} IS NOT TRUE)`;
      case 'known':
        return `(${columnSql(table, condition.column)} IS NOT NULL)`;
      case 'compare': {
        const { column, operator, value } = condition;
        const type = typeOf(table, column);
        if ((type === 'text') !== (typeof value === 'string'))
          throw new UserError(
            `${column} holds ${type === 'text' ? 'text' : 'numbers'}, unlike ${JSON.stringify(value)}.`,
          );
        if (!Object.hasOwn(OPERATORS, operator)) throw new UserError(`${JSON.stringify(operator)} is no comparison.`);
        const bound = type === 'time' ? parameters.time(Number(value)) : parameters.bind(value);
        return `(${columnSql(table, column)} ${OPERATORS[operator]} ${bound})`;
      }
      case 'contains':
        return `contains(${columnSql(table, condition.column)}::VARCHAR, ${parameters.bind(condition.text)})`;
      case 'matches': {
        const text = `${columnSql(table, condition.column)}::VARCHAR`;
        // DuckDB looks for plain text in a file's dictionaries, but tries an expression on every row.
        return PLAIN_TEXT.test(condition.text)
          ? `contains(lower(${text}), ${parameters.bind(condition.text.replaceAll('\\', '').toLowerCase())})`
          : `regexp_matches(${text}, ${parameters.bind(condition.text)}, 'i')`;
      }
      case 'subnet':
        return subnetSql(reader, table, range, condition, parameters);
    }
  }
  return where ? translate(where) : 'true';
}

const conjuncts = (where: Condition): Condition[] => (where.kind === 'all' ? where.of.flatMap(conjuncts) : [where]);

/** The two tests of a condition that asks for a client or else a server, or for one's port or else the other's. */
function endsOf(condition: Condition): readonly Condition[] | undefined {
  if (condition.kind !== 'any' || condition.of.length !== 2) return undefined;
  const columns = condition.of.map((test) => [...new Set(columnsOf(test))].join()).join(' ');
  return columns === 'client server' || columns === 'clientPort serverPort' ? condition.of : undefined;
}

/**
 * The rows that meet a condition, for a FROM clause; `AND …` may follow. DuckDB answers a test of one column from a
 * file's dictionaries, but reads every row for a test of either of two. So each end gets a pass of its own.
 */
export async function matchingSql(
  reader: Reader,
  table: TableName,
  range: Range,
  where: Condition | undefined,
  rows: string,
  parameters: Parameters,
): Promise<string> {
  const sql = (condition: Condition | undefined): Promise<string> =>
    conditionSql(reader, table, range, condition, parameters);
  const parts = where ? conjuncts(where) : [];
  const either = parts.find(endsOf);
  const ends = either && endsOf(either);
  if (!ends) return `${rows} WHERE ${await sql(where)}`;
  const [client, server] = [await sql(ends[0]), await sql(ends[1])];
  return `(FROM ${rows} WHERE ${client} UNION ALL FROM ${rows} WHERE ${server} AND ${client} IS NOT TRUE)
    WHERE ${await sql({ kind: 'all', of: parts.filter((part) => part !== either) })}`;
}
