import { readFileSync } from 'node:fs';
import { startApp } from '../support/app.ts';

export interface BrowseFigures {
  readonly frames: number;
  /** From asking to open the file until the first screen of rows has arrived. */
  readonly firstRowsSeconds: number;
  /** From the same moment. The probe counts the file meanwhile, as it does for a user. */
  readonly indexedSeconds: number;
  /** A display filter over the whole file, once it is indexed and counted. */
  readonly filterSeconds: number;
  /** The pass that finds marks and links, after that. */
  readonly analysisSeconds: number;
  /** A filter that makes a pass of its own. */
  readonly statefulFilterSeconds: number;
  /** The longest that another call had to wait while the file was indexed or filtered. */
  readonly slowestAnswerSeconds: number;
  /** Of the whole process. Linux only. */
  readonly peakMegabytes: number;
}

const SCREEN = 150;
const pause = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** Opens a file in the built app and browses it through the calls that the Packets page makes. */
export async function measureBrowsing(path: string, filter = 'dns'): Promise<BrowseFigures> {
  const app = await startApp();
  try {
    await app.call('sessions.list', {});
    let [slowestAnswerSeconds, started] = [0, performance.now()];
    const elapsed = (since = started): number => (performance.now() - since) / 1000;
    const session = await app.call('sessions.openFile', { path });
    const rows = (text = '') => app.call('packets.rows', { session, filter: text, count: SCREEN });
    const isCounting = async (): Promise<boolean> => {
      const asked = performance.now();
      const sessions = await app.call('sessions.list', {});
      slowestAnswerSeconds = Math.max(slowestAnswerSeconds, elapsed(asked));
      return sessions.some(({ id, state }) => id === session && state === 'running');
    };
    const untilDone = async (text?: string): Promise<void> => {
      while ((await Promise.all([rows(text), pause(50).then(isCounting)]))[0].progress < 1) await pause(0);
    };

    for (let page = await rows(); page.rows.length < SCREEN && page.progress < 1;) page = await rows();
    const firstRowsSeconds = elapsed();
    await untilDone();
    const indexedSeconds = elapsed();
    while (await isCounting()) await pause(50);
    started = performance.now();
    await untilDone(filter);
    const filterSeconds = elapsed();
    started = performance.now();
    while ((await rows()).analyzed < 1) await pause(0);
    const analysisSeconds = elapsed();
    started = performance.now();
    await untilDone('tcp.analysis.flags');
    const statefulFilterSeconds = elapsed();

    const peakKilobytes = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${app.process.pid}/status`, 'utf8'))?.[1];
    const peakMegabytes = (Number(peakKilobytes) * 1024) / 1e6;
    return {
      frames: (await rows()).total,
      firstRowsSeconds,
      indexedSeconds,
      filterSeconds,
      analysisSeconds,
      statefulFilterSeconds,
      slowestAnswerSeconds,
      peakMegabytes,
    };
  } finally {
    await app.stop();
  }
}
