import { z } from 'zod';
import type { Section, Sections } from '../../base/sections.ts';

/** Default rows take their indexes from the ifIndex, history two apiece, and all of them stay below 1000. */
export const MAX_LIVE_IF_INDEX = 499;
/** The system's own number is kept where it is small, so that Remora mostly agrees with `ip link` and snmpd. */
const MAX_ADOPTED_INDEX = 99;

const entrySchema = z.object({
  name: z.string(),
  ifIndex: z.int().min(1).max(MAX_LIVE_IF_INDEX),
  /** It has been captured, so saved rows may name its ifIndex. */
  captured: z.boolean().optional(),
  /** It was started in the window and not stopped there. */
  running: z.boolean().optional(),
  speed: z.number().positive().optional(),
});

type Entry = z.infer<typeof entrySchema>;

/** What is remembered of the host's interfaces, by name and oldest first. */
export class Roster {
  private readonly section: Section<Entry[]>;
  private readonly entries: Map<string, Entry>;
  private isSaved = true;

  constructor(store: Sections) {
    this.section = store.section('interfaces', z.array(entrySchema), []);
    this.entries = new Map(this.section.get().map((entry) => [entry.name, entry]));
  }

  /** The name's lasting ifIndex. Undefined when all are taken by interfaces that are present or have been captured. */
  indexOf(name: string, systemIndex: number, isPresent: (name: string) => boolean): number | undefined {
    const known = this.entries.get(name);
    if (known) return known.ifIndex;
    const ifIndex = this.freeIndex(systemIndex) ?? this.forgetOldest(isPresent);
    if (ifIndex !== undefined) this.put({ name, ifIndex });
    return ifIndex;
  }

  speedOf(name: string): number | undefined {
    return this.entries.get(name)?.speed;
  }

  running(): string[] {
    return [...this.entries.values()].flatMap(({ name, running }) => (running ? [name] : []));
  }

  amend(name: string, changes: Pick<Entry, 'captured' | 'running' | 'speed'>): void {
    const entry = this.entries.get(name);
    if (entry) this.put({ ...entry, ...changes });
  }

  /** Throws a UserError if the state can't be written. */
  save(): void {
    if (this.isSaved) return;
    this.isSaved = true;
    this.section.set([...this.entries.values()]);
  }

  private put(entry: Entry): void {
    this.entries.set(entry.name, entry);
    this.isSaved = false;
  }

  private freeIndex(preferred: number): number | undefined {
    const taken = new Set(Array.from(this.entries.values(), ({ ifIndex }) => ifIndex));
    if (preferred >= 1 && preferred <= MAX_ADOPTED_INDEX && !taken.has(preferred)) return preferred;
    for (let ifIndex = 1; ifIndex <= MAX_LIVE_IF_INDEX; ifIndex++) if (!taken.has(ifIndex)) return ifIndex;
    return undefined;
  }

  /** Containers leave a trail of names that never return. */
  private forgetOldest(isPresent: (name: string) => boolean): number | undefined {
    const oldest = [...this.entries.values()].find(({ name, captured }) => !captured && !isPresent(name));
    if (oldest) this.entries.delete(oldest.name);
    return oldest?.ifIndex;
  }
}
