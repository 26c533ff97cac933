import { readFile } from 'node:fs/promises';
import type { Writable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { startApp, type App } from '../support/app.ts';
import { numeric, snmpTools } from '../support/snmp.ts';
import { floodCapture } from './traffic.ts';

/** More addresses than the tables hold, so that each has been evicted before the loop brings it again. */
const FLOOD_FRAMES = 300_000;
const PCAP_HEADER = 24;
const PAUSE_MS = 100;

export interface Timing {
  readonly medianMs: number;
  readonly worstMs: number;
}

export interface WindowFigures {
  readonly floodFramesPerSecond: number;
  /** By what the user asked for. */
  readonly calls: Record<string, Timing>;
  /** The longest that a small request had to wait behind any of those. */
  readonly longestWaitMs: number;
}

/** Writes the capture's frames over and over, as fast as they are read. */
async function flood(input: Writable, capture: Buffer, signal: AbortSignal): Promise<void> {
  for (let start = 0; !signal.aborted; start = PCAP_HEADER) {
    await new Promise((resolve) => input.write(capture.subarray(start), resolve));
  }
}

/** What the pages ask for, in the sizes that they use, and what a manager does. */
function requests({ call, snmp }: App, session: string): Record<string, () => Promise<unknown>> {
  const scope = { session, source: 1, layer: 'ip' } as const;
  const query = { sort: 'octets', descending: true, limit: 200 };
  const hosts = (more = {}) => call('traffic.hosts', { ...scope, query: { ...query, ...more } });
  const conversations = (more = {}) => call('traffic.conversations', { ...scope, query: { ...query, ...more } });
  const table = (more = {}) => call('tables.rows', { session, table: 'nlHostTable', query: { limit: 200, ...more } });
  const manager = snmpTools(snmp!, ['-v2c', '-c', 'reader']);
  const bulk = async (column: string) => {
    const { code, stderr } = await manager.tool('snmpbulkget', ['-Cr25'], numeric(column));
    if (code !== 0) throw new Error(stderr);
  };
  return {
    'snmpget of a counter': () => manager.get('etherStatsPkts.1'),
    'snmpbulkget of nlHostTable': () => bulk('nlHostInPkts'),
    'snmpbulkget of alMatrixSDTable': () => bulk('alMatrixSDPkts'),
    'snmpbulkget of hostTimeTable': () => bulk('hostTimeInPkts'),
    'Overview totals and chart': () => Promise.all([call('traffic.overview', scope), call('traffic.timeline', scope)]),
    Protocols: () => call('traffic.protocols', { ...scope, wildcard: true, unseen: false }),
    Hosts: () => hosts(),
    'Hosts, middle page by address': () => hosts({ sort: 'address', offset: 50_000 }),
    'Hosts, search': () => hosts({ search: '10.1' }),
    Conversations: () => conversations(),
    'Conversations, search': () => conversations({ search: '10.1' }),
    'Heat map': () => call('traffic.heatMap', { ...scope, size: 40 }),
    'MIB table': () => table(),
    'MIB table, middle page': () => table({ offset: 50_000 }),
    'MIB table, sorted': () => table({ sort: 'nlHostInOctets' }),
    'MIB table, search': () => table({ search: '10.1' }),
  };
}

async function timeEach(all: ReturnType<typeof requests>, rounds: number): Promise<Record<string, Timing>> {
  const timings: Record<string, Timing> = {};
  for (const [label, request] of Object.entries(all)) {
    const times: number[] = [];
    while (times.length < rounds) {
      const started = performance.now();
      await request();
      times.push(Math.round(performance.now() - started));
      await sleep(PAUSE_MS);
    }
    times.sort((a, b) => a - b);
    timings[label] = { medianMs: times[rounds >> 1], worstMs: times[rounds - 1] };
  }
  return timings;
}

async function longestWait(request: () => Promise<unknown>, signal: AbortSignal): Promise<number> {
  let longest = 0;
  for (; !signal.aborted; await sleep(PAUSE_MS)) {
    const started = performance.now();
    await request();
    longest = Math.max(longest, performance.now() - started);
  }
  return longest;
}

/** Times the pages' requests, over their WebSocket, while random addresses keep the built probe fully busy. */
export async function measureWindow(rounds = 9): Promise<WindowFigures> {
  const capture = await readFile(await floodCapture(FLOOD_FRAMES));
  const app = await startApp(['probe', '--read', '-', '--snmp', '127.0.0.1:0', '--community', 'reader']);
  const input = app.process.stdin!;
  const session = async () => (await app.call('sessions.list', {}))[0];
  try {
    const stop = new AbortController();
    const flooding = flood(input, capture, stop.signal);
    while ((await session()).frames < FLOOD_FRAMES) await sleep(PAUSE_MS);
    const [{ id, frames }, started] = [await session(), performance.now()];
    const all = requests(app, id);
    const waits = longestWait(session, stop.signal);
    const calls = await timeEach(all, rounds);
    const floodFramesPerSecond = (((await session()).frames - frames) * 1000) / (performance.now() - started);
    stop.abort();
    await flooding;
    return { floodFramesPerSecond, calls, longestWaitMs: await waits };
  } finally {
    input.destroy();
    await app.stop();
  }
}
