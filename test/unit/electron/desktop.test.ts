import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterEach, describe, expect, it, vi } from 'vitest';
import type { OutputOf } from '../../../core/api/bridge.ts';
import { builtFile } from '../../../core/base/layout.ts';
import { StateStore } from '../../../core/probe/state/store.ts';
import { createElectron, emitPreventable } from '../../support/electron.ts';
import { host, pcapFile, udpFrame } from '../../support/frames.ts';
import { scratchFolder } from '../../support/tools.ts';

const capture = pcapFile([udpFrame({ from: host(1, 5000), to: host(2, 53) }, Buffer.alloc(20))]);
const realPlatform = process.platform;
let stopLast = async () => {};

const becomes = (platform: string) => Object.defineProperty(process, 'platform', { value: platform });

/** Puts a `dbus-send` on the PATH that answers as a desktop with or without a tray does. */
function setTray(isThere: boolean): void {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'dbus-send'), `#!/bin/sh\necho '   boolean ${isThere}'\n`, { mode: 0o755 });
  vi.stubEnv('PATH', folder);
}

/** The real main process code, preload and probe thread, around the stand-in. */
async function launch({ words = [], home = scratchFolder(), before = (_electron) => {}, tray = true } = {}) {
  setTray(tray);
  const electron = createElectron(home);
  const { app, seen } = electron;
  vi.resetModules();
  vi.doMock('electron', () => electron);
  const startAfterExit = vi.fn();
  vi.doMock('../../../electron/restart.ts', () => ({ startAfterExit }));
  const { startDesktop } = await import('../../../electron/desktop.ts');
  const { ApiClient } = await import('../../../core/api/client.ts');
  const opened = vi.spyOn(ApiClient.prototype, 'opened');
  const started = startDesktop(['remora-desktop', `--state-dir=${join(home, 'state')}`, ...words]);
  before(electron);
  seen.becomeReady();
  await started;

  async function quit() {
    electron.dialog.showMessageBox.mockResolvedValue({ response: 1 });
    app.quit();
    await expect.poll(() => app.exit).toHaveBeenCalled();
  }
  stopLast = quit;

  async function loadPage() {
    const page = new EventTarget();
    vi.stubGlobal('window', page);
    // The frame's address is not known for sure until the preload has run.
    seen.senderUrl = '';
    await import('../../../electron/preload.ts');
    seen.senderUrl = undefined;
    page.dispatchEvent(new Event('DOMContentLoaded'));
    const bridge = seen.exposed.remora;
    const commands = [];
    bridge.desktop.onMenuCommand((command) => commands.push(command));
    return { bridge, commands };
  }
  const flatten = (items) => items.flatMap((item) => [item, ...flatten(item.submenu ?? [])]);
  const item = (label) => flatten(seen.menu).find((one) => one.label === label || one.accelerator === label);
  const closeWindow = () => emitPreventable(seen.windows[0], 'close');
  return {
    ...electron,
    home,
    window: seen.windows[0],
    mainApi: opened.mock.contexts[0],
    loadPage,
    item,
    closeWindow,
    quit,
    startAfterExit,
  };
}

const stateFile = (sections): string => JSON.stringify({ format: 'remora-state', version: 1, sections });

function homeWith(state: string): string {
  const home = scratchFolder();
  mkdirSync(join(home, 'state'));
  writeFileSync(join(home, 'state/state.json'), state);
  return home;
}

afterEach(async () => {
  vi.unstubAllGlobals();
  await stopLast();
  vi.unstubAllEnvs();
  becomes(realPlatform);
});

describe('the window', () => {
  it('is isolated and sandboxed, and goes nowhere else', async () => {
    const { window, session } = await launch();
    const { webPreferences } = window.options;
    expect(webPreferences).toMatchObject({ contextIsolation: true, sandbox: true, nodeIntegration: false });
    expect([webPreferences.preload, window.options.icon].map(existsSync)).toEqual([true, true]);
    const isStopped = (url) => emitPreventable(window.webContents, 'will-navigate', { url });
    expect(['https://other.example/', 'file:///a.pcap', 'remora://app.example/'].map(isStopped)).toEqual([
      true,
      true,
      true,
    ]);
    expect(isStopped(window.url)).toBe(false);
    expect(window.webContents.setWindowOpenHandler.mock.lastCall[0]({})).toEqual({ action: 'deny' });
    const [isGranted] = session.defaultSession.setPermissionCheckHandler.mock.lastCall;
    expect(['media', 'clipboard-sanitized-write'].map((name) => isGranted(null, name))).toEqual([false, true]);
  });

  it('gets the built pages under the policy, and no other file', async () => {
    const { window, protocol } = await launch();
    const get = (url) => protocol.handle.mock.lastCall[1]({ url });
    const page = await get(`${window.url}#/hosts`);
    expect(await page.text()).toBe(readFileSync(builtFile('renderer/index.html'), 'utf8'));
    expect(page.headers.get('content-security-policy')).toContain("script-src 'self';");
    expect((await get(`${window.url}..%2fremora.js`)).status).toBe(404);
  });

  it('comes back as it was, and onto a screen that exists', async () => {
    const first = await launch();
    Object.assign(first.window, { bounds: { x: 40, y: 50, width: 1111, height: 777 }, maximized: true });
    await first.quit();
    const second = await launch({ home: first.home });
    expect(second.window).toMatchObject({ bounds: first.window.bounds, maximized: true });
    second.window.bounds = { x: 3000, y: 0, width: 2500, height: 700 };
    await second.quit();
    const { options } = (await launch({ home: first.home })).window;
    expect([options.x, options.width, options.height]).toEqual([undefined, 1920, 700]);
  });
});

describe('the preload', () => {
  it('exposes only the bridge, whose calls the probe thread checks and answers', async () => {
    const { seen, loadPage } = await launch();
    const { bridge } = await loadPage();
    expect(Object.keys(seen.exposed)).toEqual(['remora']);
    expect(Object.keys(bridge)).toEqual(['call', 'onNotice', 'onConnection', 'desktop']);
    await bridge.call('sessions.openFile', { path: capture });
    expect(await bridge.call('sessions.list', {})).toContainEqual(expect.objectContaining({ path: capture }));
    await expect(bridge.call('sessions.openFile', { path: 7 })).rejects.toThrow(/^path: /);
  });

  it('opens dialogs for our own pages only', async () => {
    const { seen, dialog, loadPage, home } = await launch();
    const { desktop } = (await loadPage()).bridge;
    dialog.showOpenDialog.mockResolvedValue({ canceled: true, filePaths: [] });
    dialog.showSaveDialog.mockResolvedValue({ canceled: false, filePath: '/saved/a.pcap' });
    expect(await desktop.chooseToOpen('files')).toEqual([]);
    expect(await desktop.chooseFileToSave('../a.pcap', [])).toBe('/saved/a.pcap');
    expect(dialog.showSaveDialog.mock.lastCall[1].defaultPath).toBe(join(home, 'downloads/a.pcap'));
    await expect(desktop.chooseFileToSave(7, [])).rejects.toThrow('expected string');
    seen.senderUrl = 'https://other.example/';
    await expect(desktop.chooseToOpen('folder')).rejects.toThrow("Remora's own pages");
  });
});

describe('opening files', () => {
  it('takes them from the command line, macOS and a second start, also before the page is there', async () => {
    const before = ({ app }) => emitPreventable(app, 'open-file', {}, '/early.pcap');
    const words = ['--some-switch', pathToFileURL('/a b.pcap').href];
    const { app, seen, window, loadPage } = await launch({ words, before });
    const { commands } = await loadPage();
    Object.assign(window, { minimized: true, visible: false });
    app.emit('second-instance', {}, [], '/', { files: ['/second.pcap'] });
    await expect
      .poll(() => commands.map(({ path }) => path).sort())
      .toEqual(['/a b.pcap', '/early.pcap', '/second.pcap']);
    expect(seen.windows).toMatchObject([{ minimized: false, visible: true }]);
  });

  it('shows the window for a second start whose data is lost', async () => {
    const { app, seen } = await launch({ words: ['--hidden'] });
    app.emit('second-instance', {}, [], '/', null);
    await expect.poll(() => seen.windows).toHaveLength(1);
  });

  it('leaves a second start without a window or a probe', async () => {
    const electron = createElectron(scratchFolder());
    vi.resetModules();
    vi.doMock('electron', () => electron);
    Object.assign(electron.app, { isPackaged: false }).requestSingleInstanceLock.mockReturnValue(false);
    await (await import('../../../electron/desktop.ts')).startDesktop(['electron', '.', 'a.pcap']);
    expect(electron.app.requestSingleInstanceLock.mock.lastCall[0].files).toEqual([join(process.cwd(), 'a.pcap')]);
    expect([electron.app.exit.mock.calls, electron.seen.windows]).toEqual([[[0]], []]);
  });

  it('lists those that opened as recent, across restarts, until cleared', async () => {
    const first = await launch();
    await (await first.loadPage()).bridge.call('sessions.openFile', { path: capture });
    await expect.poll(() => first.item(capture)).toBeDefined();
    await first.quit();
    const { app, item, loadPage, mainApi } = await launch({ home: first.home });
    const { commands } = await loadPage();
    await expect.poll(() => item(capture)).toBeDefined();
    item(capture).click();
    expect(commands).toEqual([{ kind: 'open-file', path: capture }]);
    item('Clear Recent Files').click();
    await expect.poll(() => item(capture)).toBeUndefined();
    expect(await mainApi.call('sessions.recent', {})).toEqual([]);
    expect(app.clearRecentDocuments).toHaveBeenCalled();
  });

  it("joins the two recent lists of 0.1.0 once, and the page's Clear empties the menu", async () => {
    const paths = Array.from({ length: 17 }, () => pcapFile([]));
    const unplugged = join(scratchFolder(), 'unplugged.pcap');
    const home = homeWith(stateFile({ recentFiles: paths.slice(0, 8) }));
    mkdirSync(join(home, 'userData/desktop'), { recursive: true });
    const desktop = { recentFiles: [unplugged, ...paths.slice(8)], keepRunning: false };
    writeFileSync(join(home, 'userData/desktop/state.json'), stateFile({ desktop }));
    const first = await launch({ home });
    const listed = async ({ mainApi }) => (await mainApi.call('sessions.recent', {})).map(({ path }) => path);
    await expect.poll(() => paths.filter(first.item)).toEqual(paths);
    expect(await listed(first)).toEqual(paths);
    expect(first.item('Keep Running When the Window Closes').checked).toBe(false);
    await first.mainApi.call('sessions.openFile', { path: capture });
    writeFileSync(unplugged, '');
    expect(await listed(first)).toContain(unplugged);

    await first.mainApi.call('sessions.forgetRecent', {});
    await expect.poll(() => paths.filter(first.item)).toEqual([]);
    await first.quit();
    expect(await listed(await launch({ home }))).toEqual([]);
  });

  it('starts the dialogs in the folder that was used last, also after a restart', async () => {
    const first = await launch();
    async function startFolder({ dialog, item }) {
      dialog.showOpenDialog.mockResolvedValue({ canceled: true, filePaths: [] });
      await item('Open…').click();
      return dialog.showOpenDialog.mock.lastCall[1].defaultPath;
    }
    expect(await startFolder(first)).toBe(join(first.home, 'downloads'));
    await first.mainApi.call('sessions.openFile', { path: capture });
    await expect.poll(() => startFolder(first)).toBe(dirname(capture));
    const folder = scratchFolder();
    first.dialog.showSaveDialog.mockResolvedValue({ canceled: false, filePath: join(folder, 'a.pcap') });
    await (await first.loadPage()).bridge.desktop.chooseFileToSave('a.pcap', []);
    await first.quit();
    expect(await startFolder(await launch({ home: first.home }))).toBe(folder);
  });
});

describe('the menu', () => {
  it('has the usual shortcuts, and goes to pages that exist', async () => {
    const { item, dialog, loadPage } = await launch();
    const { commands } = await loadPage();
    dialog.showOpenDialog.mockResolvedValue({ canceled: false, filePaths: [capture] });
    for (const key of 'ONSFK123456') await item(`CmdOrCtrl+${key}`).click();
    expect(commands.splice(0, 5).map(({ kind }) => kind)).toEqual([
      'open-file',
      'new-capture',
      'save',
      'find',
      'go-to',
    ]);
    expect(commands.filter(({ page }) => existsSync(`renderer/pages/${page}/page.ts`))).toHaveLength(6);
  });

  it.runIf(realPlatform === 'linux')('switches the start at login on Linux', async () => {
    const { item, home } = await launch();
    const entry = join(home, 'appData/autostart/remora.desktop');
    item('Start at Login').click({ checked: true });
    expect(readFileSync(entry, 'utf8')).toContain(`Exec="${process.execPath}" "--hidden"\n`);
    item('Start at Login').click({ checked: false });
    expect(existsSync(entry)).toBe(false);
  });

  it('switches the start at login on macOS', async () => {
    const { item, app } = await launch();
    becomes('darwin');
    item('Start at Login').click({ checked: true });
    expect(app.setLoginItemSettings).toHaveBeenCalledWith({ openAtLogin: true, args: ['--hidden'] });
  });
});

describe('the tray', () => {
  it('keeps the probe running when the window closes, and says so once', async () => {
    const { app, seen, window, closeWindow, mainApi } = await launch();
    for (let count = 0; count < 2; count++) {
      window.show();
      expect(closeWindow()).toBe(true);
      await expect.poll(() => window.visible).toBe(false);
    }
    expect(await mainApi.call('captures.unsaved', {})).toEqual([]);
    expect(app.exit).not.toHaveBeenCalled();
    expect(seen.notifications).toHaveLength(1);
    expect(existsSync(seen.trays[0].image)).toBe(true);
    seen.trays[0].menu.find(({ label }) => label === 'Show Remora').click();
    expect(window.visible).toBe(true);
  });

  it.runIf(realPlatform === 'linux')('is not relied on where the desktop has none', async () => {
    const { app, dialog, window, closeWindow } = await launch({ words: ['--hidden'], tray: false });
    expect(window).toMatchObject({ minimized: true, focused: false });
    window.restore();
    dialog.showMessageBox.mockResolvedValue({ response: 0 });
    closeWindow();
    await expect.poll(() => window.minimized).toBe(true);
    expect(window.visible).toBe(true);
    expect(dialog.showMessageBox.mock.lastCall[1].buttons).toEqual(['Minimize', 'Quit', 'Cancel']);
    dialog.showMessageBox.mockResolvedValue({ response: 1 });
    closeWindow();
    await expect.poll(() => app.exit).toHaveBeenCalled();
  });

  it('leaves the full screen of macOS before it hides the window', async () => {
    const { window, closeWindow } = await launch();
    becomes('darwin');
    window.fullScreen = true;
    closeWindow();
    await expect.poll(() => window.fullScreen).toBe(false);
    expect(window.visible).toBe(true);
    window.emit('leave-full-screen');
    expect(window.visible).toBe(false);
  });

  it('starts hidden, notifies of alerts, and opens the events on a click', async () => {
    const { seen, mainApi, loadPage } = await launch({ words: ['--hidden'] });
    expect(seen.windows).toEqual([]);
    const notice = { kind: 'alert', session: 'live', title: 'Storm', text: 'from <b>a</b>' };
    for (let count = 0; count < 20; count++) mainApi.received(JSON.stringify({ notice }));
    expect(seen.notifications).toHaveLength(5);
    expect(seen.notifications[0].options.title).toBe('Storm');
    if (realPlatform === 'linux') expect(seen.notifications[0].options.body).toBe('from ‹b>a‹/b>');
    seen.notifications[0].emit('click');
    expect((await loadPage()).commands).toEqual([{ kind: 'show-page', page: 'events', session: 'live' }]);
  });
});

describe('an alert that the system does not show', () => {
  const alert = JSON.stringify({ notice: { kind: 'alert', session: 'live', title: 'Storm', text: 'on eth0' } });

  it.each(['fails', 'is unsupported'])('brings up the window with one box, when the notification %s', async (how) => {
    const { seen, dialog, mainApi, loadPage, Notification } = await launch({ words: ['--hidden'] });
    let answer;
    dialog.showMessageBox.mockReturnValue(new Promise((resolve) => (answer = resolve)));
    Notification.isSupported = () => how === 'fails';
    for (let count = 0; count < 3; count++) mainApi.received(alert);
    for (const notification of seen.notifications) notification.emit('failed', {}, 'not signed');
    expect(seen.windows).toMatchObject([{ visible: true, focused: false, flashing: true }]);
    expect(dialog.showMessageBox.mock.calls).toMatchObject([
      [seen.windows[0], { message: 'Storm', detail: 'on eth0' }],
    ]);
    answer({ response: 0 });
    expect((await loadPage()).commands).toEqual([{ kind: 'show-page', page: 'events', session: 'live' }]);

    mainApi.received(alert);
    seen.notifications.at(-1)?.emit('failed', {}, 'not signed');
    expect(dialog.showMessageBox).toHaveBeenCalledTimes(1);
  });
});

describe('the end of a Windows session', () => {
  const before = () => becomes('win32');

  it('stops the probe before the handler returns, also with no window open', async () => {
    const { seen, home, mainApi } = await launch({ words: ['--hidden'], before });
    becomes(realPlatform);
    await mainApi.call('sessions.list', {});
    const [listener] = seen.baseWindows;
    expect([seen.windows, listener.options.show]).toEqual([[], false]);
    expect(emitPreventable(listener, 'query-session-end', { reasons: ['logoff'] })).toBe(false);
    listener.emit('session-end', { reasons: ['logoff'] });
    expect(() => StateStore.open(join(home, 'state')).close()).not.toThrow();
  });

  it('waits for an answer about unsaved packets, unless it is forced', async () => {
    const { seen, dialog, mainApi } = await launch({ before });
    becomes(realPlatform);
    vi.spyOn(mainApi, 'call').mockResolvedValue([{ session: 'live', index: 1, name: 'port 53', packets: 1 }]);
    dialog.showMessageBox.mockResolvedValue({ response: 2 });
    const isHeldUp = (reason) => emitPreventable(seen.baseWindows[0], 'query-session-end', { reasons: [reason] });
    await expect.poll(() => isHeldUp('shutdown')).toBe(true);
    await expect.poll(() => dialog.showMessageBox.mock.lastCall?.[0].detail).toContain('port 53: 1 not saved');
    expect(isHeldUp('critical')).toBe(false);
  });
});

describe('starting', () => {
  it('shares the probe again if it was shared', async () => {
    const first = await launch();
    await first.mainApi.call('sharing.change', { enabled: true, listen: ['127.0.0.1:0'] });
    await first.quit();
    const { mainApi, dialog } = await launch({ home: first.home });
    await expect.poll(async () => (await mainApi.call('sharing.status', {})).answering).toHaveLength(1);
    expect(dialog.showMessageBox).not.toHaveBeenCalled();
  });

  it('names a damaged state file', async () => {
    const home = homeWith('{');
    const { dialog } = await launch({ home });
    await expect.poll(() => dialog.showMessageBox.mock.lastCall?.[0].detail).toContain('state.json.damaged-1');
  });

  it('resumes captures at login only, and says once which it could not', async () => {
    const interfaces = [{ name: 'unplugged0', ifIndex: 400, captured: true, running: true }];
    const home = homeWith(stateFile({ interfaces }));
    const isRunning = () => readFileSync(join(home, 'state/state.json'), 'utf8').includes('"running"');
    await (await launch({ home })).quit();
    expect(isRunning()).toBe(true);
    const { dialog } = await launch({ home, words: ['--hidden'] });
    await expect.poll(() => dialog.showMessageBox.mock.lastCall?.[0].detail).toContain('unplugged0 did not resume');
    expect(isRunning()).toBe(false);
  });
});

describe('quitting', () => {
  it('follows the window where the user wants that, and releases the state folder', async () => {
    const { app, dialog, item, closeWindow, home } = await launch();
    item('Keep Running When the Window Closes').click({ checked: false });
    closeWindow();
    await expect.poll(() => app.exit).toHaveBeenCalledWith(0);
    expect(dialog.showMessageBox).not.toHaveBeenCalled();
    expect(() => StateStore.open(join(home, 'state')).close()).not.toThrow();
  });

  it('asks first when a buffer is unsaved', async () => {
    const { app, dialog, mainApi, loadPage, quit } = await launch();
    const { commands } = await loadPage();
    // Only a live capture has such buffers; test/interop/quitting.test.ts makes a real one.
    const unsaved: OutputOf<'captures.unsaved'> = [{ session: 'live', index: 1, name: 'port 53', packets: 1 }];
    vi.spyOn(mainApi, 'call').mockResolvedValue(unsaved);
    dialog.showMessageBox.mockResolvedValue({ response: 0 });
    app.quit();
    await expect.poll(() => commands).toEqual([{ kind: 'show-page', page: 'captures' }]);
    expect(dialog.showMessageBox.mock.lastCall[0].detail).toContain('port 53: 1 not saved');
    expect(app.exit).not.toHaveBeenCalled();
    await quit();
  });

  it("tells why the probe can't start", async () => {
    const home = scratchFolder();
    const otherProbe = StateStore.open(join(home, 'state'));
    const before = ({ dialog }) => dialog.showMessageBox.mockResolvedValue({ response: 0 });
    const { app, dialog, startAfterExit } = await launch({ home, before });
    await expect.poll(() => app.exit).toHaveBeenCalled();
    // Electron's own way would leave sudo and pkexec without their rights.
    const calls = [startAfterExit, app.relaunch].map(({ mock }) => mock.calls.length);
    expect(calls).toEqual(realPlatform === 'linux' ? [1, 0] : [0, 1]);
    expect(dialog.showMessageBox.mock.lastCall[0].detail).toContain(join(home, 'state'));
    otherProbe.close();
  });

  it.runIf(realPlatform === 'linux')(
    'starts again only after it has ended, and as free to gain rights as it was',
    async () => {
      const log = join(scratchFolder(), 'a log');
      const command = ['sh', '-c', 'grep NoNewPrivs /proc/self/status >>"$0"', log];
      const script = `
      (await import('./electron/restart.ts')).startAfterExit(${JSON.stringify(command)});
      await new Promise((done) => setTimeout(done, 100));
      (await import('node:fs')).appendFileSync(${JSON.stringify(log)}, 'ended\\n');
      process.exit(0);`;
      execFileSync(process.execPath, ['--import=./build/typescript.js', '--input-type=module', '--eval', script]);
      const [own] = /NoNewPrivs.*\n/.exec(readFileSync('/proc/self/status', 'utf8'));
      await expect.poll(() => readFileSync(log, 'utf8')).toBe(`ended\n${own}`);
    },
  );
});
