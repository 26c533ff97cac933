import { dialog, Menu, type MenuItemConstructorOptions as Item } from 'electron';
import type { MenuCommand } from '../core/api/bridge.ts';
import { messageOf } from '../core/base/errors.ts';
import { chooseCapture } from './file-dialogs.ts';
import { setStartsAtLogin, startsAtLogin } from './login.ts';
import type { Preferences } from './preferences.ts';
import type { RecentFiles } from './recent-files.ts';
import type { MainWindow } from './window.ts';

/** The sidebar's places, which have a number key each, by their folder in renderer/pages. */
const NUMBERED_PAGES = {
  overview: 'Overview',
  traffic: 'Traffic',
  problems: 'Problems',
  packets: 'Packets',
  alarms: 'Alarms',
  probe: 'Probe',
};

const SEPARATOR: Item = { type: 'separator' };

function commandItem(window: MainWindow, label: string, command: MenuCommand, accelerator?: string): Item {
  return { label, accelerator, click: () => window.command(command) };
}

function recentItems(window: MainWindow, recent: RecentFiles): Item[] {
  return [
    // A single ampersand would mark a shortcut letter.
    ...recent.paths.map((path) => commandItem(window, path.replaceAll('&', '&&'), { kind: 'open-file', path })),
    SEPARATOR,
    { label: 'Clear Recent Files', enabled: recent.paths.length > 0, click: () => recent.clear() },
  ];
}

function settingItems(preferences: Preferences): Item[] {
  return [
    {
      label: 'Keep Running When the Window Closes',
      type: 'checkbox',
      checked: preferences.values.keepRunning,
      click: ({ checked }) => preferences.update({ keepRunning: checked }),
    },
    {
      label: 'Start at Login',
      type: 'checkbox',
      checked: startsAtLogin(),
      click(item) {
        try {
          setStartsAtLogin(item.checked);
        } catch (error) {
          item.checked = startsAtLogin();
          dialog.showErrorBox("Can't change whether Remora starts at login", messageOf(error));
        }
      },
    },
  ];
}

function fileItems(window: MainWindow, preferences: Preferences, recent: RecentFiles): Item[] {
  async function open(kind: 'files' | 'folder'): Promise<void> {
    const path = await chooseCapture(window.show(), preferences, kind);
    if (path.length > 0) window.command({ kind: 'open-file', path });
  }
  return [
    commandItem(window, 'New Capture', { kind: 'new-capture' }, 'CmdOrCtrl+N'),
    { label: 'Open…', accelerator: 'CmdOrCtrl+O', click: () => open('files') },
    { label: 'Open Folder…', click: () => open('folder') },
    { label: 'Open Recent', submenu: recentItems(window, recent) },
    commandItem(window, 'Open the Sample', { kind: 'open-sample' }),
    SEPARATOR,
    commandItem(window, 'Save…', { kind: 'save' }, 'CmdOrCtrl+S'),
    commandItem(window, 'Close Capture', { kind: 'close-session' }, 'CmdOrCtrl+Shift+W'),
    { role: 'close', label: 'Close Window' },
    SEPARATOR,
    ...settingItems(preferences),
  ];
}

const roles = (...names: Item['role'][]): Item[] => names.map((role) => ({ role }));

function template(window: MainWindow, preferences: Preferences, recent: RecentFiles): Item[] {
  const onMac = process.platform === 'darwin';
  const find = commandItem(window, 'Find', { kind: 'find' }, 'CmdOrCtrl+F');
  const pages = Object.entries(NUMBERED_PAGES).map(([page, label], position) =>
    commandItem(window, label, { kind: 'show-page', page }, `CmdOrCtrl+${position + 1}`),
  );
  const menus: Item[] = [
    {
      label: '&File',
      submenu: [...fileItems(window, preferences, recent), ...(onMac ? [] : [SEPARATOR, ...roles('quit')])],
    },
    {
      label: '&Edit',
      submenu: [...roles('undo', 'redo'), SEPARATOR, ...roles('cut', 'copy', 'paste', 'selectAll'), SEPARATOR, find],
    },
    {
      label: '&View',
      submenu: [...roles('zoomIn', 'zoomOut', 'resetZoom'), SEPARATOR, ...roles('togglefullscreen', 'reload')],
    },
    { label: '&Go', submenu: [commandItem(window, 'Go To…', { kind: 'go-to' }, 'CmdOrCtrl+K'), SEPARATOR, ...pages] },
  ];
  const keys = commandItem(window, 'Keys', { kind: 'keys' });
  if (onMac) return [{ role: 'appMenu' }, ...menus, { role: 'windowMenu' }, { role: 'help', submenu: [keys] }];
  return [...menus, { label: '&Help', submenu: [keys, ...roles('about')] }];
}

export function installMenu(window: MainWindow, preferences: Preferences, recent: RecentFiles): void {
  const install = (): void => Menu.setApplicationMenu(Menu.buildFromTemplate(template(window, preferences, recent)));
  recent.changed.listen(install);
  install();
}
