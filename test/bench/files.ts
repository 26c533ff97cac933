import { execFileSync } from 'node:child_process';
import { REMORA } from '../support/tools.ts';
import { type Run, timeInTurns } from './timing.ts';
import { floodCapture, longCapture, officeCapture } from './traffic.ts';

export const OFFICE_FRAMES = 6_000_000;
const LONG_FRAMES = 3_000_000;
export const FLOOD_FRAMES = 5_000_000;
const ROUNDS = 3;

const report = (path: string): string[] => [process.execPath, REMORA, 'report', path];
const peersOn = (path: string) => ({
  ndpiReader: ['ndpiReader', '-q', '-i', path],
  darkstat: ['darkstat', '--no-dns', '-r', path],
});

function requireCount(path: string, frames: number): void {
  const [node, ...words] = [...report(path), '--table', 'etherStatsTable', '--format', 'json'];
  const [{ etherStatsPkts }] = JSON.parse(execFileSync(node, words, { encoding: 'utf8' })).etherStatsTable;
  if (etherStatsPkts !== frames) throw new Error(`Remora counted ${etherStatsPkts} of ${frames} frames in ${path}`);
}

/** `remora report` and its peers on the office capture, and on the first tenth of it. */
export async function measureFiles(): Promise<Record<'remora' | 'tenth' | 'ndpiReader' | 'darkstat' | 'tshark', Run>> {
  const [whole, tenth] = [await officeCapture(OFFICE_FRAMES), await officeCapture(OFFICE_FRAMES / 10)];
  requireCount(whole, OFFICE_FRAMES);
  const statistics = ['endpoints', 'conv'].flatMap((kind) =>
    ['eth', 'ip', 'ipv6'].flatMap((layer) => ['-z', `${kind},${layer}`]),
  );
  // tshark takes minutes, and so has one turn.
  const { tshark } = timeInTurns(
    { remora: report(whole), tshark: ['tshark', '-q', '-n', '-r', whole, ...statistics] },
    1,
  );
  return { ...timeInTurns({ remora: report(whole), tenth: report(tenth), ...peersOn(whole) }, ROUNDS), tshark };
}

/** The same beside the two fast peers, where a few connections carry all frames. */
export async function measureLong(): Promise<Record<'remora' | 'ndpiReader' | 'darkstat', Run>> {
  const path = await longCapture(LONG_FRAMES);
  requireCount(path, LONG_FRAMES);
  return timeInTurns({ remora: report(path), ...peersOn(path) }, ROUNDS);
}

/** `remora report` on frames whose addresses and ports are all random, and on the usual ones. */
export async function measureFlood(): Promise<Record<'flood' | 'office', Run>> {
  const [flood, office] = [await floodCapture(FLOOD_FRAMES), await officeCapture(OFFICE_FRAMES)];
  requireCount(flood, FLOOD_FRAMES);
  return timeInTurns({ flood: report(flood), office: report(office) }, ROUNDS);
}
