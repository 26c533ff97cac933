import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { app } from 'electron';
import { HIDDEN_FLAG } from './launch.ts';

const loginArguments = (): string[] => [...(app.isPackaged ? [] : [app.getAppPath()]), HIDDEN_FLAG];

/** Electron has no login items on Linux. There, desktops start what has an entry in this folder. */
const autostartFile = (): string => join(app.getPath('appData'), 'autostart', 'remora.desktop');

/** A word of an entry's Exec line: quoted as an argument, then escaped as a value. */
const quoted = (word: string): string =>
  `"${word.replace(/["`$\\]/g, '\\$&')}"`.replaceAll('\\', '\\\\').replaceAll('%', '%%');

export function startsAtLogin(): boolean {
  if (process.platform === 'linux') return existsSync(autostartFile());
  return app.getLoginItemSettings({ args: loginArguments() }).openAtLogin;
}

export function setStartsAtLogin(enabled: boolean): void {
  if (process.platform !== 'linux') return app.setLoginItemSettings({ openAtLogin: enabled, args: loginArguments() });
  if (!enabled) return rmSync(autostartFile(), { force: true });
  const command = [process.execPath, ...loginArguments()].map(quoted).join(' ');
  mkdirSync(dirname(autostartFile()), { recursive: true });
  writeFileSync(autostartFile(), `[Desktop Entry]\nType=Application\nName=Remora\nExec=${command}\n`);
}

/** macOS passes no arguments to a login item. */
export const wasStartedAtLogin = (): boolean =>
  process.platform === 'darwin' && app.getLoginItemSettings().wasOpenedAtLogin;
