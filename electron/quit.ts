import { setTimeout } from 'node:timers/promises';
import { app, dialog } from 'electron';
import type { Bridge } from '../core/api/bridge.ts';
import { messageOf } from '../core/base/errors.ts';
import { startAfterExit } from './restart.ts';
import type { MainWindow } from './window.ts';

const ANSWER_WITHIN_MS = 3000;
const MAX_LISTED = 8;

/** What quitting would lose, or nothing. A probe that doesn't answer must neither block quitting nor pass for empty. */
async function describeLoss(api: Bridge): Promise<string | undefined> {
  const buffers = await Promise.race([
    api.call('captures.unsaved', {}).catch(() => undefined),
    setTimeout(ANSWER_WITHIN_MS, undefined, { ref: false }),
  ]);
  if (!buffers) return "The probe doesn't answer, so its capture buffers may hold packets that are not saved.";
  if (buffers.length === 0) return undefined;
  const lines = buffers.map(({ name, packets }) => `${name}: ${packets.toLocaleString()} not saved`);
  const more = lines.length > MAX_LISTED ? [`and ${lines.length - MAX_LISTED} more`] : [];
  return ['The packets in these capture buffers will be lost.', '', ...lines.slice(0, MAX_LISTED), ...more].join('\n');
}

async function mayQuit(api: Bridge, window: MainWindow): Promise<boolean> {
  const detail = await describeLoss(api);
  if (detail === undefined) return true;
  const buttons = ['Show Buffers', 'Quit Without Saving', 'Cancel'] as const;
  const { response } = await dialog.showMessageBox({
    type: 'warning',
    message: 'Quit without saving the captured packets?',
    detail,
    buttons: [...buttons],
    defaultId: buttons.indexOf('Show Buffers'),
    cancelId: buttons.indexOf('Cancel'),
  });
  if (buttons[response] === 'Show Buffers') window.command({ kind: 'show-page', page: 'captures' });
  return buttons[response] === 'Quit Without Saving';
}

/** Every way of quitting passes through here, except the end of a Windows session. */
export function guardQuitting(api: Bridge, window: MainWindow, shutDown: () => Promise<void>): void {
  let quitting = false;
  app.on('before-quit', async (event) => {
    event.preventDefault();
    if (quitting) return;
    quitting = true;
    if (await mayQuit(api, window)) {
      await shutDown();
      app.exit(0);
    }
    quitting = false;
  });
}

function restart(): void {
  if (process.platform === 'linux') startAfterExit([process.execPath, ...process.argv.slice(1)]);
  else app.relaunch();
}

export async function offerRestart(error: unknown): Promise<void> {
  const { response } = await dialog.showMessageBox({
    type: 'error',
    message: "Remora's probe has stopped.",
    detail: messageOf(error),
    buttons: ['Start Again', 'Quit'],
    cancelId: 1,
  });
  if (response === 0) restart();
  // The user has been told, so the `remora` command has nothing to fall back from.
  app.exit(0);
}
