import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { WebSocket } from 'ws';
import type { Bridge } from '../../core/api/bridge.ts';
import { ApiClient } from '../../core/api/client.ts';
import { REMORA, scratchFolder } from './tools.ts';

export interface App {
  /** The pages' address. Add `#/hosts` for a page. */
  url: string;
  /** The agent's ADDRESS:PORT, where `--snmp` was given. */
  snmp: string | undefined;
  /** The same calls that the pages make. */
  call: Bridge['call'];
  process: ChildProcess;
  /** All that it has written so far. */
  output: { stdout: string; stderr: string };
  /** Gives the exit code. */
  stop(): Promise<number | null>;
}

export interface AppOptions {
  /** What runs the command; by default the built one of this clone. */
  command?: string[];
  env?: NodeJS.ProcessEnv;
  /** Leaves `--web` out, so that `remora` decides by itself. */
  automatic?: boolean;
}

function connectApi(url: string): ApiClient {
  const client = new ApiClient();
  const socket = new WebSocket(`${url}api`, { origin: new URL(url).origin });
  socket.on('open', () => client.opened((text) => socket.send(text)));
  socket.on('message', (data) => client.received(String(data)));
  socket.on('error', () => client.closed()).on('close', () => client.closed());
  return client;
}

/** Runs `remora [FILE]` or `remora probe …` with its pages on a free port and, unless named, a scratch state folder. */
export async function startApp(words: string[] = [], options: AppOptions = {}): Promise<App> {
  const [command, ...rest] = [...(options.command ?? [process.execPath, REMORA]), ...words];
  if (!options.automatic && !words.includes('--web')) rest.push('--web', '0');
  if (!words.includes('--state-dir')) rest.push('--state-dir', scratchFolder());
  const child = spawn(command, rest, { env: options.env });
  const ended = once(child, 'close');
  const output = { stdout: '', stderr: '' };
  child.stderr.on('data', (chunk) => (output.stderr += chunk));
  const url = await new Promise<string>((resolve, reject) => {
    child.stdout.on('data', (chunk) => {
      const found = /(http:\/\/\S+)\s/.exec((output.stdout += chunk));
      if (found) resolve(found[1]);
    });
    ended.then(() => reject(new Error(`remora ended before it served its pages: ${output.stderr}`)), reject);
  });
  let client: ApiClient | undefined;
  return {
    url,
    snmp: /snmp=udp:\/\/(\S+)/.exec(output.stdout)?.[1],
    call: (name, input) => (client ??= connectApi(url)).call(name, input),
    process: child,
    output,
    async stop() {
      child.kill('SIGTERM');
      await ended;
      return child.exitCode;
    },
  };
}
