import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { chromium } from '@playwright/test';
import { chromiumOptions } from '../support/chromium.ts';
import { host, udpFrame } from '../support/frames.ts';
import { descendantsOf, type LiveProbe, startLiveProbe } from '../support/live-probe.ts';
import { type Namespace, Network } from '../support/network.ts';
import { scratchFolder } from '../support/tools.ts';
import { median } from './timing.ts';

const LINK = 'eth0';
const FLOWS = 1000;
/** Linux reports CPU time in hundredths of a second. */
const CLOCK_TICKS = 100;

export interface LiveFigures {
  readonly sent: number;
  readonly framesPerSecond: number;
  readonly remoraLost: number;
  readonly tcpdumpLost: number;
  /** Of the probe and its processes together, with the dashboard and the walks. */
  readonly cpuSeconds: number;
  /** Varbinds that were walked while the frames came. */
  readonly walked: number;
  /** Shares of one core, for the probe and its processes on a silent link. */
  readonly idleShare: number;
  readonly idleShareWithDashboard: number;
  readonly readySeconds: number;
}

const untilSecond = (second: number) => sleep(60_000 - ((Date.now() - 1000 * second) % 60_000));

function cpuSecondsOf(probe: LiveProbe): number {
  const times = [probe.process.pid, ...descendantsOf(probe.process.pid)].flatMap((pid) =>
    readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 13),
  );
  return times.reduce((sum, ticks) => sum + Number(ticks), 0) / CLOCK_TICKS;
}

async function idleShareOf(probe: LiveProbe, seconds: number): Promise<number> {
  // Start-up leaves compiling and garbage collection behind.
  await sleep(3000);
  const before = cpuSecondsOf(probe);
  await sleep(seconds * 1000);
  return (cpuSecondsOf(probe) - before) / seconds;
}

/** Starts `tcpdump -w`, and returns what stops it and gives the number of frames that it wrote. */
async function startTcpdump(namespace: Namespace): Promise<() => Promise<number>> {
  const tcpdump = namespace.spawn('tcpdump', ['-Z', 'root', '-i', LINK, '-w', join(scratchFolder(), 'peer.pcap')]);
  let messages = '';
  tcpdump.stderr!.on('data', (chunk) => (messages += chunk));
  await once(tcpdump.stderr!, 'data');
  return async () => {
    // It takes its last frames from the kernel after a second.
    await sleep(2000);
    tcpdump.kill('SIGINT');
    await once(tcpdump, 'close');
    return Number(/(\d+) packets? captured/.exec(messages)![1]);
  };
}

async function walkUntil(probe: LiveProbe, done: AbortSignal): Promise<number> {
  let varbinds = 0;
  while (!done.aborted) varbinds += (await probe.walk('hostTable')).split('\n').length;
  return varbinds;
}

/** The median time until `remora probe` captures and answers SNMP. */
async function timeStarts(): Promise<number> {
  const net = new Network(LINK);
  const seconds: number[] = [];
  try {
    while (seconds.length < 7) {
      const began = performance.now();
      const probe = await startLiveProbe(net.probe, ['--interface', LINK]);
      seconds.push((performance.now() - began) / 1000);
      await probe.stop();
    }
    return median(seconds);
  } finally {
    net.close();
  }
}

/**
 * Remora and `tcpdump -w` on one veth link, at tcpreplay's top speed with 64-octet frames, while Chromium shows the
 * Overview and snmpbulkwalk walks the host table over and over. Takes root on Linux, and a build.
 */
export async function measureLive({ frames = 3_000_000, idleSeconds = 60 } = {}): Promise<LiveFigures> {
  const readySeconds = await timeStarts();
  const browser = await chromium.launch(chromiumOptions());
  const net = new Network(LINK);
  try {
    const probe = await startLiveProbe(net.probe, ['--interface', LINK, '--web', '0', '--history']);
    const packets = `etherStatsPkts.${await probe.ifIndex(LINK)}`;
    // The history's process starts at the end of the first minute.
    await untilSecond(1);
    const idleShare = await idleShareOf(probe, idleSeconds);

    await net.probe.forward(Number(new URL(probe.url!).port));
    const page = await browser.newPage();
    await page.goto(`${probe.url}#/overview`);
    await page.getByRole('heading', { name: 'Overview' }).waitFor();
    const idleShareWithDashboard = await idleShareOf(probe, idleSeconds);

    const traffic = Array.from({ length: FLOWS }, (_, i) =>
      udpFrame({ from: host(1 + (i % 250), 40_000 + i), to: host(1000 + (i % 7), 5001) }, Buffer.alloc(18)),
    );
    // So that a minute is written while the frames come.
    await untilSecond(55);
    const stopTcpdump = await startTcpdump(net.probe);
    const sending = new AbortController();
    const cpuBefore = cpuSecondsOf(probe);
    const [summary, walked] = await Promise.all([
      net.peer
        .send(LINK, traffic, { loops: Math.ceil(frames / FLOWS), perSecond: Infinity })
        .finally(() => sending.abort()),
      walkUntil(probe, sending.signal),
    ]);
    const sent = Number(/Successful packets:\s+(\d+)/.exec(summary)![1]);
    return {
      sent,
      framesPerSecond: Math.round(Number(/([\d.]+) pps/.exec(summary)![1])),
      remoraLost: sent - (await probe.settledCount(packets)),
      cpuSeconds: cpuSecondsOf(probe) - cpuBefore,
      tcpdumpLost: sent - (await stopTcpdump()),
      walked,
      idleShare,
      idleShareWithDashboard,
      readySeconds,
    };
  } finally {
    net.close();
    await browser.close();
  }
}
