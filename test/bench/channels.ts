import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startApp } from '../support/app.ts';
import { REMORA } from '../support/tools.ts';
import { warm } from './timing.ts';

const EQUATIONS = [
  'not port 22',
  'tcp port 443',
  'dns',
  'host 10.20.0.15',
  'net 10.20.0.0/16 and udp',
  'host 10.20.0.11 and tcp port 445',
  'tcp[13] & 2 != 0',
  'vlan 30',
  'broadcast or arp',
  'frame.len > 1000',
];

/** Saves the ten channels, with a wrapping buffer of 16 MB on one of them, as the window would. */
async function saveChannels(stateDir: string, buffered: string): Promise<void> {
  const { call, stop } = await startApp(['probe', '--read', '-', '--state-dir', stateDir]);
  try {
    const [{ id: session }] = await call('sessions.list', {});
    for (const equation of EQUATIONS) {
      const { buffer } = await call('captures.start', { session, source: 1, equation });
      if (equation === buffered) continue;
      await call('tables.status', { session, table: 'bufferControlTable', index: String(buffer), change: 'delete' });
    }
  } finally {
    await stop();
  }
}

/** From the start of `remora probe` to the end of its file. */
async function secondsToRead(capture: string, stateDir: string): Promise<number> {
  const started = performance.now();
  const probe = spawn(process.execPath, [REMORA, 'probe', '--read', capture, '--state-dir', stateDir]);
  const closed = once(probe, 'close');
  let output = '';
  let seconds: number | undefined;
  probe.stderr.on('data', (chunk) => (output += chunk));
  probe.stdout.on('data', (chunk) => {
    if (!(output += chunk).includes('end frames=')) return;
    seconds ??= (performance.now() - started) / 1000;
    probe.kill();
  });
  await closed;
  if (seconds === undefined) throw new Error(`the probe did not finish: ${output}`);
  return seconds;
}

export interface ChannelTimes {
  /** Seconds without channels. */
  plain: number;
  /** With ten channels, and a wrapping buffer that takes all of nearly every frame: `not port 22`. */
  bufferingAll: number;
  /** With the same channels, and the wrapping buffer on `dns`. */
  bufferingSome: number;
}

/** The best of several rounds, in each of which the three set-ups take turns. */
export async function benchChannels(capture: string, rounds = 3): Promise<ChannelTimes> {
  const folder = mkdtempSync(join(tmpdir(), 'remora-bench-'));
  const best: ChannelTimes = { plain: Infinity, bufferingAll: Infinity, bufferingSome: Infinity };
  try {
    await saveChannels(join(folder, 'bufferingAll'), 'not port 22');
    await saveChannels(join(folder, 'bufferingSome'), 'dns');
    for (let round = 0; round < rounds; round++) {
      for (const name of Object.keys(best) as (keyof ChannelTimes)[]) {
        best[name] = Math.min(best[name], await secondsToRead(warm(capture), join(folder, name)));
      }
    }
    return best;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
