import { BrowserWindow, nativeTheme, screen, type MessagePortMain, type Rectangle } from 'electron';
import type { MenuCommand } from '../core/api/bridge.ts';
import { builtFile } from '../core/base/layout.ts';
import { CHANNELS } from './channels.ts';
import type { Preferences } from './preferences.ts';
import { PAGES_URL } from './security.ts';

const FIRST_SIZE = { width: 1360, height: 860 };

/** A window last seen on a screen that has gone keeps its size, as far as it fits, and is centred. */
function placement(saved: Rectangle | undefined): Partial<Rectangle> {
  const area = (saved ? screen.getDisplayMatching(saved) : screen.getPrimaryDisplay()).workArea;
  const { width, height } = saved ?? FIRST_SIZE;
  const size = { width: Math.min(width, area.width), height: Math.min(height, area.height) };
  if (!saved) return size;
  const middle = saved.x + width / 2;
  const reachable =
    middle > area.x && middle < area.x + area.width && saved.y >= area.y && saved.y < area.y + area.height;
  return reachable ? { ...saved, ...size } : size;
}

/** The app's one window. It is made when first shown, and hidden instead of closed. */
export class MainWindow {
  current: BrowserWindow | undefined;
  private page: MessagePortMain | undefined;
  private readonly waiting: MenuCommand[] = [];

  constructor(
    private readonly preferences: Preferences,
    private readonly onClose: () => void,
  ) {}

  show(): BrowserWindow {
    const window = (this.current ??= this.create());
    if (window.isMinimized()) window.restore();
    window.show();
    return window;
  }

  /** Puts the window on the screen and flashes its icon, but leaves the keyboard where it is. */
  drawAttention(): BrowserWindow {
    const window = this.showInactive();
    window.flashFrame(true);
    return window;
  }

  minimize(): void {
    this.showInactive().minimize();
  }

  /** macOS leaves a black screen behind a window that is hidden while it fills it. */
  hide(): void {
    const window = this.current;
    if (process.platform !== 'darwin' || !window?.isFullScreen()) return window?.hide();
    window.once('leave-full-screen', () => window.hide());
    window.setFullScreen(false);
  }

  /** Shows the window and hands the command to its page, as soon as there is one. */
  command(command: MenuCommand): void {
    this.show();
    this.waiting.push(command);
    this.deliver();
  }

  /** A page has loaded. It takes commands until its port closes. */
  attach(port: MessagePortMain): void {
    this.page = port;
    port.on('close', () => {
      if (this.page === port) this.page = undefined;
    });
    this.deliver();
  }

  rememberPlacement(): void {
    if (!this.current?.isVisible()) return;
    this.preferences.update({ bounds: this.current.getNormalBounds(), maximized: this.current.isMaximized() });
  }

  private showInactive(): BrowserWindow {
    const window = (this.current ??= this.create());
    if (!window.isVisible() && !window.isMinimized()) window.showInactive();
    return window;
  }

  private deliver(): void {
    if (!this.page) return;
    for (const command of this.waiting.splice(0)) this.current?.webContents.send(CHANNELS.command, command);
  }

  private create(): BrowserWindow {
    const { bounds, maximized } = this.preferences.values;
    const window = new BrowserWindow({
      ...placement(bounds),
      show: false,
      minWidth: 960,
      minHeight: 600,
      title: 'Remora',
      icon: builtFile('electron/icon.png'),
      backgroundColor: nativeTheme.shouldUseDarkColors ? '#0c1118' : '#f4f6f8',
      webPreferences: {
        preload: builtFile('electron/preload.cjs'),
        contextIsolation: true,
        sandbox: true,
        nodeIntegration: false,
        // The spell checker would download dictionaries.
        spellcheck: false,
      },
    });
    if (maximized) window.maximize();
    window.on('focus', () => window.flashFrame(false));
    window.on('close', (event) => {
      event.preventDefault();
      this.rememberPlacement();
      this.onClose();
    });
    void window.loadURL(PAGES_URL);
    return window;
  }
}
