import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { host, udpFrame } from '../support/frames.ts';
import { startLiveProbe } from '../support/live-probe.ts';
import { Network } from '../support/network.ts';
import { scratchFolder } from '../support/tools.ts';

const LINK = 'eth0';
const FLOWS = 1000;
const HEADERS = 42;
/** For both to take their last frames from the kernel. */
const SETTLE_MS = 3000;

export interface RecordingFigures {
  readonly sent: number;
  readonly framesPerSecond: number;
  readonly remoraLost: number;
  readonly dumpcapLost: number;
}

/** As Wireshark's reader counts them. */
function framesIn(folder: string): number {
  const files = readdirSync(folder).flatMap((name) => (name.endsWith('.pcapng') ? join(folder, name) : []));
  const lines = execFileSync('capinfos', ['-TrcM', ...files], { encoding: 'utf8' });
  return Array.from(lines.matchAll(/\t(\d+)$/gm)).reduce((sum, [, frames]) => sum + Number(frames), 0);
}

/**
 * `remora probe --record` and `dumpcap -b` on one veth link at tcpreplay's top speed, each with files of 64 MB and room
 * for all of them. Remora also counts, and keeps its 64 MB in memory. Takes root on Linux, and a build.
 */
export async function measureRecording(frames: number, frameLength: number): Promise<RecordingFigures> {
  const net = new Network(LINK);
  const [ours, theirs] = [scratchFolder(), scratchFolder()];
  try {
    const probe = await startLiveProbe(net.probe, ['--interface', LINK, '--record', ours, '--web', '0']);
    const ring = ['-b', 'filesize:64000', '-b', 'files:32', '-w', join(theirs, 'ring.pcapng')];
    const dumpcap = net.probe.spawn('dumpcap', ['-q', '-i', LINK, ...ring], { stdio: 'ignore' });
    const closed = once(dumpcap, 'close');
    while (readdirSync(theirs).length === 0 && dumpcap.exitCode === null) await sleep(100);

    const traffic = Array.from({ length: FLOWS }, (_, i) =>
      udpFrame(
        { from: host(1 + (i % 250), 40_000 + i), to: host(1000 + (i % 7), 5001) },
        Buffer.alloc(frameLength - HEADERS),
      ),
    );
    const summary = await net.peer.send(LINK, traffic, { loops: Math.ceil(frames / FLOWS), perSecond: Infinity });
    await sleep(SETTLE_MS);
    dumpcap.kill('SIGINT');
    await Promise.all([closed, probe.stop()]);
    const sent = Number(/Successful packets:\s+(\d+)/.exec(summary)![1]);
    return {
      sent,
      framesPerSecond: Math.round(Number(/([\d.]+) pps/.exec(summary)![1])),
      remoraLost: sent - framesIn(ours),
      dumpcapLost: sent - framesIn(theirs),
    };
  } finally {
    net.close();
    for (const folder of [ours, theirs]) rmSync(folder, { recursive: true });
  }
}
