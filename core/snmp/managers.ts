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
    const key = `${address} ${version} ${user ?? ''}`;
    const known = this.managers.get(key) ?? { address, version, user, lastSeen: 0, read: 0, write: 0, refused: 0 };
    known[outcome === 'stranger' ? 'refused' : outcome]++;
    known.lastSeen = Date.now();
    if (known === this.latest) return;
    this.latest = known;
    this.managers.delete(key);
    if (this.managers.size >= MAX_MANAGERS) this.forgetOne();
    this.managers.set(key, known);
  }

  /** The latest first. */
  list(): Manager[] {
    return [...this.managers.values()].reverse();
  }

  /** Strangers go first, so that a scan can't push the real managers off the list. */
  private forgetOne(): void {
    const entries = [...this.managers];
    const [key] = entries.find(([, { read, write }]) => read + write === 0) ?? entries[0];
    this.managers.delete(key);
  }
}
