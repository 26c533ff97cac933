import { spawn, type ChildProcess } from 'node:child_process';
import { delimiter, resolve } from 'node:path';

export interface Step {
  readonly name: string;
  readonly command: readonly string[];
  readonly cwd?: string;
  readonly env?: Readonly<Record<string, string>>;
}

export interface Outcome {
  readonly name: string;
  readonly passed: boolean;
  readonly seconds: number;
}

const running = new Set<ChildProcess>();
let interrupted = false;

/** A signal goes on to the running steps, and no further step starts. */
function interrupt(signal: NodeJS.Signals): void {
  interrupted = true;
  for (const child of running) child.kill(signal);
}

/** With `live`, output shows as it comes. Otherwise it shows at the end, so that steps side by side don't mix. */
export function runStep({ name, command, cwd, env }: Step, live = true): Promise<Outcome> {
  if (interrupted) process.exit(1);
  if (running.size === 0) process.on('SIGINT', interrupt).on('SIGTERM', interrupt);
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
      done({ name, passed: code === 0, seconds: (performance.now() - started) / 1000 });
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
  for (const { name, passed, seconds } of outcomes) {
    console.log(`${passed ? 'ok    ' : 'FAILED'} ${name.padEnd(28)} ${seconds.toFixed(0).padStart(4)} s`);
  }
}
