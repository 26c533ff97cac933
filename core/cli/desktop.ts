import { spawn } from 'node:child_process';
import { resolve } from 'node:path';
import { findElectron, hasDisplay } from '../base/desktop-runtime.ts';
import { sandboxObstacle } from '../base/electron-sandbox.ts';
import { UserError } from '../base/errors.ts';
import { isInstalledApp, packageFolder } from '../base/layout.ts';
import { printable } from '../base/text/printable.ts';

/** A failure this early means that Electron can't run here: no sandbox, a missing library, a dead display. */
const STARTUP_MS = 10_000;
const KEPT_OUTPUT = 4096;

/** Chromium's fatal line if there is one, or else the last thing said. */
function causeOf(output: string): string | undefined {
  const lines = output.split('\n').filter((line) => line.trim());
  const line = lines.find((one) => one.includes('FATAL')) ?? lines.at(-1);
  return line && printable(line.replace(/^\[.*?\] */, '').trim());
}

/** Runs the desktop app until it ends. Where it can't start, gives the reason instead. */
export async function runDesktop(files: readonly string[], stateFolder?: string): Promise<string | undefined> {
  if (!hasDisplay()) return 'there is no display';
  const electron = findElectron();
  if (!electron) return "Electron's runtime is not installed";

  const words = isInstalledApp() ? [] : [packageFolder()];
  if (stateFolder !== undefined) words.push(`--state-dir=${resolve(stateFolder)}`);
  words.push(...files.map((file) => resolve(file)));
  // An installed app's own command sets this variable, and so do editors built on Electron in their terminals.
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  const child = spawn(electron, words, { env, stdio: ['ignore', 'inherit', 'pipe'] });

  const started = performance.now();
  let output = '';
  child.stderr.setEncoding('utf8').on('data', (text: string) => {
    output = (output + text).slice(-KEPT_OUTPUT);
    if (process.env.REMORA_DEBUG) process.stderr.write(text);
  });
  child.on('error', (error) => (output = error.message));
  const pass = (signal: NodeJS.Signals): boolean => child.kill(signal);
  process.on('SIGINT', pass).on('SIGTERM', pass);
  const code = await new Promise((done) => child.on('close', done));
  process.off('SIGINT', pass).off('SIGTERM', pass);

  if (code === 0 || child.killed) return undefined;
  const cause = causeOf(output) ?? `it ended with ${child.signalCode ?? `code ${String(code)}`}`;
  if (performance.now() - started < STARTUP_MS) {
    // Chromium's own words suggest a setuid helper, or doing without the sandbox.
    const obstacle = /sandbox/i.test(output) && sandboxObstacle(electron);
    return obstacle ? `${obstacle.text}; "remora doctor" prints the fix` : `Electron failed: ${cause}`;
  }
  throw new UserError(`The desktop app stopped: ${cause}. "remora --web 0" serves the same pages to a browser.`);
}
