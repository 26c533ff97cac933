import { existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { formatBytes } from '../../base/text/units.ts';
import { filterOf } from '../../browse/filter.ts';
import type { Basics } from '../basics.ts';
import type { Session } from '../session.ts';
import { UNFINISHED } from '../triggers/alarm-file.ts';
import { Excerpt, MOST_EXCERPT_BYTES, type TimeSpan } from './excerpt.ts';
import type { Recording } from './recording.ts';

/** Each is a tab, and the oldest makes way. */
const MOST_OPEN = 4;

interface Wanted extends TimeSpan {
  readonly equation: string;
  /** What an alarm saved, which is opened if it is still there. */
  readonly file?: string;
}

type Recalled =
  | {
      readonly found: true;
      readonly session: string;
      /** In a capture that holds more than was asked for: the display filter, and the time to go to. */
      readonly filter?: string;
      readonly at?: number;
      /** What is missing. */
      readonly note?: string;
    }
  | { readonly found: false; readonly reason: string };

const clockTime = (time: number): string => new Date(time).toTimeString().slice(0, 8);
const dayAndTime = (time: number): string => `${new Date(time).toLocaleDateString('sv')} ${clockTime(time)}`;

/** Leads from a time and an equation to the packets. Those of a ring are copied out, since it goes on turning. */
export class Recall {
  /** The folder of each excerpt that is open, oldest first. */
  private readonly folders = new Map<Session, string>();
  private readonly parent: string | undefined;

  constructor(
    private readonly application: Basics,
    private readonly recording: Recording,
  ) {
    const { store, workspace } = application;
    this.parent = store.folder && resolve(store.folder, 'packet-excerpts');
    // What a crash has left.
    if (this.parent) remove(this.parent);
    workspace.closed.listen((session) => {
      const folder = this.folders.get(session);
      if (folder) remove(folder);
      this.folders.delete(session);
    });
  }

  async open(session: Session, wanted: Wanted): Promise<Recalled> {
    const { workspace } = this.application;
    const { file, equation, from } = wanted;
    const filter = equation || undefined;
    if (file !== undefined && existsSync(file)) {
      const saved = workspace.sessions.find(({ path }) => path === resolve(file)) ?? (await workspace.openFile(file));
      return { found: true, session: saved.id, filter };
    }
    if (file !== undefined && existsSync(file + UNFINISHED) && !session.recent)
      return { found: false, reason: 'The packets of that alarm are still being saved.' };
    return session.canReread ? { found: true, session: session.id, filter, at: from } : this.copyOut(session, wanted);
  }

  private async copyOut(live: Session, wanted: Wanted): Promise<Recalled> {
    const { workspace } = this.application;
    const { probe } = live;
    const { equation, from, to } = wanted;
    const excerpt = new Excerpt(this.recording, wanted, filterOf(equation, live));
    if (this.parent) mkdirSync(this.parent, { recursive: true, mode: 0o700 });
    const folder = mkdtempSync(join(this.parent ?? tmpdir(), 'remora-'));
    let session: Session | undefined;
    try {
      const span = `${dayAndTime(from)} to ${clockTime(Math.min(to, Math.max(from, Date.now())))}`;
      const path = join(folder, `${span.replaceAll(':', '.')}.pcapng`);
      await excerpt.writeTo(path, equation ? `Capture equation: ${equation}` : undefined);
      if (excerpt.written === 0) return { found: false, reason: this.whyNone(excerpt, wanted) };
      if (this.folders.size >= MOST_OPEN) workspace.close([...this.folders.keys()][0].id);
      session = await workspace.openFile(path);
      this.folders.set(session, folder);
      if (probe.sources.decapsulates) workspace.decapsulate(session, true);
      return { found: true, session: session.id, note: this.whatIsMissing(excerpt, wanted) };
    } finally {
      if (!session) remove(folder);
    }
  }

  private whyNone({ seen, keptSince, faults }: Excerpt, { to, file }: Wanted): string {
    if (seen > 0) return 'None of the packets that are kept from that time match.';
    if (faults.length > 0) return `The recording of that time can't be read: ${faults[0]}`;
    const saved = file === undefined ? '' : `${file} is not there. `;
    const advice = this.recording.settings.disk ? '' : ' To keep more, turn on recording on the Packets page.';
    if (keptSince === undefined || to >= keptSince) return `${saved}No packets are kept from that time.${advice}`;
    return `${saved}Those packets are gone: the oldest that is kept is from ${dayAndTime(keptSince)}.${advice}`;
  }

  private whatIsMissing({ isCut, faults, keptSince = 0 }: Excerpt, { from }: Wanted): string | undefined {
    if (isCut) return `These are the first ${formatBytes(MOST_EXCERPT_BYTES)}. Choose a shorter time for the rest.`;
    if (faults.length > 0) return `Part of the recording can't be read: ${faults[0]}`;
    return from < keptSince - 1000 ? `No packets are kept from before ${dayAndTime(keptSince)}.` : undefined;
  }
}

function remove(folder: string): void {
  try {
    rmSync(folder, { recursive: true, force: true });
  } catch {
    // Windows keeps a file that is still open. The next start removes it.
  }
}
