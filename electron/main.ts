import { app, dialog } from 'electron';
import { messageOf } from '../core/base/errors.ts';
import { startDesktop } from './desktop.ts';

// Not awaited: Electron becomes ready only after this module has finished.
startDesktop(process.argv).catch((error: unknown) => {
  dialog.showErrorBox("Remora can't start", messageOf(error));
  app.exit(1);
});
