import { contextBridge, ipcRenderer, webUtils } from 'electron';
import type { Bridge, MenuCommand } from '../core/api/bridge.ts';
import { ApiClient } from '../core/api/client.ts';
import { Signal } from '../core/base/signal.ts';
import { CHANNELS } from './channels.ts';

/** The page's window. These sources are checked without the browser's types. */
declare const window: EventTarget;

const client = new ApiClient();
const commands = new Signal<[MenuCommand]>();
/** A file named on the command line arrives before the page listens. */
let early: MenuCommand[] | undefined = [];

ipcRenderer.on(CHANNELS.command, (_event, command: MenuCommand) => {
  if (early) early.push(command);
  else commands.emit(command);
});

function connect(): void {
  const { port1, port2 } = new MessageChannel();
  port1.addEventListener('message', (event) => client.received((event as MessageEvent).data as string));
  port1.addEventListener('close', () => client.closed());
  port1.start();
  ipcRenderer.postMessage(CHANNELS.connect, null, [port2]);
  client.opened((text) => port1.postMessage(text));
}

// While a preload runs, the main process may not know the frame's address yet, and would refuse it. Calls wait meanwhile.
window.addEventListener('DOMContentLoaded', connect, { once: true });

const bridge: Bridge = {
  call: (name, input) => client.call(name, input),
  onNotice: (listener) => client.onNotice(listener),
  onConnection: (listener) => client.onConnection(listener),
  desktop: {
    chooseToOpen: (kind) => ipcRenderer.invoke(CHANNELS.chooseToOpen, kind),
    chooseFileToSave: (suggestedName, filters) =>
      ipcRenderer.invoke(CHANNELS.chooseFileToSave, { suggestedName, filters }),
    pathOfDroppedFile: (file) => webUtils.getPathForFile(file),
    onMenuCommand(listener) {
      const unsubscribe = commands.listen(listener);
      const waiting = early ?? [];
      early = undefined;
      for (const command of waiting) listener(command);
      return unsubscribe;
    },
  },
};

contextBridge.exposeInMainWorld('remora', bridge);
