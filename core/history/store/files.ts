import { readdirSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { codeOf } from '../../base/errors.ts';
import { TABLE_NAMES, type TableName, VERSION } from '../tables.ts';
import { DAY, HOUR, MINUTE, type Range } from '../time.ts';

export const DAMAGED = '.damaged';
const NAME = /^(\d{4}-\d\d-\d\d)(?:T(\d\d)(\d\d)?)?_(\d+)-(\d+)(?:_([0-9a-f]{8}))?\.parquet(\.damaged)?$/;
const READ_BYTES = 1 << 20;

/**
 * The name of a file says all that is known about it, so there is no index that a crash could leave out of step. Every
 * minute's file gets the next number, whatever the clock says, and a merged one has the numbers of all that it replaces.
 */
export interface Identity extends Range {
  readonly table: TableName;
  readonly first: number;
  readonly last: number;
}

export interface HistoryFile extends Identity {
  readonly path: string;
  /** CRC-32. DuckDB's Parquet has no checksums of its own, and would answer with whatever a flipped bit makes of it. */
  readonly checksum: string | undefined;
  readonly isDamaged: boolean;
}

export const historyFolder = (stateFolder: string): string => join(stateFolder, 'history');
export const tableFolder = (folder: string, table: TableName): string => join(folder, `v${VERSION}`, table);

export function fileName({ from, to, first, last }: Identity, checksum: string): string {
  const [day, hour, minute] = new Date(from).toISOString().split(/[T:]/);
  const period = to - from === DAY ? day : `${day}T${hour}${to - from === HOUR ? '' : minute}`;
  return `${period}_${first}-${last}_${checksum}.parquet`;
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return [];
    throw error;
  }
}

/** Oldest first, with those that are damaged or replaced. */
export function listFiles(folder: string, table: TableName): HistoryFile[] {
  const parent = tableFolder(folder, table);
  // A listing that a merge cuts across may show neither the new file nor the old ones.
  let names = namesIn(parent);
  for (let before: string[] = []; before.join() !== names.join(); names = namesIn(parent)) before = names;
  return names
    .flatMap((name): HistoryFile[] => {
      const [, day, hour, minute, first, last, checksum, damaged] = NAME.exec(name) ?? [];
      const from = Date.parse(`${day}T${hour ?? '00'}:${minute ?? '00'}Z`);
      if (Number.isNaN(from)) return [];
      const to = from + (minute ? MINUTE : hour ? HOUR : DAY);
      return [
        { table, path: join(parent, name), from, to, first: +first, last: +last, checksum, isDamaged: !!damaged },
      ];
    })
    .sort((a, b) => a.from - b.from || b.to - a.to || a.first - b.first);
}

export const listAllFiles = (folder: string): HistoryFile[] => TABLE_NAMES.flatMap((table) => listFiles(folder, table));

/** Those that count: each row is in exactly one of them. */
export function currentFiles(files: readonly HistoryFile[]): HistoryFile[] {
  const sound = files.filter(({ isDamaged }) => !isDamaged);
  const merged = sound.filter(({ first, last }) => first < last);
  const replaces = (large: HistoryFile, small: HistoryFile): boolean =>
    large !== small &&
    large.table === small.table &&
    large.from <= small.from &&
    large.to >= small.to &&
    large.first <= small.first &&
    large.last >= small.last;
  return sound.filter((file) => !merged.some((other) => replaces(other, file)));
}

export async function checksumOf(path: string): Promise<string> {
  const file = await open(path);
  try {
    const buffer = Buffer.allocUnsafe(Math.min(READ_BYTES, (await file.stat()).size + 1));
    let sum = 0;
    for (let size; (size = (await file.read(buffer, 0, buffer.length)).bytesRead) > 0;)
      sum = crc32(buffer.subarray(0, size), sum);
    return sum.toString(16).padStart(8, '0');
  } finally {
    await file.close();
  }
}
