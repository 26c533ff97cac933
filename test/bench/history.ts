import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { keptUsage } from '../../core/api/features/connections/in-history.ts';
import { conditionsOf } from '../../core/api/features/connections/narrowing.ts';
import { connectionCondition } from '../../core/equation/connections.ts';
import { HistoryProcess } from '../../core/history/process/client.ts';
import { listFiles } from '../../core/history/store/files.ts';
import { DEFAULT_LIMITS, eraseHistory, sizeOf, usageOf } from '../../core/history/store/upkeep.ts';
import { SUMMARIES } from '../../core/history/tables.ts';
import { HOUR, MINUTE, type Range } from '../../core/history/time.ts';
import { scratchFolder } from '../support/tools.ts';
import { END, FIRST_DAY, generatedMonth } from './month.ts';
import { median } from './timing.ts';

/** What the Traffic page asks for: the chart and one list. The Overview has three lists. */
async function pages(child: HistoryProcess): Promise<Record<string, (range: Range) => Promise<unknown>>> {
  function page(by, { sort = 'octets', search = '', equation = '', ...narrowing } = {}) {
    const of = [...conditionsOf(narrowing), ...(equation ? [connectionCondition(equation)] : [])];
    const wish = { sort, descending: true, search };
    return (range) => {
      const usage = keptUsage(child, range, of.length > 0 ? { kind: 'all', of } : undefined);
      return Promise.all([usage.curve(), by ? usage.groups(by, wish) : usage.connections(wish)]);
    };
  }
  const { rows: sites } = await child.ask('groups', { by: ['site'], top: 300 });
  return {
    sites: page('site'),
    hosts: page('host'),
    connections: page(null),
    conversations: page('conversation'),
    Overview: (range) => Promise.all(['site', 'program', 'host'].map((by) => page(by)(range))),
    'sites by connections': page('site', { sort: 'connections' }),
    'conversations by octets sent': page('conversation', { sort: 'sent' }),
    'connections by start': page(null, { sort: 'start' }),
    'connections by octets sent': page(null, { sort: 'sent' }),
    'a search of sites': page('site', { search: 'abc' }),
    'a search of connections': page(null, { search: 'abc' }),
    "a program's sites": page('site', { program: 'firefox' }),
    "a program's conversations": page('conversation', { program: 'firefox' }),
    "the busiest host's connections": page(null, { host: '10.1.0.0' }),
    "a quiet host's connections": page(null, { host: '10.1.0.150' }),
    "a quiet host's sites": page('site', { host: '10.1.0.150' }),
    "the busiest site's connections": page(null, { site: sites[0].site }),
    "a quiet site's connections": page(null, { site: sites.at(-1).site }),
    ...Object.fromEntries(
      ['tcp.port == 80', 'net 10.1.0.128/26', 'site contains "abc"'].map((equation) => [
        equation,
        page(null, { equation }),
      ]),
    ),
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
    for (const [name, page] of Object.entries(await pages(child))) {
      const [hours, months] = [[], []];
      for (let i = 0; i < 7; i++) {
        const from = FIRST_DAY + (17 + i * 101) * HOUR + ++asked * MINUTE;
        hours.push(await secondsOf(() => page({ from, to: from + HOUR })));
      }
      for (let i = 0; i < 3; i++)
        months.push(await secondsOf(() => page({ from: FIRST_DAY + ++asked * MINUTE, to: END })));
      times[name] = { hour: median(hours), month: median(months) };
    }
    const peak = /VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))![1];
    return {
      times,
      startSeconds,
      mergeSeconds,
      sliceBytes: sizeOf(['connections', ...SUMMARIES].flatMap((table) => listFiles(folder, table))) / slices,
      diskMegabytes: usageOf(folder).bytes / 1e6,
      peakMegabytes: (Number(peak) * 1024) / 1e6,
    };
  } finally {
    await child.stop();
    eraseHistory(folder);
  }
}
