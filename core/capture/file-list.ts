import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { formatCount } from '../base/text/units.ts';
import { isStdin, readError } from './input.ts';

/** Files, folders, pipes or `-`, which together are one capture. */
export type CapturePaths = string | readonly string[];

export const pathList = (paths: CapturePaths): readonly string[] => (typeof paths === 'string' ? [paths] : paths);

/** `ring2` before `ring10`, as tcpdump numbers them. */
export function byName(a: string, b: string): number {
  const [x, y] = [a, b].map((path) =>
    `${basename(path)}\0${resolve(path)}`.replace(/\d+/g, (digits) => digits.padStart(20, '0')),
  );
  return x < y ? -1 : x > y ? 1 : a < b ? -1 : Number(a > b);
}

/** Undefined for what can't be looked at; opening it says why. */
export function kindOf(path: string): 'file' | 'folder' | 'stream' | undefined {
  if (isStdin(path)) return 'stream';
  try {
    const stats = statSync(path);
    return stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : 'stream';
  } catch {
    return undefined;
  }
}

/** A folder's own files, without the hidden ones. */
export function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((name) => !name.startsWith('.'))
      .map((name) => join(folder, name))
      .filter((path) => kindOf(path) === 'file');
  } catch (error) {
    throw readError(folder, error);
  }
}

/** A short title: `office.pcap`, or `ring0 and 11 more`. */
export function captureName(paths: CapturePaths): string {
  const [first, ...others] = pathList(paths).toSorted(byName);
  const name = first === '-' ? 'stdin' : basename(resolve(first)) || dirname(first);
  return others.length === 0 ? name : `${name} and ${formatCount(others.length)} more`;
}
