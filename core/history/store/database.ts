import { availableParallelism } from 'node:os';
import type * as DuckDB from '@duckdb/node-api';
import { messageOf, UserError } from '../../base/errors.ts';
import { requireLibrary } from '../../base/on-first-use.ts';
import type { Parameter } from '../sql.ts';
import { type ColumnType, SQL_TYPES, TABLE_NAMES, tableOf, type TableName, type Value } from '../tables.ts';

/** Each thread holds a row group of its own, so more of them would only run into the memory limit. */
const MAX_THREADS = 4;

const SETTINGS = {
  autoinstall_known_extensions: 'false',
  autoload_known_extensions: 'false',
  allow_community_extensions: 'false',
  // What does not fit goes to the scratch folder.
  memory_limit: '256MB',
  allocator_flush_threshold: '16MB',
  allocator_bulk_deallocation_flush_threshold: '16MB',
  enable_external_file_cache: 'false',
  preserve_insertion_order: 'false',
};

export type Result = Record<string, Value>;

/** The table in memory that holds rows until they are in a file. */
export const pendingSql = (table: TableName): string => `pending_${table}`;

export class UnavailableError extends UserError {}

function plain(value: DuckDB.JS): Value {
  if (typeof value === 'bigint') return Number(value);
  return value instanceof Date ? value.getTime() : (value as Value);
}

function parameterType(duck: typeof DuckDB, value: Parameter): DuckDB.DuckDBType {
  if (typeof value === 'object') return duck.LIST(duck.VARCHAR);
  if (typeof value === 'string') return duck.VARCHAR;
  return Number.isSafeInteger(value) ? duck.BIGINT : duck.DOUBLE;
}

function parameterValue(duck: typeof DuckDB, value: Parameter): DuckDB.DuckDBValue {
  if (typeof value === 'object') return duck.listValue(value);
  return Number.isSafeInteger(value) ? BigInt(value) : value;
}

function appendValue(appender: DuckDB.DuckDBAppender, duck: typeof DuckDB, type: ColumnType, value?: Value): void {
  if (value === null || value === undefined) appender.appendNull();
  // A zero would end the text in DuckDB's C interface.
  else if (typeof value === 'string') appender.appendVarchar(value.replaceAll('\0', '\uFFFD'));
  else if (typeof value === 'boolean') appender.appendBoolean(value);
  else if (type === 'time') appender.appendTimestampMilliseconds(duck.timestampMillisValue(BigInt(Math.floor(value))));
  else appender.appendDouble(value);
}

/** DuckDB, with nothing in it but the pending rows. Statements may overlap, since each has a connection of its own. */
export class Database {
  readonly appendedTo = new Set<TableName>();
  private onOneThread = 0;
  /** The latest change of the number of threads, which waits for the one before. */
  private threadsSet: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly duck: typeof DuckDB,
    private readonly instance: DuckDB.DuckDBInstance,
    private readonly threads: number,
  ) {}

  static async open(scratchFolder: string): Promise<Database> {
    let duck: typeof DuckDB;
    try {
      duck = requireLibrary('@duckdb/node-api');
    } catch (error) {
      throw new UnavailableError(`The history needs DuckDB, which did not load: ${messageOf(error).split('\n')[0]}`);
    }
    const threads = Math.min(availableParallelism(), MAX_THREADS);
    const instance = await duck.DuckDBInstance.create(':memory:', {
      ...SETTINGS,
      threads: String(threads),
      temp_directory: scratchFolder,
    });
    const database = new Database(duck, instance, threads);
    for (const table of TABLE_NAMES) {
      const columns = Object.entries(tableOf(table).columns).map(([name, [type]]) => `"${name}" ${SQL_TYPES[type]}`);
      await database.all(`CREATE TABLE ${pendingSql(table)} (${columns.join(', ')})`);
    }
    await database.all(`SET allowed_configs = ['threads']`);
    await database.all('SET lock_configuration = true');
    return database;
  }

  async all<Row = Result>(sql: string, values: readonly Parameter[] = []): Promise<Row[]> {
    const rows: Row[] = [];
    await this.each<Row>(sql, values, (chunk) => void rows.push(...chunk));
    return rows;
  }

  /** Hands over the rows a few thousand at a time. Times and 64-bit integers come as numbers. */
  async each<Row = Result>(
    sql: string,
    values: readonly Parameter[],
    take: (rows: Row[]) => void | Promise<void>,
  ): Promise<void> {
    let hasGiven = false;
    try {
      await this.run<Row>(sql, values, (rows) => ((hasGiven = true), take(rows)));
    } catch (error) {
      if (hasGiven || this.threads === 1 || !messageOf(error).includes('Out of Memory')) throw error;
      // Millions of groups overflow to the disk, for which each thread needs much of the memory.
      try {
        await (++this.onOneThread === 1 ? this.useThreads(1) : this.threadsSet);
        await this.run(sql, values, take);
      } finally {
        if (--this.onOneThread === 0) await this.useThreads(this.threads);
      }
    }
  }

  private useThreads(count: number): Promise<unknown> {
    const set = (): Promise<unknown> => this.all(`SET threads = ${count}`);
    return (this.threadsSet = this.threadsSet.then(set, set));
  }

  private async run<Row>(
    sql: string,
    values: readonly Parameter[],
    take: (rows: Row[]) => void | Promise<void>,
  ): Promise<void> {
    const { duck } = this;
    const connection = await this.instance.connect();
    let result: DuckDB.DuckDBResult | undefined;
    try {
      result = await connection.stream(
        sql,
        values.map((value) => parameterValue(duck, value)),
        values.map((value) => parameterType(duck, value)),
      );
      const names = result.columnNames();
      for await (const chunk of result.yieldRowsJs())
        await take(chunk.map((row) => Object.fromEntries(names.map((name, i) => [name, plain(row[i])])) as Row));
    } finally {
      result?.closeSync();
      connection.closeSync();
    }
  }

  async append(table: TableName, rows: readonly Partial<Result>[]): Promise<void> {
    const columns = Object.entries(tableOf(table).columns);
    this.appendedTo.add(table);
    const connection = await this.instance.connect();
    try {
      const appender = await connection.createAppender(pendingSql(table));
      for (const row of rows) {
        for (const [name, [type]] of columns) appendValue(appender, this.duck, type, row[name]);
        appender.endRow();
      }
      appender.closeSync();
    } finally {
      connection.closeSync();
    }
  }

  close(): void {
    this.instance.closeSync();
  }
}
