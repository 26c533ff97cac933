// A stand-in for the `electron` module, for `vi.mock('electron', …)`. Each part is declared against Electron's own types.
import { EventEmitter } from 'node:events';
import { join } from 'node:path';
import type { MessagePort } from 'node:worker_threads';
import type * as Electron from 'electron';
import { vi } from 'vitest';

/** The named members of an Electron type, with no others. */
type Part<Real, Names extends keyof Real> = Pick<Real, Names>;
type Handler = Parameters<Electron.IpcMain['handle']>[1];
type Item = Electron.MenuItemConstructorOptions;

export const SCREEN: Electron.Rectangle = { x: 0, y: 0, width: 1920, height: 1080 };

/** Emits an event that can be prevented, and tells whether it was. */
export function emitPreventable(emitter: EventEmitter, name: string, fields = {}, ...rest: unknown[]): boolean {
  let prevented = false;
  emitter.emit(name, { ...fields, preventDefault: () => (prevented = true) }, ...rest);
  return prevented;
}

/** Node's port, with the events of the main process's kind. */
class PortMain extends EventEmitter implements Part<Electron.MessagePortMain, 'postMessage' | 'start' | 'close'> {
  constructor(private readonly port: MessagePort) {
    super();
    port.on('close', () => this.emit('close'));
  }
  postMessage = (message: unknown): void => this.port.postMessage(message);
  start = (): void => void this.port.on('message', (data) => this.emit('message', { data, ports: [] }));
  close = (): void => this.port.close();
}

export function createElectron(home: string) {
  const ready = { resolve: () => {} };
  const whenReady = new Promise<void>((resolve) => (ready.resolve = resolve));
  /** What the app has done, and what the test has set up for it to find. */
  const seen = {
    becomeReady: () => ready.resolve(),
    windows: [] as BrowserWindow[],
    baseWindows: [] as BaseWindow[],
    trays: [] as Tray[],
    notifications: [] as Notification[],
    menu: [] as Item[],
    exposed: {} as Record<string, unknown>,
    handlers: new Map<string, Handler>(),
    /** The address of the frame that IPC comes from; by default the window's. */
    senderUrl: undefined as string | undefined,
  };

  const app = Object.assign(new EventEmitter(), {
    isPackaged: true,
    whenReady: () => whenReady,
    getPath: (name) => join(home, name),
    getAppPath: () => join(home, 'app'),
    requestSingleInstanceLock: vi.fn<Electron.App['requestSingleInstanceLock']>(() => true),
    quit: (): void => void emitPreventable(app, 'before-quit'),
    exit: vi.fn<Electron.App['exit']>(),
    relaunch: vi.fn<Electron.App['relaunch']>(),
    setAppUserModelId: vi.fn<Electron.App['setAppUserModelId']>(),
    setAboutPanelOptions: vi.fn<Electron.App['setAboutPanelOptions']>(),
    addRecentDocument: vi.fn<Electron.App['addRecentDocument']>(),
    clearRecentDocuments: vi.fn<Electron.App['clearRecentDocuments']>(),
    setLoginItemSettings: vi.fn<Electron.App['setLoginItemSettings']>(),
    getLoginItemSettings: vi.fn(() => ({ openAtLogin: false }) as Electron.LoginItemSettings),
  } satisfies Partial<Electron.App>);

  class BaseWindow extends EventEmitter {
    constructor(readonly options: Electron.BaseWindowConstructorOptions) {
      super();
      seen.baseWindows.push(this);
    }
  }

  type Attention = 'showInactive' | 'minimize' | 'flashFrame' | 'isFocused';
  type WindowMethod =
    Attention | 'show' | 'hide' | 'restore' | 'maximize' | 'loadURL' | 'getNormalBounds' | 'setFullScreen';
  class BrowserWindow
    extends EventEmitter
    implements Part<Electron.BrowserWindow, WindowMethod | 'isVisible' | 'isMinimized' | 'isMaximized' | 'isFullScreen'>
  {
    url = '';
    visible: boolean;
    focused = false;
    flashing = false;
    minimized = false;
    maximized = false;
    fullScreen = false;
    bounds: Electron.Rectangle = { x: 0, y: 0, width: 0, height: 0 };
    readonly webContents = Object.assign(new EventEmitter(), {
      send: (channel, ...values) => void ipcRenderer.emit(channel, {}, ...structuredClone(values)),
      setWindowOpenHandler: vi.fn<Electron.WebContents['setWindowOpenHandler']>(),
    } satisfies Partial<Electron.WebContents>);

    constructor(readonly options: Electron.BrowserWindowConstructorOptions) {
      super();
      const { x = 0, y = 0, width = 800, height = 600 } = options;
      this.bounds = { x, y, width, height };
      this.visible = options.show ?? true;
      seen.windows.push(this);
      app.emit('web-contents-created', {}, this.webContents);
    }
    show = (): void => void (this.visible = this.focused = true);
    hide = (): void => void (this.visible = this.focused = false);
    showInactive = (): void => void (this.visible = true);
    minimize = (): void => void (this.minimized = true);
    flashFrame = (on: boolean): void => void (this.flashing = on);
    isFocused = (): boolean => this.focused;
    restore = (): void => void (this.minimized = false);
    maximize = (): void => void (this.maximized = true);
    loadURL = async (url: string): Promise<void> => void (this.url = url);
    setFullScreen = (fills: boolean): void => void (this.fullScreen = fills);
    isFullScreen = (): boolean => this.fullScreen;
    getNormalBounds = (): Electron.Rectangle => this.bounds;
    isVisible = (): boolean => this.visible;
    isMinimized = (): boolean => this.minimized;
    isMaximized = (): boolean => this.maximized;
  }

  class Tray extends EventEmitter implements Part<Electron.Tray, 'setToolTip' | 'setContextMenu'> {
    menu: Item[] = [];
    constructor(readonly image: string) {
      super();
      seen.trays.push(this);
    }
    setToolTip = vi.fn<Electron.Tray['setToolTip']>();
    setContextMenu = (menu: Electron.Menu | null): void => void (this.menu = menu as unknown as Item[]);
  }

  class Notification extends EventEmitter implements Part<Electron.Notification, 'show' | 'close'> {
    static isSupported = (): boolean => true;
    constructor(readonly options: Electron.NotificationConstructorOptions) {
      super();
    }
    show = (): void => void seen.notifications.push(this);
    close = (): void => void seen.notifications.splice(seen.notifications.indexOf(this), 1);
  }

  const sender = () => ({ senderFrame: { url: seen.senderUrl ?? seen.windows[0].url } });
  const ipcMain = Object.assign(new EventEmitter(), {
    handle: (channel, handler) => void seen.handlers.set(channel, handler),
  } satisfies Partial<Electron.IpcMain>);
  const ipcRenderer = Object.assign(new EventEmitter(), {
    invoke: async (channel, ...values) =>
      seen.handlers.get(channel)?.(sender() as Electron.IpcMainInvokeEvent, ...structuredClone(values)),
    postMessage: (channel, message, ports = []) =>
      void ipcMain.emit(channel, { ...sender(), ports: ports.map((port) => new PortMain(port)) }, message),
  } satisfies Partial<Electron.IpcRenderer>);

  const display = () => ({ workArea: SCREEN }) as Electron.Display;
  return {
    seen,
    app,
    BaseWindow,
    BrowserWindow,
    Tray,
    Notification,
    ipcMain,
    ipcRenderer,
    // A built menu is its template.
    Menu: {
      buildFromTemplate: (template) => template as unknown as Electron.Menu,
      setApplicationMenu: (menu) => void (seen.menu = menu as unknown as Item[]),
    } satisfies Partial<typeof Electron.Menu>,
    dialog: {
      showOpenDialog: vi.fn<Electron.Dialog['showOpenDialog']>(),
      showSaveDialog: vi.fn<Electron.Dialog['showSaveDialog']>(),
      showMessageBox: vi.fn<Electron.Dialog['showMessageBox']>(),
      showErrorBox: vi.fn<Electron.Dialog['showErrorBox']>(),
    },
    protocol: {
      registerSchemesAsPrivileged: vi.fn<Electron.Protocol['registerSchemesAsPrivileged']>(),
      handle: vi.fn<Electron.Protocol['handle']>(),
    },
    session: {
      defaultSession: {
        setPermissionRequestHandler: vi.fn<Electron.Session['setPermissionRequestHandler']>(),
        setPermissionCheckHandler: vi.fn<Electron.Session['setPermissionCheckHandler']>(),
      },
    },
    screen: { getPrimaryDisplay: display, getDisplayMatching: display } satisfies Partial<Electron.Screen>,
    nativeTheme: { shouldUseDarkColors: false } satisfies Partial<Electron.NativeTheme>,
    contextBridge: {
      exposeInMainWorld: (name, api) => void (seen.exposed[name] = api),
    } satisfies Partial<Electron.ContextBridge>,
    webUtils: { getPathForFile: (file) => join(home, file.name) } satisfies Partial<Electron.WebUtils>,
  };
}
