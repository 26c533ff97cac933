import { ipcMain, type BrowserWindow, type IpcMainInvokeEvent, type MessagePortMain } from 'electron';
import { CHANNELS } from './channels.ts';
import { chooseCapture, chooseFileToSave } from './file-dialogs.ts';
import type { Preferences } from './preferences.ts';
import type { ProbeThread } from './probe-thread.ts';
import { isFromOurPages } from './security.ts';
import type { MainWindow } from './window.ts';

/** Electron's ports and Node's are of two kinds, so the text is passed from one to the other, unread. */
function relay(page: MessagePortMain, probe: ProbeThread): void {
  const port = probe.connect();
  page.on('message', ({ data }) => (typeof data === 'string' ? port.postMessage(data) : port.close()));
  port.on('message', (text: string) => page.postMessage(text));
  page.on('close', () => port.close());
  port.on('close', () => page.close());
  page.start();
}

/** Answers the preload. */
export function servePreload(window: MainWindow, probe: ProbeThread, preferences: Preferences): void {
  function windowOf(event: IpcMainInvokeEvent): BrowserWindow {
    if (!isFromOurPages(event) || !window.current) throw new Error("Only Remora's own pages may ask for a file.");
    return window.current;
  }

  ipcMain.on(CHANNELS.connect, (event) => {
    const [port] = event.ports;
    if (!port || !isFromOurPages(event)) return;
    relay(port, probe);
    window.attach(port);
  });
  ipcMain.handle(CHANNELS.chooseToOpen, (event, kind: unknown) =>
    chooseCapture(windowOf(event), preferences, kind === 'folder' ? 'folder' : 'files'),
  );
  ipcMain.handle(CHANNELS.chooseFileToSave, (event, request: unknown) =>
    chooseFileToSave(windowOf(event), preferences, request),
  );
}
