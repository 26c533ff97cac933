import { z } from 'zod';
import { messageOf, UserError } from '../base/errors.ts';
import type { Section } from '../base/sections.ts';
import type { Basics } from './basics.ts';
import type { Session } from './session.ts';

/** A tab is its files, or none for the sample. */
const savedTabs = z.object({ version: z.literal(1), tabs: z.array(z.array(z.string())) });

const tabOf = ({ kind, paths }: Session): string[] => (kind === 'sample' ? [] : [...paths]);
const areTwins = (a: Session, b: Session): boolean => a !== b && tabOf(a).join('\0') === tabOf(b).join('\0');

/** The app's open files, which come back after a restart. */
export class OpenTabs {
  private saved: Section<z.infer<typeof savedTabs>> | undefined;
  private readonly kept = new Set<Session>();
  private readonly restored = new WeakSet<Session>();

  constructor(private readonly application: Basics) {}

  /** Only from now on are tabs saved. Gives the reason for each that can't come back. */
  async restore(): Promise<string[]> {
    const { store, workspace } = this.application;
    this.saved = store.section('openTabs', savedTabs, { version: 1, tabs: [] });
    const problems: string[] = [];
    const { tabs } = this.saved.get();
    for (const paths of tabs) {
      try {
        const session = await (paths.length > 0 ? workspace.openFile(paths) : workspace.openSample());
        if (this.kept.has(session)) continue;
        if ([...this.kept].some((other) => areTwins(other, session))) workspace.close(session.id);
        else {
          this.restored.add(session);
          this.kept.add(session);
        }
      } catch (error) {
        problems.push(`A tab did not come back: ${messageOf(error)}`);
      }
    }
    if (tabs.length > 0) this.save();
    return problems;
  }

  /** A file that the app is started with takes the place of its tab from the last run. */
  keep(session: Session): void {
    for (const other of this.kept) if (this.restored.has(other) && areTwins(other, session)) this.close(other);
    this.kept.add(session);
    this.save();
  }

  close(session: Session): void {
    this.application.workspace.close(session.id);
    if (this.kept.delete(session)) this.save();
  }

  private save(): void {
    try {
      this.saved?.set({ version: 1, tabs: [...this.kept].map(tabOf) });
    } catch (error) {
      // A full disk is no reason not to show the file.
      if (!(error instanceof UserError)) throw error;
    }
  }
}
