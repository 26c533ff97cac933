import { dialog, Notification } from 'electron';
import type { Bridge } from '../core/api/bridge.ts';
import { builtFile } from '../core/base/layout.ts';
import type { MainWindow } from './window.ts';

const MAX_NOTIFICATIONS = 5;

/** Electron drops a notification's events once nothing refers to the object. */
const notifications: Notification[] = [];

/** Only the newest few stay on the screen. */
export function notify(title: string, text: string, onClick: () => void, onFailure = (): void => {}): void {
  if (!Notification.isSupported()) return onFailure();
  // Linux desktops read markup in a notification's body, and the text may come from a packet or a manager.
  const body = process.platform === 'linux' ? text.replaceAll('<', '‹') : text;
  const notification = new Notification({ title, body, icon: builtFile('electron/icon.png') });
  notification.on('click', onClick).on('failed', onFailure);
  notification.show();
  if (notifications.push(notification) > MAX_NOTIFICATIONS) notifications.shift()?.close();
}

/** macOS refuses the notifications of an app without a signature. The window then shows the alert, one box at a time. */
export function showAlerts(api: Bridge, window: MainWindow): void {
  let boxIsOpen = false;

  async function showInWindow(title: string, text: string, showEvents: () => void): Promise<void> {
    // A page shows alerts itself, which is enough for whoever is looking at it.
    if (window.current?.isFocused()) return;
    // Without a parent, a box on macOS would halt the main process.
    const parent = window.drawAttention();
    if (boxIsOpen) return;
    boxIsOpen = true;
    const { response } = await dialog
      .showMessageBox(parent, {
        type: 'warning',
        message: title,
        detail: text,
        buttons: ['Show Events', 'Close'],
        cancelId: 1,
      })
      .finally(() => (boxIsOpen = false));
    if (response === 0) showEvents();
  }

  api.onNotice((notice) => {
    if (notice.kind !== 'alert') return;
    const { title, text, session } = notice;
    const showEvents = (): void => window.command({ kind: 'show-page', page: 'events', session });
    notify(title, text, showEvents, () => void showInWindow(title, text, showEvents));
  });
}
