import type { Visit } from './agent.ts';

const MAX_MANAGERS = 64;

export interface Manager extends Omit<Visit, 'outcome'> {
  /** Milliseconds since 1970. */
  lastSeen: number;
  read: number;
  write: number;
  refused: number;
}

/** Who has asked lately. */
export class RecentManagers {
  private readonly managers = new Map<string, Manager>();
  private latest: Manager | undefined;

  note({ address, version, user, outcome }: Visit): void {
    const { latest } = this;
    const isLatest = latest?.address === address && latest.version === version && latest.user === user;
    const known = isLatest ? latest : this.makeLatest(address, version, user);
    known[outcome === 'stranger' ? 'refused' : outcome]++;
    known.lastSeen = Date.now();
  }

  /** The latest first. */
  list(): Manager[] {
    return [...this.managers.values()].reverse();
  }

  private makeLatest(address: string, version: Manager['version'], user: string | undefined): Manager {
    const key = `${address} ${version} ${user ?? ''}`;
    const known = this.managers.get(key) ?? { address, version, user, lastSeen: 0, read: 0, write: 0, refused: 0 };
    this.managers.delete(key);
    if (this.managers.size >= MAX_MANAGERS) this.forgetOne();
    this.managers.set(key, known);
    return (this.latest = known);
  }

  /** Strangers go first, so that a scan can't push the real managers off the list. */
  private forgetOne(): void {
    const entries = [...this.managers];
    const [key] = entries.find(([, { read, write }]) => read + write === 0) ?? entries[0];
    this.managers.delete(key);
  }
}
