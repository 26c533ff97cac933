import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { type App, startApp } from '../support/app.ts';
import { Network } from '../support/network.ts';
import { REMORA, scratchFolder } from '../support/tools.ts';
import { OFFICE_FRAMES } from './files.ts';
import { warm } from './timing.ts';
import { officeCapture } from './traffic.ts';

const LINK = 'eth0';
const [PROBE, PEER] = ['10.9.0.1', '10.9.0.2'];
const SENDER = 'test/bench/sender.js';
const STEP_SECONDS = 2;
/** Remora's buffers could hide a whole step, so what it has not counted this long afterwards is taken as lost. */
const SETTLE_MS = 300;
const STRAY_FRAMES = 10;

/** Resolves to the rate that was reached. */
type Send = (rate: number) => Promise<number>;
/** Captures while the traffic comes, and gives the frames that the kernel dropped for it. */
type Capture = (traffic: () => Promise<unknown>) => Promise<number>;

export interface Onset {
  /** The highest rate without loss, or 0. */
  readonly clean: number;
  /** The next one, unless the sender could go no faster. */
  readonly lossy?: number;
}

function workloadsOn({ probe, peer }: Network): Record<'frames' | 'stream', { rates: number[]; send: Send }> {
  const words = (kind: string, address: string, rate = 0) => [SENDER, kind, address, `${rate}`, `${STEP_SECONDS}`];
  return {
    frames: {
      rates: [20e3, 0.25e6, 0.5e6, 0.75e6, 1e6, 1.5e6, 2e6, 3e6],
      async send(rate) {
        // As on a mirror port, the frames are for another MAC address, so the probe's kernel does not answer.
        peer.ip(`neighbour replace ${PROBE} lladdr 02:00:00:00:00:01 dev ${LINK}`);
        const reached = Number(await peer.run(process.execPath, ...words('frames', PROBE, rate)));
        peer.ip(`neighbour delete ${PROBE} dev ${LINK}`);
        return reached;
      },
    },
    stream: {
      rates: [0.1e9, 0.5e9, 1e9, 2e9, 3e9, 4e9, 6e9, 8e9],
      async send(rate) {
        const sender = peer.spawn(process.execPath, words('stream', PEER, rate));
        await once(sender.stderr!, 'data');
        const [reached] = await Promise.all([
          text(sender.stdout!),
          probe.run(process.execPath, ...words('take', PEER)),
        ]);
        return Number(reached);
      },
    },
  };
}

function peersOn({ probe }: Network): Record<'tcpdump' | 'darkstat', Capture> {
  const capture =
    (program: string, words: string[], ready: RegExp): Capture =>
    async (traffic) => {
      const cwd = scratchFolder();
      const child = probe.spawn(program, ['-i', LINK, ...words], { cwd });
      const closed = once(child, 'close');
      let said = '';
      child.stderr!.on('data', (chunk) => (said += chunk));
      while (!ready.test(said) && child.exitCode === null) await sleep(10);
      await traffic();
      child.kill('SIGINT');
      await closed;
      rmSync(cwd, { recursive: true });
      const drops = /(\d+) packets? dropped/.exec(said);
      if (!drops) throw new Error(`${program} gave no count of drops: ${said}`);
      return Number(drops[1]);
    };
  return {
    tcpdump: capture('tcpdump', ['-Z', 'root', '-w', 'peer.pcap'], /listening on/),
    darkstat: capture('darkstat', ['--no-daemon', '--no-dns', '--verbose', '-b', '127.0.0.1'], /entering main loop/),
  };
}

/** With the history on, and the last 64 MB kept in memory, as in the app. */
async function withRemora<T>({ probe }: Network, use: (capture: Capture, app: App) => Promise<T>): Promise<T> {
  const command = probe.command(process.execPath, [REMORA]).flat();
  const app = await startApp(['probe', '--interface', LINK, '--history'], { command });
  try {
    await probe.forward(Number(new URL(app.url).port));
    const drops = async () => (await app.call('sessions.interfaces', {})).find(({ name }) => name === LINK)!.drops;
    const counted = async () => (await app.call('sessions.list', {}))[0].frames;
    return await use(async (traffic) => {
      const before = await drops();
      await traffic();
      await sleep(SETTLE_MS);
      const inTime = await counted();
      let all = inTime;
      for (let last = -1; last !== all; all = await sleep(SETTLE_MS).then(counted)) last = all;
      // The hosts' own ARP may still come.
      return (await drops()) - before + (all - inTime > STRAY_FRAMES ? all - inTime : 0);
    }, app);
  } finally {
    await app.stop();
  }
}

/** Has a file counted, indexed and filtered as on the Packets page, over and over. */
async function readUntil({ call }: App, path: string, done: AbortSignal): Promise<void> {
  while (!done.aborted) {
    const session = await call('sessions.openFile', { path, remember: false });
    while (!done.aborted && (await call('packets.rows', { session, filter: 'dns', count: 150 })).progress < 1)
      await sleep(20);
    await call('sessions.close', { session });
  }
}

async function onsetOf(capture: Capture, { rates, send }: { rates: number[]; send: Send }): Promise<Onset> {
  let clean = 0;
  for (const rate of rates) {
    let reached = 0;
    if ((await capture(async () => (reached = await send(rate)))) > 0) return { clean, lossy: reached };
    if (reached < 0.9 * rate) return { clean: Math.max(clean, reached) };
    clean = rate;
  }
  return { clean };
}

/**
 * Raises the rate of 64-octet frames, and of one TCP stream with veth's offloads, until each program loses a frame.
 * They take turns, since the sender needs a core of its own. Takes root on Linux, and a build.
 */
export async function measureLoss() {
  const file = warm(await officeCapture(OFFICE_FRAMES / 10));
  const net = new Network();
  try {
    net.addLink(LINK, { addresses: [`${PROBE}/24`, `${PEER}/24`] });
    net.peer.runSync('ethtool', '-K', LINK, 'tx-udp-segmentation', 'off');
    const { frames, stream } = workloadsOn(net);
    const onsets = async (capture: Capture) => ({
      frames: await onsetOf(capture, frames),
      stream: await onsetOf(capture, stream),
    });
    const { tcpdump, darkstat } = peersOn(net);
    const peers = { tcpdump: await onsets(tcpdump), darkstat: await onsets(darkstat) };
    return await withRemora(net, async (capture, app) => {
      // The `recording` benchmark has the first seconds of a probe.
      for (const { rates, send } of [frames, stream]) await capture(() => send(rates[1]));
      const remora = await onsets(capture);
      const whileReading = async ({ send }: typeof frames, { clean }: Onset) => {
        const sent = new AbortController();
        let rate = 0;
        const [lost] = await Promise.all([
          capture(async () => (rate = await send(clean / 2))).finally(() => sent.abort()),
          readUntil(app, file, sent.signal),
        ]);
        return { rate, lost };
      };
      const reading = {
        frames: await whileReading(frames, remora.frames),
        stream: await whileReading(stream, remora.stream),
      };
      return { onsets: { ...peers, Remora: remora }, reading };
    });
  } finally {
    net.close();
  }
}
