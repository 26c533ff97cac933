import { app, dialog } from 'electron';
import { notify } from './notifications.ts';
import type { Preferences } from './preferences.ts';
import { hasTray } from './tray.ts';
import type { MainWindow } from './window.ts';

/** A hidden window would leave nothing on the screen to get back to Remora by, or to quit it with. */
async function minimizeOrQuit(window: MainWindow): Promise<void> {
  const buttons = ['Minimize', 'Quit', 'Cancel'] as const;
  const { response } = await dialog.showMessageBox(window.show(), {
    type: 'question',
    message: 'Keep Remora running?',
    detail: 'This desktop has no tray. Capture and alarms go on while the window is minimized.',
    buttons: [...buttons],
    cancelId: buttons.indexOf('Cancel'),
  });
  if (buttons[response] === 'Minimize') window.minimize();
  if (buttons[response] === 'Quit') app.quit();
}

/** What the window's close button does. */
export async function closeWindow(window: MainWindow, preferences: Preferences): Promise<void> {
  if (!preferences.values.keepRunning) return app.quit();
  if (!(await hasTray())) return minimizeOrQuit(window);
  window.hide();
  if (preferences.values.trayExplained) return;
  preferences.update({ trayExplained: true });
  notify('Remora keeps running', 'Capture and alarms go on. Quit from the tray icon.', () => window.show());
}
