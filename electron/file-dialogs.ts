import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { app, dialog, type BrowserWindow } from 'electron';
import { z } from 'zod';
import type { Preferences } from './preferences.ts';

const CAPTURE_FILTERS = [
  { name: 'Captures', extensions: ['pcap', 'pcapng', 'cap', 'snoop', 'erf', 'gz', 'zst', 'xz', 'lz4'] },
  { name: 'All files', extensions: ['*'] },
];

const saveRequest = z.object({
  suggestedName: z.string().max(255),
  filters: z.array(z.object({ name: z.string().max(100), extensions: z.array(z.string().max(20)).max(20) })).max(20),
});

/** Left to itself, Electron starts every dialog in Downloads. */
function startFolder({ values: { lastFolder } }: Preferences): string {
  return lastFolder !== undefined && existsSync(lastFolder) ? lastFolder : app.getPath('downloads');
}

function noteFolder(preferences: Preferences, path: string | undefined): string | undefined {
  if (path !== undefined) preferences.update({ lastFolder: dirname(path) });
  return path;
}

/** On Windows and Linux, one dialog can't offer both files and folders. */
export async function chooseCapture(
  parent: BrowserWindow,
  preferences: Preferences,
  kind: 'files' | 'folder',
): Promise<string[]> {
  const { canceled, filePaths } = await dialog.showOpenDialog(parent, {
    title: 'Open a capture',
    defaultPath: startFolder(preferences),
    ...(kind === 'files' && { filters: CAPTURE_FILTERS }),
    properties: kind === 'files' ? ['openFile', 'multiSelections'] : ['openDirectory'],
  });
  if (canceled) return [];
  noteFolder(preferences, filePaths[0]);
  return filePaths;
}

export async function chooseFileToSave(
  parent: BrowserWindow,
  preferences: Preferences,
  request: unknown,
): Promise<string | undefined> {
  const { suggestedName, filters } = saveRequest.parse(request);
  const { canceled, filePath } = await dialog.showSaveDialog(parent, {
    defaultPath: join(startFolder(preferences), basename(suggestedName)),
    filters,
    properties: ['createDirectory', 'showOverwriteConfirmation'],
  });
  return noteFolder(preferences, canceled ? undefined : filePath);
}
