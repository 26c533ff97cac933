import { chmodSync, closeSync, fsyncSync, mkdirSync, openSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { renamePatiently, syncFolder } from '../../base/rename.ts';
import { foldSql, Parameters, parquetSql } from '../sql.ts';
import { MAX_MINUTES_SINCE_PREVIOUS, SQL_TYPES, SUMMARIES, TABLE_NAMES, tableOf, type TableName } from '../tables.ts';
import { DAY, floorTo, HOUR, MINUTE } from '../time.ts';
import { type Database, pendingSql } from './database.ts';
import {
  checksumOf,
  currentFiles,
  fileName,
  type HistoryFile,
  type Identity,
  listAllFiles,
  listFiles,
  tableFolder,
} from './files.ts';
import { leadersSql } from './leaders.ts';
import type { Reader } from './reader.ts';
import { isSummaryOf, totalsSql } from './totals.ts';
import { type Limits, removeFiles, sizeOf } from './upkeep.ts';

const PARQUET =
  'FORMAT parquet, PARQUET_VERSION v2, COMPRESSION zstd, ROW_GROUP_SIZE 61440, WRITE_BLOOM_FILTER false, PRESERVE_ORDER true';
/** A merge needs room for a second copy, and the limit deletes whole files: so none may be a large part of it. */
const MAX_SHARE_OF_LIMIT = 1 / 8;
const ALWAYS_MERGED_BYTES = 4e6;
const MAX_FILES_AT_ONCE = 5;
const SUMMARY_SQL = { totals: totalsSql, leaders: leadersSql };

/** For files in the making and DuckDB's overflow. Nothing in it outlives its process. */
export const scratchFolderOf = (folder: string): string => join(folder, 'scratch');

/**
 * Marks the slices of the 99.5% of connections that are smallest, unless they may go on in a later file. They then lie
 * together, and a list of the largest connections skips their row groups.
 */
const withCeilings = (slices: string): string => `
  WITH sizes AS MATERIALIZED (
    SELECT start, max(minute) AS latest, greatest(sum(octets) + min(earlier), max(octets + earlier)) AS atMost
    FROM (SELECT *, clientOctets + serverOctets AS octets, coalesce(earlierOctets, 0) AS earlier FROM (${slices}))
    GROUP BY start),
  bounds AS (SELECT quantile_disc(atMost, 0.995) AS small, max(latest) AS last FROM sizes)
  SELECT slices.* REPLACE (
    if(atMost <= small AND latest < last - INTERVAL ${MAX_MINUTES_SINCE_PREVIOUS} MINUTES, small, NULL) AS ceiling)
  FROM (${slices}) AS slices JOIN sizes USING (start), bounds`;

/** Makes the files. Only the process that holds the state folder has one. */
export class Writer {
  private lastNumber: number;
  private drafts = 0;

  constructor(
    private readonly folder: string,
    private readonly database: Database,
    private readonly reader: Reader,
  ) {
    this.lastNumber = listAllFiles(folder).reduce((most, { last }) => Math.max(most, last), 0);
  }

  /** Moves the pending rows into a file for each table and minute, but for those of the minute `except`. */
  async writePending(except = -1): Promise<void> {
    for (const table of TABLE_NAMES.filter((name) => this.database.appendedTo.has(name))) {
      const { time, neverFolds } = tableOf(table);
      const minuteSql = `epoch_ms("${time}") // ${MINUTE} * ${MINUTE}`;
      const due = `FROM ${pendingSql(table)} WHERE ${minuteSql} != $1`;
      const minutes = await this.database.all<{ minute: number }>(
        `SELECT DISTINCT ${minuteSql} AS minute ${due} ORDER BY 1`,
        [except],
      );
      const periodsOf = (length: number): Set<number> => new Set(minutes.map(({ minute }) => floorTo(minute, length)));
      // A capture file brings days in a moment.
      const length = [MINUTE, HOUR].find((length) => periodsOf(length).size <= MAX_FILES_AT_ONCE) ?? DAY;
      for (const from of periodsOf(length)) {
        const parameters = new Parameters();
        parameters.bind(except);
        const rows = `${due} AND ${parameters.within(`"${time}"`, { from, to: from + length })}`;
        const select = neverFolds ? rows : `SELECT ${foldSql(table, 'rowid')} ${rows} GROUP BY ALL`;
        await this.write(this.nextIdentity(table, from, length), select, parameters);
        await this.database.all(`DELETE ${rows}`, parameters.values);
      }
    }
  }

  nextIdentity(table: TableName, from: number, length: number): Identity {
    const number = ++this.lastNumber;
    return { table, from, to: from + length, first: number, last: number };
  }

  /** Makes one file of those of each day and hour that `now` is not in. A clock that was set back leaves some ahead of it. */
  async merge(now: number, limits: Limits, isStopping: () => boolean): Promise<void> {
    const mostBytes = Math.max(limits.bytes * MAX_SHARE_OF_LIMIT, ALWAYS_MERGED_BYTES);
    for (const length of [DAY, HOUR]) {
      const files = currentFiles(listAllFiles(this.folder)).filter(({ from, to }) => to - from <= length);
      for (const from of new Set(files.map((file) => floorTo(file.from, length)))) {
        const inPeriod = files.filter((file) => floorTo(file.from, length) === from);
        if (from === floorTo(now, length) || sizeOf(inPeriod) > mostBytes) continue;
        for (const table of TABLE_NAMES.filter((name) => !(name in SUMMARY_SQL))) {
          const parts = inPeriod.filter((file) => file.table === table);
          if (parts.length > 1 && !isStopping()) await this.join(table, from, length, parts);
        }
      }
    }
  }

  /** For the files of the days that `now` is not in, the latest first. */
  async addSummaries(now: number, isStopping: () => boolean): Promise<void> {
    const { reader } = this;
    for (const table of SUMMARIES) {
      const made = reader.filesOf(table);
      const due = reader
        .filesOf('connections')
        .filter(({ from, to }) => to - from >= HOUR && floorTo(from, DAY) !== floorTo(now, DAY))
        .filter((file) => !made.some((summary) => isSummaryOf(summary, file)));
      for (const file of due.reverse()) {
        reader.forget([file]);
        if (isStopping() || (await reader.sound([file])).length === 0) continue;
        const parameters = new Parameters();
        await this.write({ ...file, table }, SUMMARY_SQL[table](file, parameters), parameters);
        // It has the name that a damaged one had.
        reader.forget(listFiles(this.folder, table).filter((summary) => isSummaryOf(summary, file)));
      }
    }
  }

  /** A file is whole and on the disk before it has its name. */
  async write(identity: Identity, select: string, parameters: Parameters): Promise<void> {
    const { columns, order } = tableOf(identity.table);
    const list = Object.entries(columns).map(([name, [type]]) => `"${name}"::${SQL_TYPES[type]} AS "${name}"`);
    const [scratch, parent] = [scratchFolderOf(this.folder), tableFolder(this.folder, identity.table)];
    for (const path of [scratch, parent]) mkdirSync(path, { recursive: true, mode: 0o700 });
    const rows =
      identity.table === 'connections' && identity.to - identity.from === DAY ? withCeilings(select) : select;
    const draft = join(scratch, `draft-${++this.drafts}`);
    try {
      await this.database.all(
        `COPY (SELECT ${list.join()} FROM (${rows}) ORDER BY ${order}) TO $${parameters.values.length + 1} (${PARQUET})`,
        [...parameters.values, draft],
      );
      chmodSync(draft, 0o600);
      const file = openSync(draft, 'r+');
      try {
        fsyncSync(file);
      } finally {
        closeSync(file);
      }
      renamePatiently(draft, join(parent, fileName(identity, await checksumOf(draft))));
      syncFolder(parent);
    } finally {
      rmSync(draft, { force: true });
    }
  }

  private async join(table: TableName, from: number, length: number, files: HistoryFile[]): Promise<void> {
    // Damage must not pass into a file with a fresh checksum.
    this.reader.forget(files);
    const parts = await this.reader.sound(files);
    if (parts.length < 2) return;
    const parameters = new Parameters();
    const paths = parts.map(({ path }) => path);
    const first = Math.min(...parts.map((part) => part.first));
    const last = Math.max(...parts.map((part) => part.last));
    try {
      await this.write(
        { table, from, to: from + length, first, last },
        `FROM ${parquetSql(paths, parameters)}`,
        parameters,
      );
    } catch (error) {
      if (await this.reader.findDamage(parts)) return this.join(table, from, length, await this.reader.sound(parts));
      throw error;
    }
    removeFiles(parts);
    this.reader.forget(parts);
  }
}
