import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { isInstalledApp } from './layout.ts';

export const hasDisplay = (): boolean =>
  process.platform === 'darwin' ||
  process.platform === 'win32' ||
  Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

function downloadedRuntime(): string | undefined {
  try {
    const folder = dirname(createRequire(import.meta.url).resolve('electron/package.json'));
    return join(folder, 'dist', readFileSync(join(folder, 'path.txt'), 'utf8'));
  } catch {
    return undefined;
  }
}

/** Electron's executable, or the one that REMORA_ELECTRON names. Importing `electron` instead would start a download. */
export function findElectron(): string | undefined {
  const path = process.env.REMORA_ELECTRON ?? (isInstalledApp() ? process.execPath : downloadedRuntime());
  // Electron, sudo and AppArmor all go by the real path.
  return path && existsSync(path) ? realpathSync(path) : undefined;
}
