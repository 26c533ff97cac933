import { chmodSync, existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../../base/errors.ts';
import { renamePatiently } from '../../base/rename.ts';
import { Queries } from '../queries/queries.ts';
import { type Batch, TABLE_NAMES } from '../tables.ts';
import { Database, pendingSql } from './database.ts';
import { DAMAGED, type HistoryFile } from './files.ts';
import { Reader } from './reader.ts';
import { enforceLimits, type Limits } from './upkeep.ts';
import { scratchFolderOf, Writer } from './writer.ts';

/** While nothing can be written, at most this many rows wait in memory. */
const MAX_WAITING_ROWS = 100_000;

export type Warn = (text: string) => void;

/** For a process that does not hold the state folder. It changes nothing there. */
export async function readHistory<T>(folder: string, warn: Warn, use: (queries: Queries) => Promise<T>): Promise<T> {
  const scratch = mkdtempSync(join(tmpdir(), 'remora-history-'));
  let database: Database | undefined;
  try {
    database = await Database.open(scratch);
    const leaveOut = ({ path }: HistoryFile): void => warn(`The history file ${path} is damaged, and is left out.`);
    return await use(new Queries(new Reader(folder, database, leaveOut)));
  } finally {
    database?.close();
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** The history of the process that holds the state folder. Its queries see the rows that are not in files yet, too. */
export class HistoryStore {
  readonly writer: Writer;
  private readonly queries: Queries;
  /** Adding, writing and queries take turns, so that no query finds a row both pending and in a file. */
  private turn: Promise<unknown> = Promise.resolve();
  /** Merges take long, and run beside those. */
  private tidying: Promise<unknown> = Promise.resolve();
  private isClosing = false;

  private constructor(
    private readonly folder: string,
    private readonly database: Database,
    warn: Warn,
  ) {
    const reader = new Reader(folder, database, ({ path }) => {
      try {
        renamePatiently(path, path + DAMAGED);
        warn(`A history file is damaged. It is set aside as ${path + DAMAGED}, and only what it held is missing.`);
      } catch (error) {
        warn(`The history file ${path} is damaged, and is left out. It can't be set aside: ${messageOf(error)}`);
      }
    });
    this.queries = new Queries(reader);
    this.writer = new Writer(folder, database, reader);
  }

  static async open(folder: string, warn: Warn): Promise<HistoryStore> {
    if (existsSync(folder)) chmodSync(folder, 0o700);
    const scratch = scratchFolderOf(folder);
    rmSync(scratch, { recursive: true, force: true });
    const database = await Database.open(scratch);
    try {
      mkdirSync(scratch, { recursive: true, mode: 0o700 });
    } catch {
      // A full disk must not keep the history from being read. The first write tries again, and says why it can't.
    }
    return new HistoryStore(folder, database, warn);
  }

  add(batch: Batch): Promise<void> {
    return this.inTurn(async () => {
      for (const table of TABLE_NAMES) if (batch[table]?.length) await this.database.append(table, batch[table]);
    });
  }

  /** Writes all that has been added, but for the minute `except`. What could not be written waits for the next time. */
  write(except?: number): Promise<void> {
    return this.inTurn(async () => {
      try {
        await this.writer.writePending(except);
      } catch (error) {
        await this.limitWaiting();
        throw error;
      }
    });
  }

  /** Applies the limits, merges, and adds summaries. */
  tidy(limits: Limits, now: number): Promise<void> {
    const done = this.tidying.then(async () => {
      enforceLimits(this.folder, limits, now);
      await this.writer.merge(now, limits, () => this.isClosing);
      await this.writer.addSummaries(now, () => this.isClosing);
    });
    this.tidying = done.catch(() => undefined);
    return done;
  }

  ask<T>(use: (queries: Queries) => Promise<T>): Promise<T> {
    return this.inTurn(() => use(this.queries));
  }

  /** Drops what has not been written. */
  async close(): Promise<void> {
    this.isClosing = true;
    await Promise.all([this.turn, this.tidying]);
    this.database.close();
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.turn.then(work);
    this.turn = done.catch(() => undefined);
    return done;
  }

  /** All tables lose the same time, which then reads as a gap. */
  private async limitWaiting(): Promise<void> {
    const counts = TABLE_NAMES.map((table) => `(SELECT count(*) FROM ${pendingSql(table)})`);
    const [{ rows }] = await this.database.all<{ rows: number }>(`SELECT ${counts.join(' + ')} AS rows`);
    if (rows > MAX_WAITING_ROWS)
      for (const table of TABLE_NAMES) await this.database.all(`TRUNCATE ${pendingSql(table)}`);
  }
}
