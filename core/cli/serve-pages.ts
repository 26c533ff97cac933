import { operations } from '../api/operations.ts';
import { Application } from '../probe/application.ts';
import { defaultStateFolder } from '../probe/state/default-folder.ts';
import { startWebHost } from '../api/web/host.ts';
import { say } from './messages.ts';

/** npm passes on a signal that the terminal has sent already, so one key press can arrive several times. */
const ECHO_MS = 500;
const CONFIRM_WITHIN_MS = 10_000;

/** Resolves when it is time to quit. Somebody at a terminal is asked first if that would lose captured packets. */
function quitting(application: Application): Promise<void> {
  let askedAt = -Infinity;
  async function mayQuit(): Promise<boolean> {
    const unsaved = process.stdin.isTTY ? await operations['captures.unsaved'].run(application, {}) : [];
    if (unsaved.length === 0) return true;
    const waited = performance.now() - askedAt;
    if (waited < CONFIRM_WITHIN_MS) return waited > ECHO_MS;
    askedAt = performance.now();
    const buffers = unsaved.map(({ name, packets }) => `${name} (${packets.toLocaleString()})`).join(', ');
    say(`These captures hold packets that are not saved: ${buffers}. Press Ctrl+C again to quit without them.`);
    return false;
  }
  return new Promise((resolve) => {
    process.on('SIGINT', async () => (await mayQuit()) && resolve());
    process.on('SIGTERM', resolve).on('SIGHUP', resolve);
  });
}

/** The app without its window: serves the pages until it is interrupted. */
export async function servePages(files: readonly string[], port: number, stateDir?: string): Promise<void> {
  const application = Application.open({ stateDir: stateDir ?? (await defaultStateFolder()) });
  const interrupted = quitting(application);
  try {
    application.store.warnings.forEach(say);
    application.history.start();
    await application.sharing.start();
    if (application.sharing.problem) say(application.sharing.problem);
    (await application.openTabs.restore()).forEach(say);
    for (const file of files) application.openTabs.keep(await application.workspace.openFile(file));
    const host = await startWebHost(application, port);
    process.stdout.write(`${host.url}\n`);
    await interrupted;
    await host.close();
  } finally {
    await application.close();
  }
}
