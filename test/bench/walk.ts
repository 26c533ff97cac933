import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { host, pcapBytes, udpFrame } from '../support/frames.ts';
import { numeric, run, startProbe } from '../support/snmp.ts';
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

export interface Walks {
  readonly large: Walk;
  /** A tenth of the rows. */
  readonly small: Walk;
  readonly snmpd: Walk;
}

const ROUNDS = 7;
/** snmpd's table is small, so a round walks it this often. */
const SNMPD_WALKS = 10;

async function walkOnce(address: string, oid: string) {
  const words = ['-m', '', '-M', '/dev/null', '-v2c', '-creader', '-r0', '-t20', '-On'];
  const started = performance.now();
  const { code, stdout, stderr } = await run('snmpbulkwalk', [...words, address, oid]);
  const seconds = (performance.now() - started) / 1000;
  if (code !== 0) throw new Error(`the walk of ${oid} failed: ${stderr}`);
  return { seconds, oids: stdout.match(/^\.[\d.]+(?= = )/gm) ?? [] };
}

/** The mean of some walks. */
async function timeWalk(address: string, oid: string, walks = 1): Promise<Walk> {
  let [seconds, varbinds] = [0, 0];
  for (let i = 0; i < walks; i++) {
    const [startUp, walk] = [await walkOnce(address, numeric('sysDescr')), await walkOnce(address, oid)];
    seconds += (walk.seconds - startUp.seconds) / walks;
    varbinds = walk.oids.length;
  }
  return { varbinds, seconds, varbindsPerSecond: varbinds / seconds };
}

/** An odd factor scatters the hosts over their 65,536 addresses without a repeat. */
const scattered = (n: number, port: number) => host((n * 40_503) & 0xffff, port);
const frameOf = (i: number) => udpFrame({ from: scattered(2 * i, 40_000), to: scattered(2 * i + 1, 123) }, 'x');

/** A probe whose column has so many rows. */
async function startRemora(rows: number) {
  const probe = await startProbe();
  const frames = Array.from({ length: MAX_FRAMES }, (_, i) => frameOf(i));
  await probe.feed(frames.splice(0, rows / ROWS_PER_FRAME));
  const records = frames.map((frame) => pcapBytes([frame]).subarray(PCAP_HEADER)).reverse();
  return {
    stop: probe.stop,
    async walk(grows: boolean): Promise<Walk> {
      const growth = grows
        ? setInterval(() => probe.process.stdin.write(records.pop() ?? ''), GROWTH_INTERVAL_MS)
        : undefined;
      const walk = await timeWalk(probe.address, COLUMN).finally(() => clearInterval(growth));
      if (records.length === 0 || walk.varbinds > rows !== grows)
        throw new Error(`a column of ${rows} rows gave ${walk.varbinds}`);
      return walk;
    },
  };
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

async function startSnmpd() {
  const folder = scratchFolder();
  const config = join(folder, 'agent.conf');
  writeFileSync(config, 'rocommunity reader 127.0.0.1\ndontLogTCPWrappersConnects yes\n');
  const address = `127.0.0.1:${await freeUdpPort()}`;
  // Debian's service leaves out the same modules. SMUX would open a port of its own.
  const words = ['-f', '-Lo', '-C', '-c', config, '-m', '', '-I', '-smux,mteTrigger,mteTriggerConf', `udp:${address}`];
  const snmpd = spawn(findTool('snmpd') ?? 'snmpd', words, { env: { ...process.env, SNMP_PERSISTENT_DIR: folder } });
  const closed = once(snmpd, 'close');
  await new Promise((ready, failed) => {
    snmpd.stdout.on('data', (chunk) => String(chunk).includes('NET-SNMP version') && ready(true));
    closed.then(() => failed(new Error('snmpd did not start')), failed);
  });
  return { address, stop: () => (snmpd.kill(), closed) };
}

const medianWalk = (walks: Walk[]): Walk =>
  walks.toSorted((a, b) => a.varbindsPerSecond - b.varbindsPerSecond)[walks.length >> 1];

/**
 * snmpbulkwalk over loopback, with its default of 10 repetitions: on one of Remora's columns at two sizes, and on the
 * largest table of Debian's snmpd. The three take turns. Takes a build.
 */
export async function measureWalks(rows = 100_000): Promise<Record<'still' | 'growing', Walks>> {
  const [large, small, snmpd] = await Promise.all([startRemora(rows), startRemora(rows / 10), startSnmpd()]);
  try {
    const table = largestTable((await walkOnce(snmpd.address, '.1')).oids);
    const measure = async (grows: boolean): Promise<Walks> => {
      const walks: Record<keyof Walks, Walk[]> = { large: [], small: [], snmpd: [] };
      for (let round = 0; round < ROUNDS; round++) {
        walks.large.push(await large.walk(grows));
        walks.small.push(await small.walk(grows));
        walks.snmpd.push(await timeWalk(snmpd.address, table, SNMPD_WALKS));
      }
      return { large: medianWalk(walks.large), small: medianWalk(walks.small), snmpd: medianWalk(walks.snmpd) };
    };
    return { still: await measure(false), growing: await measure(true) };
  } finally {
    await Promise.all([large.stop(), small.stop(), snmpd.stop()]);
  }
}
