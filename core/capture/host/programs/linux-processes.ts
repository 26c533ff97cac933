import { readdirSync, readFileSync, readlinkSync } from 'node:fs';
import { basename } from 'node:path';
import type { Pace, Program } from './socket.ts';
import { userNamed } from './users.ts';

/** A search stops here, so that it doesn't hold up newer connections. The next one goes on with the other processes. */
const MAX_SEARCH_MS = 100;
const MAX_RECENT = 64;
/** The kernel cuts a process's name to this length. */
const NAME_LENGTH = 15;
const CAP_SYS_PTRACE = 1n << 19n;

/** A process may end at any moment, or not be ours to look at. */
function unlessGone<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

const textOf = (pid: number | 'self', file: string): string => readFileSync(`/proc/${pid}/${file}`, 'utf8');

function describe(pid: number): Program {
  const short = textOf(pid, 'comm').slice(0, -1);
  // The second word is a script's name.
  const words = short.length < NAME_LENGTH ? [] : textOf(pid, 'cmdline').split('\0', 2);
  const name = words.map((word) => basename(word.split(' ')[0])).find((word) => word.startsWith(short)) ?? short;
  const uid = /^Uid:\s+\d+\s+(\d+)/m.exec(textOf(pid, 'status'))![1];
  return { name, pid, user: userNamed(Number(uid)) };
}

/** Finds the processes that hold sockets. Linux has no index for that, so the likeliest are searched first. */
export class LinuxProcesses {
  private readonly seesAll =
    (BigInt(`0x${/^CapEff:\s*(\w+)/m.exec(textOf('self', 'status'))?.[1] ?? 0}`) & CAP_SYS_PTRACE) !== 0n;
  /** Those that held a socket that was asked for, the latest last. */
  private readonly recent = new Set<number>();
  /** The longest ago first. */
  private searched = new Set<number>();
  /** Sockets that a search of every process did not find, such as those of one that forbids tracing. */
  private hopeless = new Set<number>();

  maySee(uid: number): boolean {
    return this.seesAll || uid === process.geteuid?.();
  }

  async holding(inodes: ReadonlySet<number>, pace: Pace): Promise<Map<number, Program>> {
    const found = new Map<number, Program>();
    const recent = new Set([...this.recent].reverse());
    for (const pid of recent) if (found.size < inodes.size) await this.search(pid, inodes, found, pace);
    this.hopeless = new Set([...this.hopeless].filter((inode) => inodes.has(inode) && !found.has(inode)));
    const isDone = (): boolean => found.size + this.hopeless.size >= inodes.size;
    if (isDone()) return found;
    const until = pace.spent + MAX_SEARCH_MS;
    for (const pid of this.inOrder()) {
      if (isDone() || pace.spent > until) return found;
      if (!recent.has(pid)) await this.search(pid, inodes, found, pace);
      this.searched.delete(pid);
      this.searched.add(pid);
    }
    this.hopeless = new Set([...inodes].filter((inode) => !found.has(inode)));
    return found;
  }

  /** New processes first, the youngest before the others. */
  private inOrder(): number[] {
    const alive = new Set(readdirSync('/proc').map(Number).filter(Number.isInteger));
    this.searched = new Set([...this.searched].filter((pid) => alive.has(pid)));
    return [...[...alive].filter((pid) => !this.searched.has(pid)).sort((a, b) => b - a), ...this.searched];
  }

  private async search(
    pid: number,
    inodes: ReadonlySet<number>,
    found: Map<number, Program>,
    pace: Pace,
  ): Promise<void> {
    await pace.breathe();
    const files = unlessGone(() => readdirSync(`/proc/${pid}/fd`));
    if (!files) return void this.recent.delete(pid);
    let program: Program | undefined;
    for (let i = files.length - 1; i >= 0 && found.size < inodes.size; i--) {
      if (i % 64 === 63) await pace.breathe();
      const target = unlessGone(() => readlinkSync(`/proc/${pid}/fd/${files[i]}`));
      const inode = target?.startsWith('socket:[') ? parseInt(target.slice('socket:['.length)) : 0;
      if (!inodes.has(inode) || found.has(inode)) continue;
      program ??= unlessGone(() => describe(pid));
      if (program) found.set(inode, program);
    }
    if (!program) return;
    this.recent.delete(pid);
    this.recent.add(pid);
    if (this.recent.size > MAX_RECENT) this.recent.delete(this.recent.values().next().value!);
  }
}
