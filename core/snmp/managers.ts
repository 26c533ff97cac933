import type { Visit } from './agent.ts';

const MAX_MANAGERS = 64;

export interface Manager extends Omit<Visit, 'outcome'> {
  /** Milliseconds since 1970. */
  readonly lastSeen: number;
  readonly read: number;
  readonly write: number;
  readonly refused: number;
}

/** Who has asked lately. */
export class RecentManagers {
  private readonly managers = new Map<string, Manager>();

  note({ outcome, ...who }: Visit): void {
    const key = `${who.address} ${who.version} ${who.user ?? ''}`;
    const known = this.managers.get(key) ?? { ...who, read: 0, write: 0, refused: 0 };
    this.managers.delete(key);
    if (this.managers.size >= MAX_MANAGERS) this.forgetOne();
    const tally = outcome === 'stranger' ? 'refused' : outcome;
    this.managers.set(key, { ...known, [tally]: known[tally] + 1, lastSeen: Date.now() });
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
