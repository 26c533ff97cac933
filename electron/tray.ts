import { app, Menu, Notification, Tray } from 'electron';
import { builtFile } from '../core/base/layout.ts';
import type { MainWindow } from './window.ts';

const MAX_NOTIFICATIONS = 5;

/** Electron drops the icon, and a notification's click, once nothing refers to the object. */
let tray: Tray | undefined;
const notifications: Notification[] = [];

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

/** Only the newest few stay on the screen. */
export function notify(title: string, text: string, onClick: () => void): void {
  if (!Notification.isSupported()) return;
  // Linux desktops read markup in a notification's body, and the text may come from a packet or a manager.
  const body = process.platform === 'linux' ? text.replaceAll('<', '‹') : text;
  const notification = new Notification({ title, body, icon: builtFile('electron/icon.png') });
  notification.on('click', onClick);
  notification.show();
  if (notifications.push(notification) > MAX_NOTIFICATIONS) notifications.shift()?.close();
}
