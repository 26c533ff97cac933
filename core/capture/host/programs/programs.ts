import { setImmediate } from 'node:timers/promises';
import { Signal } from '../../../base/signal.ts';
import { thisMachine } from '../this-machine.ts';
import { LinuxSockets } from './linux.ts';
import { MacSockets } from './macos.ts';
import { SocketIndex } from './socket-index.ts';
import type { End, Pace, Program, Socket, SocketSystem, Transport } from './socket.ts';
import { WindowsSockets } from './windows.ts';

const SLICE_MS = 2;
/** Between rounds. The longest still finds a connection that lasts a second. */
const Rest = { least: 10, most: 250, timesTheWork: 19 } as const;
/** After this long, the port may be another program's. */
const PATIENCE_MS = 3000;
const MAX_WAITING = 16_384;

const SYSTEMS: Partial<Record<NodeJS.Platform, new () => SocketSystem>> = {
  linux: LinuxSockets,
  darwin: MacSockets,
  win32: WindowsSockets,
};

export interface Question {
  readonly transport: Transport;
  readonly client: End;
  readonly server: End;
  /** Called once, or never. With both ends on this machine it is the client's program, if that is known. */
  found(program: Program): void;
}

interface Waiting {
  readonly question: Question;
  readonly until: number;
  /** Those that are this machine's, the client first. */
  readonly ends: readonly (readonly [local: End, remote: End])[];
  /** The UDP sockets that were there at the first look. One that comes later has only taken over the port. */
  firstHolders?: readonly number[];
}

class Slices implements Pace {
  private done = 0;
  private began = performance.now();

  get spent(): number {
    return this.done + performance.now() - this.began;
  }

  async breathe(): Promise<void> {
    if (performance.now() - this.began < SLICE_MS) return;
    this.done = this.spent;
    await setImmediate();
    this.began = performance.now();
  }
}

/** The one program behind all of these, with as much as they have in common. */
function commonTo([first, ...others]: readonly Program[]): Program | undefined {
  const all = (key: keyof Program): boolean => others.every((other) => other[key] === first[key]);
  if (!all('name')) return undefined;
  return all('pid') ? first : { name: first.name, user: all('user') ? first.user : undefined };
}

/** Finds the programs behind this machine's connections, in rounds that each ask the system once for all that wait. */
export class Programs {
  /** Fires the first time that the system can't be asked. Later rounds still try. */
  readonly failed = new Signal<[cause: unknown]>();
  private hasFailed = false;
  private waiting: Waiting[] = [];
  private timer: NodeJS.Timeout | undefined;
  private restUntil = 0;
  private isClosed = false;

  constructor(
    private system?: SocketSystem,
    private readonly isOwn = (address: string): boolean => thisMachine.has(address),
  ) {}

  /** `age` is how many milliseconds ago the connection was seen. Nothing is kept by port, since ports are reused. */
  find(question: Question, age = 0): void {
    if (this.isClosed || this.waiting.length >= MAX_WAITING) return;
    const { client, server } = question;
    const ends = [[client, server] as const, [server, client] as const].filter(([end]) => this.isOwn(end.address));
    if (ends.length === 0) return;
    this.waiting.push({ question, ends, until: performance.now() + PATIENCE_MS - age });
    this.schedule();
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.timer);
  }

  private schedule(): void {
    if (this.timer || this.isClosed || this.waiting.length === 0) return;
    this.timer = setTimeout(() => void this.round(), Math.max(0, this.restUntil - performance.now())).unref();
  }

  private async round(): Promise<void> {
    const pace = new Slices();
    const now = performance.now();
    const asked = this.waiting.splice(0).filter(({ until }) => until > now);
    let again: Waiting[] = [];
    try {
      const System = SYSTEMS[process.platform];
      this.system ??= System && new System();
      if (this.system) again = await this.answer(asked, this.system, pace);
    } catch (error) {
      if (!this.hasFailed) this.failed.emit(error);
      this.hasFailed = true;
    }
    const isOnlyRetries = this.waiting.length === 0 && again.length > 0;
    this.waiting = this.waiting.concat(again);
    const rest = Math.max(isOnlyRetries ? 5 * Rest.least : Rest.least, pace.spent * Rest.timesTheWork);
    this.restUntil = performance.now() + Math.min(rest, Rest.most);
    this.timer = undefined;
    this.schedule();
  }

  /** Returns those that have a socket whose process was not found yet, such as one that waits to be accepted. */
  private async answer(asked: readonly Waiting[], system: SocketSystem, pace: Pace): Promise<Waiting[]> {
    const ports = { tcp: new Set<number>(), udp: new Set<number>() };
    for (const { question, ends } of asked) for (const [local] of ends) ports[question.transport].add(local.port);
    const index = new SocketIndex(await system.sockets(ports, pace));
    const candidates: Socket[][][] = [];
    for (const waiting of asked) {
      candidates.push(this.candidatesOf(waiting, index));
      await pace.breathe();
    }
    const holders = new Set(candidates.flat(2).map(({ holder }) => holder));
    holders.delete(0);
    const programs = holders.size > 0 ? await system.programs(holders, pace) : new Map<number, Program>();
    return asked.filter(({ question }, i) => {
      for (const sockets of this.isClosed ? [] : candidates[i]) {
        // A client without a process has closed its socket, so the other end may answer.
        if (sockets !== candidates[i].at(-1) && sockets.every(({ holder }) => holder === 0)) continue;
        const known = sockets.flatMap(({ holder }) => programs.get(holder) ?? []);
        if (known.length < sockets.length) return true;
        const program = commonTo(known);
        if (!program) continue;
        question.found(program);
        break;
      }
      return false;
    });
  }

  /** For each end that can be told, its sockets. */
  private candidatesOf(waiting: Waiting, index: SocketIndex): Socket[][] {
    const { transport } = waiting.question;
    const all = waiting.ends.map(([local, remote]) => index.candidates(transport, local, remote));
    if (transport === 'udp') waiting.firstHolders ??= all.flat().map(({ holder }) => holder);
    const isTelling = ({ holder, isHidden }: Socket): boolean =>
      !isHidden && (waiting.firstHolders?.includes(holder) ?? true);
    return all.filter((sockets) => sockets.length > 0 && sockets.every(isTelling));
  }
}
