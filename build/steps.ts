import { spawn, type ChildProcess } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';

export interface Step {
  readonly name: string;
  readonly command: readonly string[];
  readonly cwd?: string;
  readonly env?: Readonly<Record<string, string>>;
  /** Where the command lists its failures. Without it, the end of its held-back output stands for them. */
  readonly failuresFile?: string;
}

export interface Outcome {
  readonly name: string;
  readonly passed: boolean;
  readonly seconds: number;
  /** A few lines on what failed. */
  readonly causes: readonly string[];
}

const MAX_CAUSES = 8;

const running = new Set<ChildProcess>();
let interrupted = false;

/** A signal goes on to the running steps, and no further step starts. */
function interrupt(signal: NodeJS.Signals): void {
  interrupted = true;
  for (const child of running) child.kill(signal);
}

/** With `live`, output shows as it comes. Otherwise it shows at the end, so that steps side by side don't mix. */
export function runStep({ name, command, cwd, env, failuresFile }: Step, live = true): Promise<Outcome> {
  if (interrupted) process.exit(1);
  if (running.size === 0) process.on('SIGINT', interrupt).on('SIGTERM', interrupt);
  if (failuresFile) rmSync(failuresFile, { force: true });
  const started = performance.now();
  const output: (Buffer | string)[] = [];
  const PATH = [resolve('node_modules/.bin'), process.env.PATH].join(delimiter);
  const child = spawn(command[0], command.slice(1), {
    cwd,
    stdio: live ? 'inherit' : ['ignore', 'pipe', 'pipe'],
    env: { ...process.env, PATH, ...env },
  });
  running.add(child);
  for (const stream of [child.stdout, child.stderr]) stream?.on('data', (chunk: Buffer) => output.push(chunk));
  child.on('error', (error) => output.push(`${error.message}\n`));
  return new Promise((done) => {
    child.on('close', (code) => {
      running.delete(child);
      if (running.size === 0) process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
      if (output.length > 0) process.stdout.write(`\n── ${name}\n`);
      for (const chunk of output) process.stdout.write(chunk);
      const passed = code === 0;
      const said = failuresFile && existsSync(failuresFile) ? readFileSync(failuresFile, 'utf8') : output.join('');
      const causes = passed ? [] : (said.match(/^.*\S/gm) ?? []).slice(-MAX_CAUSES);
      done({ name, passed, seconds: (performance.now() - started) / 1000, causes });
    });
  });
}

/** Runs every step, two at a time, whether or not an earlier one failed. */
export async function runSideBySide(steps: readonly Step[]): Promise<Outcome[]> {
  const waiting = [...steps];
  const outcomes: Outcome[] = [];
  async function lane(): Promise<void> {
    for (let step = waiting.shift(); step; step = waiting.shift()) outcomes.push(await runStep(step, false));
  }
  await Promise.all([lane(), lane()]);
  return outcomes;
}

export function printSummary(outcomes: readonly Outcome[]): void {
  console.log();
  for (const { name, passed, seconds, causes } of outcomes) {
    console.log(`${passed ? 'ok    ' : 'FAILED'} ${name.padEnd(28)} ${seconds.toFixed(0).padStart(4)} s`);
    for (const cause of causes) console.log(`         ${cause}`);
  }
}
