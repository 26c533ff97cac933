import { summaryOf } from '../rmon/rmon1/event.ts';
import { textOf } from '../rmon/mib/values.ts';
import { printable } from '../base/text/printable.ts';
import type { Basics } from './basics.ts';
import type { Session } from './session.ts';

/** Ends the owner of an event that is to show on the desktop. eventType has no such value, and this way it is in the row. */
export const DESKTOP_MARK = ' (desktop)';
const QUIET_MS = 10_000;

/**
 * Turns marked events into notices for the desktop. A channel can fire an event with every frame, so each then rests.
 * In a file, which is read again after many an edit, each is told once.
 */
export function connectAlerts({ workspace, notices }: Basics): void {
  const quietUntil = new WeakMap<Session, Map<number, number>>();

  workspace.onBoot((session) => {
    const { control, fired } = session.probe.groups.events;
    const quiet = quietUntil.get(session) ?? new Map<number, number>();
    const rest = session.kind === 'live' || session.kind === 'stdin' ? QUIET_MS : Infinity;
    quietUntil.set(session, quiet);
    // The index of a deleted event may go to a new one.
    control.changed.listen(([index]) => control.row(index) || quiet.delete(index));

    fired.listen((index, cause) => {
      const settings = control.row(index)?.settings;
      const now = performance.now();
      if (!settings || now < (quiet.get(index) ?? 0) || !textOf(settings.eventOwner).endsWith(DESKTOP_MARK)) return;
      quiet.set(index, now + rest);
      const title = printable(textOf(settings.eventDescription)) || `Event ${index}`;
      const text = printable(summaryOf(session.probe.registry, cause));
      notices.emit({ kind: 'alert', session: session.id, title, text });
    });
  });
}
