import { UserError } from '../base/errors.ts';
import { type ColumnType, type Fold, tableOf, type TableName } from './tables.ts';
import type { Range } from './time.ts';

export type Parameter = string | number | readonly string[];

/** The values of one statement. Nothing from a user or a packet is ever a part of its text. */
export class Parameters {
  readonly values: Parameter[] = [];

  /** Gives the placeholder. */
  bind(value: Parameter): string {
    return `$${this.values.push(value)}`;
  }

  time(time: number): string {
    return `epoch_ms(${this.bind(Math.round(time))}::BIGINT)`;
  }

  within(column: string, { from, to }: Range): string {
    return `${column} >= ${this.time(from)} AND ${column} < ${this.time(to)}`;
  }

  /** A LIMIT clause. */
  page({ top, skip = 0 }: Page): string {
    return `${top === undefined ? '' : `LIMIT ${this.bind(top)}`} OFFSET ${this.bind(skip)}`;
  }
}

export interface Page {
  /** By default all rows. */
  readonly top?: number;
  readonly skip?: number;
}

export function typeOf(table: TableName, column: string): ColumnType {
  const { columns } = tableOf(table);
  if (Object.hasOwn(columns, column)) return columns[column][0];
  throw new UserError(`The history's ${table} have no column ${JSON.stringify(column)}.`);
}

/** Only the names in tables.ts get through. */
export function columnSql(table: TableName, column: string): string {
  typeOf(table, column);
  return `"${column}"`;
}

/** The select list that joins the parts of rows, for a GROUP BY ALL. `order` tells the first part from the last. */
export function foldSql(table: TableName, order: string, leftOut: readonly string[] = []): string {
  const folds: Record<Fold, (column: string) => string> = {
    key: (column) => column,
    sum: (column) => `sum(${column})`,
    max: (column) => `max(${column})`,
    first: (column) => `arg_min_null(${column}, ${order})`,
    last: (column) => `arg_max(${column}, ${order})`,
  };
  return Object.entries(tableOf(table).columns)
    .filter(([name]) => !leftOut.includes(name))
    .map(([name, [, fold]]) => `${folds[fold](`"${name}"`)} AS "${name}"`)
    .join(', ');
}

/** DuckDB takes every path for a pattern, and a folder's name may well have brackets. */
export const parquetSql = (paths: readonly string[], parameters: Parameters): string =>
  `read_parquet(${parameters.bind(paths.map((path) => path.replace(/[*?[]/g, '[$&]')))}, hive_partitioning = false)`;
