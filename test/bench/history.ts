import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { columnIs } from '../../core/analysis/connections/condition.ts';
import { HistoryProcess } from '../../core/history/process/client.ts';
import { listFiles } from '../../core/history/store/files.ts';
import { DEFAULT_LIMITS, eraseHistory, sizeOf, usageOf } from '../../core/history/store/upkeep.ts';
import { HOUR, MINUTE, type Range } from '../../core/history/time.ts';
import { scratchFolder } from '../support/tools.ts';
import { END, FIRST_DAY, generatedMonth } from './month.ts';
import { median } from './timing.ts';

/** What the Traffic page asks for: the chart and one list. The Overview has three lists. */
function pages(child: HistoryProcess): Record<string, (range: Range) => Promise<unknown>> {
  const grouped = (by, where?) => (range) =>
    Promise.all([
      where ? child.ask('series', { range, where, points: 300 }) : child.ask('curve', { range, points: 300 }),
      by ? child.ask('groups', { range, where, by, top: 1000 }) : child.ask('connections', { range, where, top: 1000 }),
    ]);
  return {
    sites: grouped(['site']),
    hosts: grouped(['host']),
    "one program's sites": grouped(['site'], columnIs('program', 'firefox')),
    connections: grouped(undefined),
    conversations: grouped(['client', 'server']),
    Overview: (range) => Promise.all(['site', 'program', 'host'].map((by) => grouped([by])(range))),
  };
}

async function secondsOf(work: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

export async function measureHistory(slices: number) {
  const folder = join(scratchFolder(), 'history');
  cpSync(await generatedMonth(slices), folder, { recursive: true });
  const child = new HistoryProcess(folder, console.warn);
  try {
    const startSeconds = await secondsOf(() => child.ask('extent'));
    const mergeSeconds = await secondsOf(() => child.send({ kind: 'tidy', limits: DEFAULT_LIMITS, now: END }));
    const times: Record<string, { hour: number; month: number }> = {};
    // No range comes twice, since answers are kept.
    let asked = 0;
    for (const [name, page] of Object.entries(pages(child))) {
      const [hours, months] = [[], []];
      for (let i = 0; i < 7; i++) {
        const from = FIRST_DAY + (17 + i * 101) * HOUR + ++asked * MINUTE;
        hours.push(await secondsOf(() => page({ from, to: from + HOUR })));
      }
      for (let i = 0; i < 3; i++)
        months.push(await secondsOf(() => page({ from: FIRST_DAY, to: END + ++asked * MINUTE })));
      times[name] = { hour: median(hours), month: median(months) };
    }
    const peak = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))![1];
    return {
      times,
      startSeconds,
      mergeSeconds,
      sliceBytes: sizeOf([...listFiles(folder, 'connections'), ...listFiles(folder, 'totals')]) / slices,
      diskMegabytes: usageOf(folder).bytes / 1e6,
      peakMegabytes: (Number(peak) * 1024) / 1e6,
    };
  } finally {
    await child.stop();
    eraseHistory(folder);
  }
}
