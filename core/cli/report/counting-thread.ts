// The summary of a large file takes two threads, which each read all of it. The second counts RMON's groups and times
// transactions. The first follows connections, names and problems, and takes the second's verdicts at their frames.
import { statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import type { Verdict } from '../../analysis/problems/signs/answers.ts';
import { builtFile } from '../../base/layout.ts';
import { filesIn, kindOf } from '../../capture/file-list.ts';
import type { Counted } from './counted.ts';

/** Below this many octets, the second core is better left to V8's compiler. */
const WORTH_A_THREAD = 256e6;
/** A thread that ran out of memory can't say so. */
const PATIENCE_MS = 30_000;

/** The cells that the threads share: how many bulletins have been sent, and how many verdicts are yet to be taken. */
export const Cell = { bulletins: 0, untaken: 1 } as const;

export interface Task {
  readonly paths: readonly string[];
  readonly strictFrames?: boolean;
  readonly decapsulate?: boolean;
}

export interface Briefing extends Task {
  readonly port: MessagePort;
  readonly cells: Int32Array;
}

export type Due = readonly [framesBefore: number, verdict: Verdict];

export interface Bulletin {
  /** No later verdict has fewer frames before it. `Infinity` in the last bulletin. */
  readonly reached: number;
  readonly verdicts: readonly Due[];
  /** In the last, unless the thread failed. */
  readonly counted?: Counted;
}

/** Both threads read the capture, which a pipe does not allow. */
export function suitsTwoThreads(paths: readonly string[], threads: number | undefined): boolean {
  if (threads === 1 || paths.includes('-')) return false;
  const files = paths.flatMap((path) => (kindOf(path) === 'folder' ? filesIn(path) : path));
  if (files.some((path) => kindOf(path) !== 'file')) return false;
  const octets = files.reduce((sum, path) => sum + (statSync(path, { throwIfNoEntry: false })?.size ?? 0), 0);
  return threads === 2 || (octets >= WORTH_A_THREAD && availableParallelism() > 1);
}

/** The second thread, as the first sees it. */
export class CountingThread {
  /** Whether its code could be loaded. Of a later failure, its last bulletin tells. */
  readonly started: Promise<boolean>;
  private readonly cells = new Int32Array(new SharedArrayBuffer(8));
  private readonly port: MessagePort;
  private readonly worker: Worker;
  private bulletin: Bulletin = { reached: 0, verdicts: [] };
  private received = 0;
  private taken = 0;

  constructor(task: Task) {
    const { port1, port2 } = new MessageChannel();
    const workerData: Briefing = { ...task, port: port2, cells: this.cells };
    this.port = port1;
    this.worker = new Worker(builtFile('counting-worker.js'), { workerData, transferList: [port2] });
    this.started = new Promise((resolve) => {
      this.worker.once('message', () => resolve(true)).on('error', () => resolve(false));
    });
  }

  /** Undefined until all verdicts have been taken, and if the thread failed. */
  get counted(): Counted | undefined {
    return this.bulletin.counted;
  }

  /** Waits for the verdicts that come before the next frame. Returns after how many frames to ask again. */
  catchUp(frames: number, take: (verdict: Verdict) => void): number {
    for (;;) {
      const { verdicts, reached } = this.bulletin;
      for (; this.taken < verdicts.length; this.taken++) {
        const [framesBefore, verdict] = verdicts[this.taken];
        if (framesBefore > frames) return Math.min(framesBefore, reached);
        take(verdict);
      }
      if (reached > frames || reached === Infinity) return reached;
      Atomics.sub(this.cells, Cell.untaken, verdicts.length);
      Atomics.notify(this.cells, Cell.untaken);
      this.bulletin = this.receive();
      this.taken = 0;
    }
  }

  close(): void {
    this.port.close();
    void this.worker.terminate();
  }

  private receive(): Bulletin {
    Atomics.wait(this.cells, Cell.bulletins, this.received++, PATIENCE_MS);
    return (receiveMessageOnPort(this.port)?.message as Bulletin | undefined) ?? { reached: Infinity, verdicts: [] };
  }
}
