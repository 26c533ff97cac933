import { closeSync, fsyncSync, openSync, renameSync } from 'node:fs';
import { codeOf } from './errors.ts';

const PAUSE_MS = 20;
const MAX_TRIES = 50;
const HELD = new Set(['EPERM', 'EACCES', 'EBUSY']);

/** Windows refuses while either file is open, and virus scanners and indexers open every new one for a moment. */
export function renamePatiently(from: string, to: string): void {
  for (let tries = 1; ; tries++) {
    try {
      return renameSync(from, to);
    } catch (error) {
      if (process.platform !== 'win32' || tries === MAX_TRIES || !HELD.has(codeOf(error) ?? '')) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)), 0, 0, PAUSE_MS);
    }
  }
}

/** A rename is only safe once its folder is. Windows and some file systems can't sync a folder. */
export function syncFolder(path: string): void {
  if (process.platform === 'win32') return;
  const folder = openSync(path, 'r');
  try {
    fsyncSync(folder);
  } catch (error) {
    if (codeOf(error) !== 'EINVAL' && codeOf(error) !== 'ENOTSUP') throw error;
  } finally {
    closeSync(folder);
  }
}
