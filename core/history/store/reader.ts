import { existsSync } from 'node:fs';
import { codeOf, messageOf, UserError } from '../../base/errors.ts';
import { type Parameter, Parameters, parquetSql } from '../sql.ts';
import { tableOf, type TableName } from '../tables.ts';
import type { Range } from '../time.ts';
import { type Database, pendingSql, type Result } from './database.ts';
import { checksumOf, currentFiles, type HistoryFile, listFiles } from './files.ts';
import { liesInside, rowsSql, type StandIn } from './rows.ts';
import { isSummaryOf } from './totals.ts';

const MAX_TRIES = 10;
const MAX_KEPT_ANSWERS = 48;
const MAX_KEPT_ROWS = 5000;

const unreadable = (error: unknown): UserError =>
  new UserError(`Can't read the history: ${messageOf(error).split('\n')[0]}`, { cause: error });

/** Makes a statement. `rows` gives a subquery with the rows of the range. */
export type Select = (rows: string, parameters: Parameters) => string | Promise<string>;

/** Runs statements over the files of a range, while this process or another one writes, merges and deletes them. */
export class Reader {
  private readonly verdicts = new Map<string, 'sound' | 'damaged'>();
  private readonly answers = new Map<string, Result[]>();

  constructor(
    readonly folder: string,
    private readonly database: Database,
    /** Told once of each. */
    private readonly onDamage: (file: HistoryFile) => void,
  ) {}

  /**
   * Pages ask again every second, and files never change: so the latest answers that came from files alone are kept.
   * `kind` names what may stand in for slices.
   */
  all<Row = Result>(table: TableName, range: Range, select: Select, kind?: StandIn): Promise<Row[]> {
    return this.retrying(table, range, select, kind, async (sql, values, hasPending) => {
      if (hasPending) return this.database.all<Row>(sql, values);
      const { answers } = this;
      const key = JSON.stringify([sql, values]);
      const rows = answers.get(key) ?? (await this.database.all(sql, values));
      answers.delete(key);
      if (rows.length <= MAX_KEPT_ROWS) answers.set(key, rows);
      for (const old of [...answers.keys()].slice(0, -MAX_KEPT_ANSWERS)) answers.delete(old);
      return rows.map((row) => ({ ...row }) as Row);
    });
  }

  /** The statement must sort, so that it has read every file before it gives its first row. */
  each<Row>(
    table: TableName,
    range: Range,
    select: Select,
    take: (rows: Row[]) => void | Promise<void>,
    kind?: StandIn,
  ): Promise<void> {
    let hasGiven = false;
    return this.retrying(table, range, select, kind, (sql, values) =>
      this.database
        .each<Row>(sql, values, (rows) => {
          hasGiven = true;
          return take(rows);
        })
        .catch((error: unknown) => {
          throw hasGiven ? unreadable(error) : error;
        }),
    );
  }

  filesOf(table: TableName): HistoryFile[] {
    try {
      return currentFiles(listFiles(this.folder, table).filter(({ path }) => this.verdicts.get(path) !== 'damaged'));
    } catch (error) {
      throw unreadable(error);
    }
  }

  /** Those whose checksums hold. Each is read for that once. */
  async sound(files: readonly HistoryFile[]): Promise<HistoryFile[]> {
    for (const file of files) if (!this.verdicts.has(file.path)) this.judge(file, await this.matchesChecksum(file));
    return files.filter(({ path }) => this.verdicts.get(path) === 'sound');
  }

  /** After a failure: whether one of the files has gone bad since it was checked, or was bad and has no checksum. */
  async findDamage(files: readonly HistoryFile[]): Promise<boolean> {
    for (const file of files) {
      const isSound = await (file.checksum ? this.matchesChecksum(file) : this.parses(file)).catch(() => true);
      if (!isSound && existsSync(file.path)) this.judge(file, false);
    }
    return files.some(({ path }) => this.verdicts.get(path) === 'damaged');
  }

  /** So that the next use checks them again. */
  forget(files: readonly HistoryFile[]): void {
    for (const { path } of files) this.verdicts.delete(path);
  }

  private summariesOf(files: readonly HistoryFile[], kind: StandIn): HistoryFile[] {
    if (files.length === 0) return [];
    const made = this.filesOf(kind === 'leaders' ? kind : 'totals');
    return made.filter((summary) => files.some((file) => isSummaryOf(summary, file)));
  }

  private judge(file: HistoryFile, isSound: boolean): void {
    if (this.verdicts.get(file.path) === 'damaged') return;
    this.verdicts.set(file.path, isSound ? 'sound' : 'damaged');
    if (!isSound) this.onDamage(file);
  }

  private async matchesChecksum({ path, checksum }: HistoryFile): Promise<boolean> {
    try {
      return checksum === undefined || (await checksumOf(path)) === checksum;
    } catch (error) {
      if (codeOf(error) === 'EIO') return false;
      throw error;
    }
  }

  private async parses({ table, path }: HistoryFile): Promise<boolean> {
    const parameters = new Parameters();
    const columns = Object.keys(tableOf(table).columns).map((name) => `bit_xor(hash("${name}"))`);
    return this.database.all(`SELECT ${columns.join()} FROM ${parquetSql([path], parameters)}`, parameters.values).then(
      () => true,
      (error: unknown) => /^Out of Memory|Permission denied/.test(messageOf(error)),
    );
  }

  private async retrying<T>(
    table: TableName,
    range: Range,
    select: Select,
    kind: StandIn | undefined,
    run: (sql: string, values: readonly Parameter[], hasPending: boolean) => Promise<T>,
  ): Promise<T> {
    const hasPending = await this.hasPending(table, range);
    for (let tries = 1; ; tries++) {
      let files = this.filesOf(table).filter(({ from, to }) => from < range.to && to > range.from);
      let sums = kind
        ? this.summariesOf(
            files.filter((file) => liesInside(file, range)),
            kind,
          )
        : [];
      try {
        sums = await this.sound(sums);
        files = await this.sound(files.filter((file) => !sums.some((summary) => isSummaryOf(summary, file))));
        const parameters = new Parameters();
        const rows = rowsSql(table, range, { files, summaries: kind && { kind, files: sums }, hasPending }, parameters);
        return await run(await select(rows, parameters), parameters.values, hasPending);
      } catch (error) {
        if (error instanceof UserError) throw error;
        const used = [...files, ...sums];
        const hasChanged = used.some(({ path }) => !existsSync(path)) || (await this.findDamage(used));
        if (!hasChanged || tries === MAX_TRIES) throw unreadable(error);
      }
    }
  }

  private async hasPending(table: TableName, range: Range): Promise<boolean> {
    if (!this.database.appendedTo.has(table)) return false;
    const parameters = new Parameters();
    const sql = `SELECT 1 FROM ${pendingSql(table)} WHERE ${parameters.within(`"${tableOf(table).time}"`, range)} LIMIT 1`;
    return (await this.database.all(sql, parameters.values)).length > 0;
  }
}
