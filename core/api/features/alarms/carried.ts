import type { Application } from '../../../probe/application.ts';
import { savedRows } from '../../../probe/saved-rows.ts';
import type { Session } from '../../../probe/session.ts';

interface Carried {
  readonly alarms: number;
  readonly buffers: number;
  /** Rows of other tables, such as added protocols, histories and reports. */
  readonly others: number;
}

const PARTS = new Set(['eventTable', 'remoraMeterTable', 'filterTable', 'channelTable']);

const firstAnswers = new WeakMap<Session, Carried>();

/** What an opened file took over from earlier ones, as it stood when the file was first shown. */
export function carriedInto(session: Session, { store, workspace }: Application): Carried {
  const known = firstAnswers.get(session);
  if (known) return known;
  const carried = { alarms: 0, buffers: 0, others: 0 };
  for (const [table, rows] of Object.entries(workspace.canClose(session) ? savedRows(store, 'fileRows').get() : {})) {
    const kind = /^(hcA|a)larmTable$/.test(table) ? 'alarms' : table === 'bufferControlTable' ? 'buffers' : 'others';
    if (!PARTS.has(table)) carried[kind] += Object.keys(rows ?? {}).length;
  }
  firstAnswers.set(session, carried);
  return carried;
}
