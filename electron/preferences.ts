import { z } from 'zod';
import { messageOf } from '../core/base/errors.ts';
import type { Section } from '../core/base/sections.ts';
import { StateStore } from '../core/probe/state/store.ts';

const schema = z.object({
  bounds: z.object({ x: z.int(), y: z.int(), width: z.int().positive(), height: z.int().positive() }).optional(),
  maximized: z.boolean().default(false),
  /** Only read, to hand it to the probe. */
  recentFiles: z.array(z.string()).optional(),
  /** Where the file dialogs start. */
  lastFolder: z.string().optional(),
  keepRunning: z.boolean().default(true),
  trayExplained: z.boolean().default(false),
});

type Values = z.output<typeof schema>;

/** What the desktop shell remembers. None of it is worth stopping for, so a folder that fails only warns. */
export class Preferences {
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
