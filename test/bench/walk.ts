import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { host, pcapBytes, udpFrame } from '../support/frames.ts';
import { numeric, run, type RunningProbe, startProbe } from '../support/snmp.ts';
import { findTool, scratchFolder } from '../support/tools.ts';
import { freeUdpPort } from '../support/trap-receiver.ts';

/** Of the default collection, at time mark 0. */
const COLUMN = numeric('alHostOutPkts.1.0');
/** Two new hosts, each with a row for UDP and one for NTP. */
const ROWS_PER_FRAME = 4;
const MAX_FRAMES = 32_768;
/** One frame each time makes 1,000 new rows a second. */
const GROWTH_INTERVAL_MS = 4;
const PCAP_HEADER = 24;

export interface Walk {
  readonly varbinds: number;
  /** Without the time that snmpbulkwalk takes to start, which would weigh most on the shortest walk. */
  readonly seconds: number;
  readonly varbindsPerSecond: number;
}

export interface ColumnWalks {
  readonly still: Walk;
  /** While frames add 1,000 rows a second all over the column. */
  readonly growing: Walk;
}

export interface WalkFigures {
  readonly large: ColumnWalks;
  /** A tenth of the rows. */
  readonly small: ColumnWalks;
  readonly snmpd: Walk & { readonly table: string };
}

interface Method {
  readonly rounds: number;
  readonly repetitions: number;
}

async function walkOnce(address: string, oid: string, { repetitions }: Method) {
  const words = ['-m', '', '-M', '/dev/null', '-v2c', '-creader', '-r0', '-t20', '-On', `-Cr${repetitions}`];
  const started = performance.now();
  const { code, stdout, stderr } = await run('snmpbulkwalk', [...words, address, oid]);
  const seconds = (performance.now() - started) / 1000;
  if (code !== 0) throw new Error(`the walk of ${oid} failed: ${stderr}`);
  return { seconds, oids: stdout.match(/^\.[\d.]+(?= = )/gm) ?? [] };
}

/** The fastest of several rounds. */
async function timeWalk(address: string, oid: string, method: Method): Promise<Walk> {
  let startUp = Infinity;
  const walks: { seconds: number; varbinds: number }[] = [];
  for (let round = 0; round < method.rounds; round++) {
    startUp = Math.min(startUp, (await walkOnce(address, numeric('sysDescr'), method)).seconds);
    const { seconds, oids } = await walkOnce(address, oid, method);
    walks.push({ seconds, varbinds: oids.length });
  }
  const [best] = walks.sort((a, b) => a.seconds / a.varbinds - b.seconds / b.varbinds);
  const seconds = best.seconds - startUp;
  return { varbinds: best.varbinds, seconds, varbindsPerSecond: Math.round(best.varbinds / seconds) };
}

/** An odd factor scatters the hosts over their 65,536 addresses without a repeat. */
const scattered = (n: number, port: number) => host((n * 40_503) & 0xffff, port);
const frameOf = (i: number) => udpFrame({ from: scattered(2 * i, 40_000), to: scattered(2 * i + 1, 123) }, 'x');

function keepAddingRows(probe: RunningProbe, nextFrame: number): NodeJS.Timeout {
  return setInterval(() => {
    if (nextFrame < MAX_FRAMES) probe.process.stdin.write(pcapBytes([frameOf(nextFrame++)]).subarray(PCAP_HEADER));
  }, GROWTH_INTERVAL_MS);
}

async function walkRemora(rows: number, method: Method): Promise<ColumnWalks> {
  const probe = await startProbe();
  let growth: NodeJS.Timeout | undefined;
  try {
    const frames = rows / ROWS_PER_FRAME;
    await probe.feed(Array.from({ length: frames }, (_, i) => frameOf(i)));
    const still = await timeWalk(probe.address, COLUMN, method);
    if (still.varbinds !== rows) throw new Error(`the column has ${still.varbinds} rows instead of ${rows}`);
    growth = keepAddingRows(probe, frames);
    const growing = await timeWalk(probe.address, COLUMN, method);
    if (growing.varbinds <= rows) throw new Error('the column did not grow');
    return { still, growing };
  } finally {
    clearInterval(growth);
    await probe.stop();
  }
}

/**
 * Without MIB files, a table shows as an OID under which the same rows come again in column after column. This is the
 * entry that has the most instances among those whose first two columns have the same indexes.
 */
function largestTable(oids: readonly string[]): string {
  const all = new Set(oids);
  const sizes = new Map<string, number>();
  for (const oid of oids) {
    const arcs = oid.split('.');
    // An entry is arc 1 of its table, and the column comes next.
    const entry = arcs.findIndex((arc, i) => {
      const column = Number(arcs[i + 1]);
      const isBeside = (step: number) => all.has(arcs.with(i + 1, String(column + step)).join('.'));
      return i > 7 && i + 2 < arcs.length && arc === '1' && (isBeside(1) || isBeside(-1));
    });
    const table = arcs.slice(0, entry).join('.');
    if (entry > 0) sizes.set(table, (sizes.get(table) ?? 0) + 1);
  }
  return [...sizes].sort(([, a], [, b]) => b - a)[0][0];
}

async function walkSnmpd(method: Method): Promise<WalkFigures['snmpd']> {
  const folder = scratchFolder();
  const config = join(folder, 'agent.conf');
  writeFileSync(config, 'rocommunity reader 127.0.0.1\ndontLogTCPWrappersConnects yes\n');
  const address = `127.0.0.1:${await freeUdpPort()}`;
  // Debian's service leaves out the same modules. SMUX would open a port of its own.
  const words = ['-f', '-Lo', '-C', '-c', config, '-m', '', '-I', '-smux,mteTrigger,mteTriggerConf', `udp:${address}`];
  const snmpd = spawn(findTool('snmpd') ?? 'snmpd', words, { env: { ...process.env, SNMP_PERSISTENT_DIR: folder } });
  const closed = once(snmpd, 'close');
  try {
    await new Promise((ready, failed) => {
      snmpd.stdout.on('data', (chunk) => String(chunk).includes('NET-SNMP version') && ready(true));
      closed.then(() => failed(new Error('snmpd did not start')), failed);
    });
    const table = largestTable((await walkOnce(address, '.1', method)).oids);
    return { table, ...(await timeWalk(address, table, method)) };
  } finally {
    snmpd.kill();
    await closed;
  }
}

/**
 * snmpbulkwalk over loopback, with its default of 10 repetitions: on one of Remora's columns at two sizes, and on the
 * largest table of Debian's snmpd. Takes a build.
 */
export async function measureWalks({ rows = 100_000, rounds = 3, repetitions = 10 } = {}): Promise<WalkFigures> {
  const method = { rounds, repetitions };
  return {
    large: await walkRemora(rows, method),
    small: await walkRemora(rows / 10, method),
    snmpd: await walkSnmpd(method),
  };
}
