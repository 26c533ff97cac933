import { join } from 'node:path';
import { app, dialog } from 'electron';
import { defaultStateFolder } from '../core/probe/state/default-folder.ts';
import { VERSION } from '../core/base/version.ts';
import { closeWindow } from './closing.ts';
import { servePreload } from './ipc.ts';
import { parseLaunch, type Launch } from './launch.ts';
import { wasStartedAtLogin } from './login.ts';
import { installMenu } from './menu.ts';
import { showAlerts } from './notifications.ts';
import { Preferences } from './preferences.ts';
import { ProbeThread } from './probe-thread.ts';
import { guardQuitting, offerRestart } from './quit.ts';
import { RecentFiles } from './recent-files.ts';
import { confineWindows, servePages } from './security.ts';
import { guardSessionEnd } from './session-end.ts';
import { hasTray, installTray } from './tray.ts';
import { MainWindow } from './window.ts';

/** The same as `appId` in build/electron-builder.yml, or Windows shows no notifications. */
const APP_ID = 'app.remora.desktop';

function showProblems(problems: string[]): void {
  const message = 'Remora could not restore everything';
  void dialog.showMessageBox({ type: 'warning', message, detail: problems.join('\n\n') });
}

const isInBackground = (launch: Launch): boolean => launch.hidden || wasStartedAtLogin();

async function startShell(launch: Launch): Promise<MainWindow> {
  const stateFolder = launch.stateFolder ?? (await defaultStateFolder());
  const preferences = new Preferences(join(app.getPath('userData'), 'desktop'));
  const probe = new ProbeThread(
    // At login nobody is there to pick an interface, and alarms need their capture.
    { stateFolder, resumesCaptures: isInBackground(launch) },
    { failed: offerRestart, startedWith: showProblems },
  );
  const window: MainWindow = new MainWindow(preferences, () => void closeWindow(window, preferences));
  if (process.platform === 'win32') app.setAppUserModelId(APP_ID);
  app.setAboutPanelOptions({ applicationName: 'Remora', applicationVersion: VERSION });
  servePages();
  servePreload(window, probe, preferences);
  installMenu(window, preferences, new RecentFiles(probe.api, preferences));
  installTray(window);
  showAlerts(probe.api, window);
  function closePreferences(): void {
    window.rememberPlacement();
    preferences.close();
  }
  guardQuitting(probe.api, window, () => {
    closePreferences();
    return probe.stop();
  });
  if (process.platform === 'win32') {
    guardSessionEnd(probe.api, () => {
      closePreferences();
      probe.stopNow();
    });
  }
  return window;
}

export async function startDesktop(argv: readonly string[]): Promise<void> {
  const launch = parseLaunch(argv, app.isPackaged);
  // A second start hands its files to the first.
  if (!app.requestSingleInstanceLock(launch)) return app.exit(0);
  confineWindows();
  const started = app.whenReady().then(() => startShell(launch));

  // macOS asks to open a file before the app is ready, so requests wait for the shell.
  async function open(files: readonly string[]): Promise<void> {
    const window = await started;
    window.show();
    for (const path of files) window.command({ kind: 'open-file', path });
  }
  // Electron gives null where the second start's data did not arrive.
  app.on('second-instance', (_event, _argv, _folder, second) => open((second as Launch | null)?.files ?? []));
  app.on('activate', () => open([]));
  app.on('open-file', (event, path) => {
    event.preventDefault();
    void open([path]);
  });

  const window = await started;
  if (launch.files.length > 0 || !isInBackground(launch)) await open(launch.files);
  else if (!(await hasTray()) && !window.current) window.minimize();
}
