import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { builtFile } from '../../base/layout.ts';
import { filesIn, kindOf } from '../../capture/file-list.ts';
import type { TableLeaders } from './leaders.ts';

/** Below this many octets, starting a thread takes longer than it saves. */
const WORTH_A_THREAD = 64e6;

export interface Task {
  readonly paths: readonly string[];
  readonly strictFrames?: boolean;
  readonly decapsulate?: boolean;
}

export interface Counted {
  readonly frames: number;
  readonly leaders: TableLeaders;
}

/** Both threads read the capture, which a pipe does not allow. */
export function suitsTwoThreads(paths: readonly string[], threads: number | undefined): boolean {
  if (threads === 1 || paths.includes('-')) return false;
  const files = paths.flatMap((path) => (kindOf(path) === 'folder' ? filesIn(path) : path));
  if (files.some((path) => kindOf(path) !== 'file')) return false;
  const octets = files.reduce((sum, path) => sum + (statSync(path, { throwIfNoEntry: false })?.size ?? 0), 0);
  return threads === 2 || (octets >= WORTH_A_THREAD && availableParallelism() > 1);
}

/** Fills the RMON tables on a thread of their own. Undefined if that fails. */
export function countOnThread(task: Task): Promise<Counted | undefined> {
  const worker = new Worker(builtFile('counting-worker.js'), { workerData: task });
  return new Promise((resolve) => {
    worker.once('message', resolve);
    for (const event of ['error', 'exit']) worker.once(event, () => resolve(undefined));
  });
}
