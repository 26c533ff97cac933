import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { host, udpFrame } from '../support/frames.ts';
import { startLiveProbe } from '../support/live-probe.ts';
import { type Namespace, Network } from '../support/network.ts';
import { scratchFolder } from '../support/tools.ts';

const LINK = 'eth0';
const FLOWS = 1000;
const HEADERS = 42;
/** For both to take their last frames from the kernel. */
const SETTLE_MS = 3000;
/** After tcpreplay's top speed, in frames a second. */
const LOWER_RATES = [400e3, 300e3, 200e3, 150e3, 100e3, 50e3];

/** Starts to record in the folder, and gives what stops it. That tells how many frames it has counted, if it counts. */
type Recorder = (namespace: Namespace, folder: string) => Promise<() => Promise<number | void>>;

/** It also counts, and keeps its 64 MB in memory. */
const remora: Recorder = async (namespace, folder) => {
  const probe = await startLiveProbe(namespace, ['--interface', LINK, '--record', folder, '--web', '0']);
  return async () => {
    const counted = await probe.settledCount(`etherStatsPkts.${await probe.ifIndex(LINK)}`);
    await probe.stop();
    return counted;
  };
};

const dumpcap: Recorder = async (namespace, folder) => {
  const ring = ['-b', 'filesize:64000', '-b', 'files:32', '-w', join(folder, 'ring.pcapng')];
  const child = namespace.spawn('dumpcap', ['-q', '-i', LINK, ...ring], { stdio: 'ignore' });
  const closed = once(child, 'close');
  while (readdirSync(folder).length === 0 && child.exitCode === null) await sleep(100);
  return async () => void (await (child.kill('SIGINT'), closed));
};

/** As Wireshark's reader counts them. */
function framesIn(folder: string): number {
  const files = readdirSync(folder).flatMap((name) => (name.endsWith('.pcapng') ? join(folder, name) : []));
  const lines = execFileSync('capinfos', ['-TrcM', ...files], { encoding: 'utf8' });
  return Array.from(lines.matchAll(/\t(\d+)$/gm)).reduce((sum, [, frames]) => sum + Number(frames), 0);
}

/** Sends over a veth link that the recorders have just been started on, and gives what each has lost. */
async function record(recorders: Recorder[], traffic: Uint8Array[], frames: number, perSecond: number) {
  const net = new Network(LINK);
  const folders = recorders.map(() => scratchFolder());
  try {
    const stops = [];
    for (const [i, start] of recorders.entries()) stops.push(await start(net.probe, folders[i]));
    const summary = await net.peer.send(LINK, traffic, { loops: Math.ceil(frames / FLOWS), perSecond });
    await sleep(SETTLE_MS);
    const [counted] = await Promise.all(stops.map((stop) => stop()));
    const sent = Number(/Successful packets:\s+(\d+)/.exec(summary)![1]);
    const lost = folders.map((folder) => sent - framesIn(folder));
    return { rate: Number(/([\d.]+) pps/.exec(summary)![1]), lost, uncounted: sent - (counted ?? 0) };
  } finally {
    net.close();
    for (const folder of folders) rmSync(folder, { recursive: true });
  }
}

/**
 * `remora probe --record` and `dumpcap -b`, each with files of 64 MB and room for all of them: side by side at
 * tcpreplay's top speed, and then each alone, at the highest rate at which dumpcap loses nothing. Takes root on Linux,
 * and a build.
 */
export async function measureRecording(frames: number, frameLength: number) {
  const traffic = Array.from({ length: FLOWS }, (_, i) =>
    udpFrame(
      { from: host(1 + (i % 250), 40_000 + i), to: host(1000 + (i % 7), 5001) },
      Buffer.alloc(frameLength - HEADERS),
    ),
  );
  const together = await record([remora, dumpcap], traffic, frames, Infinity);
  let reached = Infinity;
  for (const rate of [Infinity, ...LOWER_RATES]) {
    if (rate > reached) continue;
    const theirs = await record([dumpcap], traffic, frames, rate);
    reached = theirs.rate;
    if (theirs.lost[0] > 0 && rate !== LOWER_RATES.at(-1)) continue;
    const ours = await record([remora], traffic, frames, Math.round(reached));
    return { together, alone: { ...ours, lost: [...ours.lost, ...theirs.lost] } };
  }
  throw new Error('tcpreplay is too slow here for a comparison.');
}
