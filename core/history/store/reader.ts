import { existsSync } from 'node:fs';
import { codeOf, messageOf, UserError } from '../../base/errors.ts';
import { Parameters, parquetSql } from '../sql.ts';
import { tableOf, type TableName } from '../tables.ts';
import type { Range } from '../time.ts';
import { type Database, pendingSql, type Result } from './database.ts';
import { checksumOf, currentFiles, type HistoryFile, listFiles } from './files.ts';

const MAX_TRIES = 10;

/** Makes a statement. `rows` gives a subquery with the rows of the range. */
export type Select = (rows: string, parameters: Parameters) => string | Promise<string>;

/** Runs statements over the files of a range, while this process or another one writes, merges and deletes them. */
export class Reader {
  private readonly verdicts = new Map<string, 'sound' | 'damaged'>();

  constructor(
    readonly folder: string,
    private readonly database: Database,
    /** Told once of each. */
    private readonly onDamage: (file: HistoryFile) => void,
  ) {}

  async all<Row = Result>(table: TableName, range: Range, select: Select): Promise<Row[]> {
    const rows: Row[] = [];
    await this.each<Row>(table, range, select, (chunk) => void rows.push(...chunk));
    return rows;
  }

  /** The statement must sort or group, so that it has read every file before it gives its first row. */
  async each<Row>(
    table: TableName,
    range: Range,
    select: Select,
    take: (rows: Row[]) => void | Promise<void>,
  ): Promise<void> {
    let hasGiven = false;
    for (let tries = 1; ; tries++) {
      let files = this.filesOf(table).filter(({ from, to }) => from < range.to && to > range.from);
      try {
        files = await this.sound(files);
        const parameters = new Parameters();
        const sql = await select(this.rowsSql(table, range, files, parameters), parameters);
        return await this.database.each<Row>(sql, parameters.values, (rows) => {
          hasGiven = true;
          return take(rows);
        });
      } catch (error) {
        if (hasGiven || error instanceof UserError) throw error;
        const hasChanged = files.some(({ path }) => !existsSync(path)) || (await this.findDamage(files));
        if (!hasChanged || tries === MAX_TRIES)
          throw new UserError(`Can't read the history: ${messageOf(error).split('\n')[0]}`, { cause: error });
      }
    }
  }

  filesOf(table: TableName): HistoryFile[] {
    try {
      return currentFiles(listFiles(this.folder, table).filter(({ path }) => this.verdicts.get(path) !== 'damaged'));
    } catch (error) {
      throw new UserError(`Can't read the history: ${messageOf(error)}`);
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

  private rowsSql(table: TableName, range: Range, files: readonly HistoryFile[], parameters: Parameters): string {
    const { time, columns } = tableOf(table);
    const list = Object.entries(columns).map(([name, [type]]) =>
      type === 'time' ? `"${name}"::TIMESTAMP AS "${name}"` : `"${name}"`,
    );
    const paths = files.map(({ path }) => path);
    const origins = [...(paths.length > 0 ? [parquetSql(paths, parameters)] : []), pendingSql(table)];
    const within = parameters.within(`"${time}"`, range);
    return `(${origins.map((origin) => `SELECT ${list.join()} FROM ${origin} WHERE ${within}`).join(' UNION ALL ')})`;
  }
}
