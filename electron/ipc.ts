import { basename } from 'node:path';
import { dialog, ipcMain, type BrowserWindow, type IpcMainInvokeEvent, type MessagePortMain } from 'electron';
import { z } from 'zod';
import { CHANNELS } from './channels.ts';
import type { ProbeThread } from './probe-thread.ts';
import { isFromOurPages } from './security.ts';
import type { MainWindow } from './window.ts';

const CAPTURE_FILTERS = [
  { name: 'Captures', extensions: ['pcap', 'pcapng', 'cap', 'gz'] },
  { name: 'All files', extensions: ['*'] },
];

const saveRequest = z.object({
  suggestedName: z.string().max(255),
  filters: z.array(z.object({ name: z.string().max(100), extensions: z.array(z.string().max(20)).max(20) })).max(20),
});

export async function chooseCaptureFile(parent: BrowserWindow | undefined): Promise<string | undefined> {
  const options = { title: 'Open a capture', filters: CAPTURE_FILTERS, properties: ['openFile' as const] };
  const { canceled, filePaths } = await (parent
    ? dialog.showOpenDialog(parent, options)
    : dialog.showOpenDialog(options));
  return canceled ? undefined : filePaths[0];
}

async function chooseFileToSave(parent: BrowserWindow, request: unknown): Promise<string | undefined> {
  const { suggestedName, filters } = saveRequest.parse(request);
  const { canceled, filePath } = await dialog.showSaveDialog(parent, {
    defaultPath: basename(suggestedName),
    filters,
    properties: ['createDirectory', 'showOverwriteConfirmation'],
  });
  return canceled ? undefined : filePath;
}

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
export function servePreload(window: MainWindow, probe: ProbeThread): void {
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
  ipcMain.handle(CHANNELS.chooseFileToOpen, (event) => chooseCaptureFile(windowOf(event)));
  ipcMain.handle(CHANNELS.chooseFileToSave, (event, request: unknown) => chooseFileToSave(windowOf(event), request));
}
