import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { REMORA, scratchFolder } from '../support/tools.ts';
import { type Run, timeInTurns } from './timing.ts';

/** With the most of tshark's time that each may take. */
export const FILTERS = [
  { equation: 'tcp.port == 22', atMost: 0.1 },
  { equation: 'dns.qry.name contains "mail"', atMost: 0.2 },
  { equation: 'tcp.analysis.flags', atMost: 0.2 },
  { equation: 'frame contains "password"', atMost: 0.2 },
];

const framesIn = (path: string): number =>
  Number(execFileSync('capinfos', ['-TrcM', path], { encoding: 'utf8' }).split('\t')[1]);

/** `remora extract` and `tshark -Y`, each writing what it picks. They must pick about as many frames. */
export function measureFilters(capture: string): Record<'remora' | 'tshark', Run>[] {
  const folder = scratchFolder();
  const [ours, theirs] = ['ours.pcapng', 'theirs.pcapng'].map((name) => join(folder, name));
  try {
    return FILTERS.map(({ equation }) => {
      const remora = [process.execPath, REMORA, 'extract', capture, '--equation', equation, '--write', ours];
      const runs = timeInTurns({ remora, tshark: ['tshark', '-n', '-r', capture, '-Y', equation, '-w', theirs] }, 1);
      const [picked, expected] = [ours, theirs].map(framesIn);
      if (expected === 0 || Math.abs(picked - expected) > expected / 50) {
        throw new Error(`${equation} picked ${picked} frames, and tshark ${expected}`);
      }
      return runs;
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
