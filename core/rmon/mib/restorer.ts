import { parseOid } from './oid.ts';
import type { Registry } from './registry.ts';
import { isRecord, withChanges, withoutRows, type SavedChange, type SavedRows } from './saved.ts';
import { SetError, type SetStatus } from './set-error.ts';

/** Refusals that no data source or other row could lift. */
const LASTING: readonly SetStatus[] = ['wrongType', 'wrongLength', 'wrongValue'];

export interface DamagedRow {
  readonly name: string;
  /** Its index, as it was saved. */
  readonly key: string;
  readonly fault: string;
}

/** Brings saved rows back into a registry. Those that can't come back yet, for want of their data source, wait. */
export class Restorer {
  private busy = false;

  constructor(
    private readonly registry: Registry,
    private waiting: SavedRows,
    private readonly onDamage: (rows: readonly DamagedRow[]) => void,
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
    const restored: { name: string; key: string }[] = [];
    const damaged: DamagedRow[] = [];
    for (const writer of this.registry.writers) {
      const { name } = writer;
      for (const [key, values] of Object.entries(this.waiting[name] ?? {})) {
        try {
          const index = parseOid(key);
          if (!index || !isRecord(values)) throw new SetError('wrongType', 'it is not an index with values');
          writer.restore(index, values);
          restored.push({ name, key });
        } catch (error) {
          if (!(error instanceof SetError)) throw error;
          if (LASTING.includes(error.status)) damaged.push({ name, key, fault: error.message });
        }
      }
    }
    this.waiting = withoutRows(this.waiting, [...restored, ...damaged]);
    if (damaged.length > 0) this.onDamage(damaged);
    this.busy = false;
    // A row may have waited for one of a later table.
    if (restored.length > 0) this.restore();
  }
}
