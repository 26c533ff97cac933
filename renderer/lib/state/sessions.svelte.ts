import type { SessionInfo } from '../../../core/api/views/session-info.ts';
import { bridge, pathsOfDrop, pickCapture } from '../bridge.ts';
import { current } from './current.svelte.ts';
import { attempt, confirm } from './feedback.svelte.ts';
import { period, type Period } from './period.svelte.ts';
import { navigate, route } from './route.svelte.ts';

/** How much of a file a browser has copied to the probe, while it does. */
export const upload = $state<{ share?: number }>({});

/** The history is the live session's past, so until a capture starts it has that session's place. */
const HISTORY: SessionInfo = {
  id: 'live',
  kind: 'live',
  name: 'History',
  state: 'ended',
  frames: 0,
  closable: true,
  canReread: false,
  warnings: [],
  decapsulates: false,
  now: 0,
  sources: [],
};
let showsHistory = false;

export async function refreshSessions(): Promise<void> {
  const listed = await bridge.call('sessions.list', {});
  if (showsHistory && listed.some(({ id }) => id === HISTORY.id)) closeHistory();
  const sessions = showsHistory ? [HISTORY, ...listed] : listed;
  if (JSON.stringify(sessions) !== JSON.stringify(current.sessions)) current.sessions = sessions;
}

export async function showSession(id: string): Promise<void> {
  await refreshSessions();
  current.show(id);
  navigate('overview');
}

export async function openHistory(chosen: Period): Promise<void> {
  showsHistory = !current.sessions.some(({ id, sources }) => id === HISTORY.id && sources.length > 0);
  period.choose(chosen, HISTORY.id);
  await showSession(HISTORY.id);
}

function closeHistory(): void {
  showsHistory = false;
  period.choose(undefined, HISTORY.id);
}

async function openFrom(
  findPaths: (onProgress: (share: number) => void) => Promise<string[]>,
  remember = bridge.desktop !== undefined,
): Promise<void> {
  await attempt(async () => {
    const path = await findPaths((share) => (upload.share = share));
    if (path.length > 0) await showSession(await bridge.call('sessions.openFile', { path, remember }));
  });
  upload.share = undefined;
}

export const openPath = (path: string | string[]): Promise<void> => openFrom(async () => [path].flat(), true);
export const openPickedFile = (): Promise<void> => openFrom((onProgress) => pickCapture('files', onProgress));
export const openPickedFolder = (): Promise<void> => openFrom((onProgress) => pickCapture('folder', onProgress));
export const openDrop = (drop: DataTransfer): Promise<void> => openFrom((onProgress) => pathsOfDrop(drop, onProgress));

export async function openSample(): Promise<void> {
  await attempt(async () => showSession(await bridge.call('sessions.openSample', {})));
}

export async function closeSession(id: string): Promise<void> {
  await attempt(async () => {
    const unsaved = (await bridge.call('captures.unsaved', {})).filter(({ session }) => session === id);
    const question = {
      title: 'Close without saving?',
      text: `Captured packets that aren’t saved will be lost: ${unsaved.map(({ name }) => name).join(', ')}.`,
      action: 'Close anyway',
      danger: true,
    };
    if (unsaved.length > 0 && !(await confirm(question))) return;
    const wasShown = id === current.session;
    if (showsHistory && id === HISTORY.id) closeHistory();
    else await bridge.call('sessions.close', { session: id });
    await refreshSessions();
    if (wasShown) navigate(current.info ? route.page : 'start');
  });
}
