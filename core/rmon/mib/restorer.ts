import { parseOid } from './oid.ts';
import type { Registry } from './registry.ts';
import { withChanges, type SavedChange, type SavedRows } from './saved.ts';
import { SetError } from './set-error.ts';

/** Brings saved rows back into a registry. Those that can't come back yet, for want of their data source, wait. */
export class Restorer {
  private busy = false;

  constructor(
    private readonly registry: Registry,
    private waiting: SavedRows,
  ) {}

  /** A row that somebody has set since the start no longer waits for its saved self. */
  supersede(changes: readonly SavedChange[]): void {
    this.waiting = withChanges(
      this.waiting,
      changes.map(({ name, index }) => ({ name, index })),
    );
  }

  restore(): void {
    if (this.busy) return;
    this.busy = true;
    const restored: SavedChange[] = [];
    for (const writer of this.registry.writers) {
      for (const [key, values] of Object.entries(this.waiting[writer.name] ?? {})) {
        const index = parseOid(key) ?? [];
        try {
          writer.restore(index, values);
          restored.push({ name: writer.name, index });
        } catch (error) {
          if (!(error instanceof SetError)) throw error;
        }
      }
    }
    this.waiting = withChanges(this.waiting, restored);
    this.busy = false;
    // A row may have waited for one of a later table.
    if (restored.length > 0) this.restore();
  }
}
