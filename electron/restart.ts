import { spawn } from 'node:child_process';

/**
 * Runs a command once this process has ended. On Linux it stands in for `app.relaunch()`, which starts the new app with
 * no-new-privileges, so that neither sudo nor pkexec could start the capture helper.
 */
export function startAfterExit(command: readonly string[]): void {
  // Nothing is ever written to the pipe, so the read returns when our end closes.
  spawn('/bin/sh', ['-c', 'read -r _; exec "$@" </dev/null', 'sh', ...command], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  }).unref();
}
