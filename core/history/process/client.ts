import { type ChildProcess, fork } from 'node:child_process';
import { setPriority } from 'node:os';
import { UserError } from '../../base/errors.ts';
import { builtFile } from '../../base/layout.ts';
import type { Queries, Question } from '../queries/queries.ts';
import { UnavailableError } from '../store/database.ts';
import type { Order, Reply, Request } from './messages.ts';

/** Where cores are short, capture comes first. */
const NICENESS = 5;

export type Answer<Name extends Question> = Awaited<ReturnType<Queries[Name]>>;

interface Running {
  readonly child: ChildProcess;
  readonly waiting: Map<number, { resolve(answer: unknown): void; reject(error: Error): void }>;
  readonly ended: Promise<void>;
}

/** The probe's end of the history's process, which starts with the first order, and again if it has ended. */
export class HistoryProcess {
  private running: Running | undefined;
  private lastId = 0;

  constructor(
    private readonly folder: string,
    private readonly warn: (text: string) => void,
  ) {}

  get pid(): number | undefined {
    return this.running?.child.pid;
  }

  ask<Name extends Question>(question: Name, ...[query]: Parameters<Queries[Name]>): Promise<Answer<Name>> {
    return this.send({ kind: 'ask', question, query }) as Promise<Answer<Name>>;
  }

  /** Orders other than `tidy` are carried out one after the other. */
  send(order: Order): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const { child, waiting } = (this.running ??= this.start());
      const request: Request = { id: ++this.lastId, order };
      waiting.set(request.id, { resolve, reject });
      child.channel?.ref();
      // A failure to send shows as the end of the process.
      child.send(request, () => undefined);
    });
  }

  /** At once: files are safe at every moment, and rows that have not been written are dropped. */
  async stop(): Promise<void> {
    const { running } = this;
    this.running = undefined;
    running?.child.ref();
    running?.child.kill('SIGKILL');
    await running?.ended;
  }

  private start(): Running {
    const child = fork(builtFile('history-process.js'), [this.folder], {
      env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' },
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      // On Windows, Ctrl-C and a closing console end every process that shares it.
      detached: process.platform === 'win32',
    });
    try {
      if (child.pid !== undefined) setPriority(child.pid, NICENESS);
    } catch {
      // The probe runs lower than that already.
    }
    child.unref();
    const waiting: Running['waiting'] = new Map();
    child.on('message', (reply: Reply) => {
      if ('warning' in reply) return this.warn(reply.warning);
      const caller = waiting.get(reply.id);
      waiting.delete(reply.id);
      if (waiting.size === 0) child.channel?.unref();
      if ('error' in reply) caller?.reject(new (reply.isUnavailable ? UnavailableError : UserError)(reply.error));
      else caller?.resolve(reply.answer);
    });
    const ended = new Promise<void>((resolve) => {
      const end = (cause: string): void => {
        if (this.running?.child === child) this.running = undefined;
        for (const caller of waiting.values()) caller.reject(new UserError(`The history's process ended (${cause}).`));
        waiting.clear();
        resolve();
      };
      child.on('error', (error) => end(error.message));
      child.on('exit', (code, signal) => end(signal ?? `exit code ${code}`));
    });
    // Until the exit is known, callers must keep this process alive.
    child.on('disconnect', () => child.ref());
    return { child, waiting, ended };
  }
}
