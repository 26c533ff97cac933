import { app, BaseWindow } from 'electron';
import type { Bridge } from '../core/api/bridge.ts';

const CHECK_EVERY_MS = 1000;

/** Electron closes a window once nothing refers to it. */
let listener: BaseWindow | undefined;

/**
 * Windows tells of a shutdown or logout only to windows, and at login Remora has none, so this makes a hidden one.
 * Neither event can wait for a promise: the first is answered on return, and after the second the process is ended.
 */
export function guardSessionEnd(api: Bridge, shutDownNow: () => void): void {
  let hasUnsaved = false;
  async function check(): Promise<void> {
    hasUnsaved = (await api.call('captures.unsaved', {})).length > 0;
    setTimeout(checkWhileAnswered, CHECK_EVERY_MS).unref();
  }
  const checkWhileAnswered = (): void => void check().catch(() => (hasUnsaved = false));
  checkWhileAnswered();

  listener = new BaseWindow({ show: false, skipTaskbar: true, title: 'Remora' });
  listener.on('query-session-end', (event) => {
    if (!hasUnsaved || event.reasons.includes('critical')) return;
    event.preventDefault();
    app.quit();
  });
  listener.on('session-end', shutDownNow);
}
