import type { Bridge, FileFilter } from '../../core/api/bridge.ts';
import { connectBySocket } from './host/socket.ts';
import { choose, dropped, uploadAll } from './host/chosen-files.ts';
import { download, type Progress } from './host/transfers.ts';

declare global {
  interface Window {
    /** Set by the desktop app's preload. */
    readonly remora?: Bridge;
  }
}

const host = window.remora ?? connectBySocket();

export const bridge: Bridge = {
  // Svelte's state proxies can't cross Electron's context bridge; their JSON copies can.
  call: (name, input) => host.call(name, JSON.parse(JSON.stringify(input)) as typeof input),
  onNotice: (listener) => host.onNotice(listener),
  onConnection: (listener) => host.onConnection(listener),
  desktop: host.desktop,
};

/** Paths at which the probe can read what was dropped. A browser has to copy the files there first. */
export async function pathsOfDrop(drop: DataTransfer, onProgress: Progress): Promise<string[]> {
  const { desktop } = bridge;
  if (desktop) return [...drop.files].map((file) => desktop.pathOfDroppedFile(file));
  return uploadAll(await dropped(drop), onProgress);
}

/** Asks for a capture, and gives paths at which the probe can read it: none if the user cancels. */
export async function pickCapture(kind: 'files' | 'folder', onProgress: Progress): Promise<string[]> {
  return bridge.desktop ? bridge.desktop.chooseToOpen(kind) : uploadAll(await choose(kind), onProgress);
}

/**
 * Has the probe write a file for the user: `write` calls an operation with the path. The desktop app asks where; a
 * browser downloads the file under the suggested name. Gives `write`'s result, or nothing if the user cancels.
 */
export async function saveFile<Result>(
  suggestedName: string,
  filters: readonly FileFilter[],
  write: (path: string) => Promise<Result>,
): Promise<Result | undefined> {
  if (!bridge.desktop) return download(suggestedName, write);
  const path = await bridge.desktop.chooseFileToSave(suggestedName, filters);
  return path === undefined ? undefined : write(path);
}
