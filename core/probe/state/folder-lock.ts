import { closeSync, constants, ftruncateSync, openSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { koffi, libc } from '../../capture/native.ts';
import { codeOf, UserError } from '../../base/errors.ts';

/** Where `open` itself can take the lock: O_EXLOCK on macOS, and no sharing on Windows. */
const LOCKING_OPEN: Partial<Record<NodeJS.Platform, number>> = {
  darwin: 0x20 | constants.O_NONBLOCK,
  win32: 0x10000000,
};
const LOCK_EXCLUSIVE_NOW = 2 | 4;

/**
 * Takes a folder for this process and returns the function that gives it back. The kernel holds the lock, so it ends
 * with the process, however that ends, and there is never a stale lock to judge.
 */
export function lockFolder(folder: string): () => void {
  const path = join(folder, 'lock');
  const file = openLocked(path);
  if (file === undefined) {
    throw new UserError(
      `The state folder ${folder} is in use by another Remora${holderOf(path)}. ` +
        'Stop that one, or give this one its own folder with --state-dir.',
    );
  }
  try {
    ftruncateSync(file);
    writeSync(file, `${process.pid}\n`);
  } catch {
    // The process id only improves the message above; a full disk must not keep the probe from starting.
  }
  return () => closeSync(file);
}

/** Gives the descriptor that holds the lock, or undefined if another has it. */
export function openLocked(path: string): number | undefined {
  const lockingOpen = LOCKING_OPEN[process.platform];
  let file: number;
  try {
    file = openSync(path, constants.O_RDWR | constants.O_CREAT | (lockingOpen ?? 0), 0o600);
  } catch (error) {
    if (codeOf(error) === 'EAGAIN' || codeOf(error) === 'EBUSY') return undefined;
    throw error;
  }
  if (lockingOpen !== undefined || flock(file)) return file;
  closeSync(file);
  return undefined;
}

/** False when another process holds the file. Node has no `flock`, so this calls the C library's. */
function flock(file: number): boolean {
  if (libc().func('int flock(int, int)')(file, LOCK_EXCLUSIVE_NOW) === 0) return true;
  const errno = koffi().errno();
  if (errno === koffi().os.errno.EWOULDBLOCK) return false;
  throw new Error(`its file system has no locks (error ${errno})`);
}

function holderOf(path: string): string {
  try {
    const id = Number.parseInt(readFileSync(path, 'utf8'), 10);
    return id > 0 ? ` (process ${id})` : '';
  } catch {
    return '';
  }
}
