import ipaddr from 'ipaddr.js';
import type { Condition } from '../../analysis/connections/condition.ts';
import { UserError } from '../../base/errors.ts';
import { columnSql, type Parameters, typeOf } from '../sql.ts';
import type { Reader } from '../store/reader.ts';
import type { TableName } from '../tables.ts';
import { ALL_TIME, MINUTE, type Range, widened } from '../time.ts';

/** Which rows a query is about. */
export interface Selection {
  /** By default all that is kept. It is widened to whole minutes, but for the curve and events. */
  readonly range?: Range;
  readonly where?: Condition;
}

const OPERATORS = { '==': '=', '<': '<', '<=': '<=', '>': '>', '>=': '>=' } as const;

export const minutesOf = ({ range = ALL_TIME }: Selection): Range => widened(range, MINUTE);

/** The range's addresses that lie in a subnet. DuckDB's type for addresses is an extension, which it would have to fetch. */
async function addressesIn(
  reader: Reader,
  table: TableName,
  range: Range,
  { column, address, bits }: Extract<Condition, { kind: 'subnet' }>,
): Promise<string[]> {
  const network = ipaddr.parse(address);
  const isInside = (text: string): boolean => {
    const found = ipaddr.isValid(text) ? ipaddr.parse(text) : undefined;
    return found?.kind() === network.kind() && found.match(network, bits);
  };
  const inside: string[] = [];
  const name = columnSql(table, column);
  await reader.each<{ text: string }>(
    table,
    range,
    (rows) => `SELECT ${name} AS text FROM ${rows} WHERE ${name} IS NOT NULL GROUP BY 1 ORDER BY 1`,
    (rows) => void inside.push(...rows.map(({ text }) => text).filter(isInside)),
  );
  return inside;
}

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
      case 'matches':
        return `regexp_matches(${columnSql(table, condition.column)}::VARCHAR, ${parameters.bind(condition.text)}, 'i')`;
      case 'subnet': {
        const addresses = parameters.bind(await addressesIn(reader, table, range, condition));
        return `(${columnSql(table, condition.column)} IN (SELECT unnest(${addresses})))`;
      }
    }
  }
  return where ? translate(where) : 'true';
}
