import type { Probe } from '../../../probe/probe.ts';
import type { Session } from '../../../probe/session.ts';
import type { Workspace } from '../../../probe/workspace.ts';

const prepared = new WeakMap<Session, Set<string>>();

/** Starts something that has to see the frames: from now on in a live capture, and from the start of a file, once per `key`. */
export function startCounting(
  workspace: Workspace,
  session: Session,
  key: string,
  start: (probe: Probe) => void,
): void {
  if (!session.canReread) return start(session.probe);
  const keys = prepared.get(session) ?? new Set();
  workspace.reopen(session.id, keys.has(key) ? undefined : start);
  prepared.set(session, keys.add(key));
}
