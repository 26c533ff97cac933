import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { app, Menu, Tray } from 'electron';
import { builtFile } from '../core/base/layout.ts';
import type { MainWindow } from './window.ts';

const BUS = 'org.freedesktop.DBus';
/** A Linux desktop that shows tray icons owns this name on the session bus. Stock GNOME doesn't, and Electron can't tell. */
const TRAY_SERVICE = 'org.kde.StatusNotifierWatcher';
const TRAY_QUESTIONS = [
  `dbus-send --session --print-reply --dest=${BUS} / ${BUS}.NameHasOwner string:${TRAY_SERVICE}`,
  `gdbus call --session --dest ${BUS} --object-path / --method ${BUS}.NameHasOwner ${TRAY_SERVICE}`,
].map((command) => command.split(' '));
const ANSWER_WITHIN_MS = 2000;

/** Electron drops the icon once nothing refers to the object. */
let tray: Tray | undefined;

export function installTray(window: MainWindow): void {
  // macOS colours an image whose name ends in Template to suit the menu bar.
  tray = new Tray(builtFile(process.platform === 'darwin' ? 'electron/trayTemplate.png' : 'electron/tray.png'));
  tray.setToolTip('Remora');
  tray.setContextMenu(
    Menu.buildFromTemplate([
      { label: 'Show Remora', click: () => window.show() },
      { label: 'Show Events', click: () => window.command({ kind: 'show-page', page: 'events' }) },
      { type: 'separator' },
      { label: 'Quit Remora', click: () => app.quit() },
    ]),
  );
  if (process.platform !== 'darwin') tray.on('click', () => window.show());
}

/** Asked anew each time: an extension may bring a tray, or take it away, at any moment. */
export async function hasTray(): Promise<boolean> {
  if (process.platform !== 'linux') return true;
  for (const [program, ...words] of TRAY_QUESTIONS) {
    const answer = await promisify(execFile)(program, words, { timeout: ANSWER_WITHIN_MS }).catch(() => undefined);
    if (answer) return /\btrue\b/.test(answer.stdout);
  }
  return false;
}
