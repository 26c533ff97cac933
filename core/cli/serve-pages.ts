import { Application } from '../probe/application.ts';
import { printable } from '../text/printable.ts';
import { startWebHost } from '../web/host.ts';

/** The app without its window: serves the pages until it is interrupted. */
export async function servePages(file: string | undefined, port: number, stateDir?: string): Promise<void> {
  // The listeners stay, because npm passes on a signal that the terminal has sent already.
  const interrupted = new Promise((resolve) =>
    process.on('SIGINT', resolve).on('SIGTERM', resolve).on('SIGHUP', resolve),
  );
  const application = Application.open({ stateDir });
  try {
    for (const warning of application.store.warnings) process.stderr.write(`remora: ${printable(warning)}\n`);
    if (file !== undefined) await application.workspace.openFile(file);
    const host = await startWebHost(application, port);
    process.stdout.write(`${host.url}\n`);
    await interrupted;
    await host.close();
  } finally {
    await application.close();
  }
}
