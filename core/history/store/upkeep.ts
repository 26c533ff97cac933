// What needs no DuckDB, and so works even where that can't load.
import { rmSync, statSync } from 'node:fs';
import { currentFiles, type HistoryFile, listAllFiles } from './files.ts';

export interface Limits {
  readonly seconds: number;
  readonly bytes: number;
}

export const DEFAULT_LIMITS: Limits = { seconds: 30 * 86_400, bytes: 2e9 };

export interface Usage {
  readonly bytes: number;
  /** The paths of the files that have been set aside. */
  readonly damaged: readonly string[];
}

export const sizeOf = (files: readonly HistoryFile[]): number =>
  files.reduce((sum, { path }) => sum + (statSync(path, { throwIfNoEntry: false })?.size ?? 0), 0);

/** Windows refuses while another process reads a file. The next round tries again. */
export function removeFiles(files: readonly HistoryFile[]): void {
  for (const { path } of files) {
    try {
      rmSync(path, { force: true });
    } catch (error) {
      if (process.platform !== 'win32') throw error;
    }
  }
}

/** Deletes what a merge has replaced, what is too old, and then the oldest until the rest fits. */
export function enforceLimits(folder: string, limits: Limits, now: number): void {
  const files = listAllFiles(folder);
  const current = new Set(currentFiles(files));
  removeFiles(files.filter((file) => !file.isDamaged && !current.has(file)));

  const kept = files
    .filter((file) => file.isDamaged || current.has(file))
    .sort((a, b) => a.from - b.from || b.to - a.to);
  let bytes = sizeOf(kept);
  let cut = now - limits.seconds * 1000;
  for (const file of kept) {
    if (file.to > cut && bytes > limits.bytes) cut = file.to;
    if (file.to <= cut) bytes -= sizeOf([file]);
  }
  // One cut for all tables, and `captured` first: time that has lost its connections must read as a gap.
  const gone = kept.filter(({ to }) => to <= cut);
  removeFiles(gone.filter(({ table }) => table === 'captured'));
  removeFiles(gone);
}

export function usageOf(folder: string): Usage {
  const files = listAllFiles(folder);
  return { bytes: sizeOf(files), damaged: files.filter(({ isDamaged }) => isDamaged).map(({ path }) => path) };
}

export function eraseHistory(folder: string): void {
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}
