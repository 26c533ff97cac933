import { z } from 'zod';
import { messageOf } from '../core/base/errors.ts';
import { Signal } from '../core/base/signal.ts';
import type { Section } from '../core/base/sections.ts';
import { StateStore } from '../core/probe/state/store.ts';

const MAX_RECENT_FILES = 10;

const schema = z.object({
  bounds: z.object({ x: z.int(), y: z.int(), width: z.int().positive(), height: z.int().positive() }).optional(),
  maximized: z.boolean().default(false),
  recentFiles: z.array(z.string()).default([]),
  keepRunning: z.boolean().default(true),
  trayExplained: z.boolean().default(false),
});

type Values = z.output<typeof schema>;

/** What the desktop shell remembers. None of it is worth stopping for, so a folder that fails only warns. */
export class Preferences {
  readonly changed = new Signal<[change: Partial<Values>]>();
  values: Values = schema.parse({});
  private store?: StateStore;
  private section?: Section<Values>;

  constructor(folder: string) {
    this.tolerating(() => {
      this.store = StateStore.open(folder);
      this.section = this.store.section('desktop', schema, this.values);
      this.values = this.section.get();
    });
  }

  update(change: Partial<Values>): void {
    this.values = { ...this.values, ...change };
    this.tolerating(() => this.section?.set(this.values));
    this.changed.emit(change);
  }

  addRecentFile(path: string): void {
    const others = this.values.recentFiles.filter((other) => other !== path);
    this.update({ recentFiles: [path, ...others].slice(0, MAX_RECENT_FILES) });
  }

  close(): void {
    this.store?.close();
  }

  private tolerating(action: () => void): void {
    try {
      action();
    } catch (error) {
      console.error(`remora: ${messageOf(error)}`);
    }
  }
}
