import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Namespace } from './network.ts';
import { numeric } from './snmp.ts';
import { REMORA, scratchFolder } from './tools.ts';

export interface LiveProbeOptions {
  readonly stateDir?: string;
  /** What runs as `remora`. */
  readonly command?: readonly string[];
}

export function descendantsOf(pid: number): number[] {
  const children = readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').match(/\d+/g) ?? [];
  return children.map(Number).flatMap((child) => [child, ...descendantsOf(child)]);
}

/** The process ids of a probe's capture helpers, or of one interface's, without any sudo that started them. */
export const helpersOf = (probe: number, link?: string): number[] =>
  descendantsOf(probe).filter((pid) => {
    const [, script, ...flags] = readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0');
    return script?.endsWith('capture-helper.js') && (!link || flags.includes(`--interface=${link}`));
  });

/** The built `remora probe` in a namespace, with net-snmp's tools aimed at it. Rejects with its stderr if it fails. */
export async function startLiveProbe(namespace: Namespace, words: string[], options: LiveProbeOptions = {}) {
  const { stateDir = scratchFolder(), command: [program, ...rest] = [process.execPath, REMORA] } = options;
  const agent = ['--snmp', '127.0.0.1:0', '--write-community', 'writer', '--state-dir', stateDir];
  // A session of its own has no terminal on which sudo could ask the person who runs the tests.
  const child = namespace.spawn(program, [...rest, 'probe', ...agent, ...words], { detached: true });
  const output = { stderr: '' };
  child.stderr!.on('data', (chunk) => (output.stderr += chunk));
  const closed = once(child, 'close');
  const [ready] = await Promise.race([once(createInterface(child.stdout!), 'line'), closed]);
  if (typeof ready !== 'string') throw new Error(`exit ${ready}: ${output.stderr}`);

  const target = ['-m', '', '-M', '/dev/null', '-r0', '-t20', '-v2c', '-cwriter', /udp:\/\/(\S+)/.exec(ready)![1]];
  const snmp = async (tool: string, format: string, ...terms: (string | number)[]) =>
    (await namespace.run(tool, format, ...target, ...terms.map((term) => numeric(String(term))))).trim();
  const get = (instance: string) => snmp('snmpget', '-OqvUet', instance);
  return {
    process: child,
    stateDir,
    output,
    url: /web=(\S+)/.exec(ready)?.[1],
    get,
    count: async (instance: string) => Number(await get(instance)),
    /** Once it has stopped growing. */
    async settledCount(instance: string) {
      for (let before = -1; ; await sleep(1000)) {
        const count = await this.count(instance);
        if (count === before) return count;
        before = count;
      }
    },
    set: (...triples: (string | number)[]) => snmp('snmpset', '-Oq', ...triples),
    /** A line for each instance: its numeric OID and its value. */
    walk: (name: string) => snmp('snmpbulkwalk', '-OqnUet', name),
    /** NaN while ifTable has no such interface. */
    async ifIndex(name: string) {
      return Number(new RegExp(`\\.(\\d+) "${name}"`).exec(await this.walk('ifName'))?.[1]);
    },
    helpers: () => helpersOf(child.pid!),
    async stop(signal: NodeJS.Signals = 'SIGTERM') {
      child.kill(signal);
      await closed;
    },
  };
}

export type LiveProbe = Awaited<ReturnType<typeof startLiveProbe>>;

/** A field of /proc/PID/status. Undefined once the process has ended. */
export function processStatus(pid: number, field: string): string | undefined {
  try {
    const status = readFileSync(`/proc/${pid}/status`, 'utf8');
    return /^State:\sZ/m.test(status) ? undefined : new RegExp(`^${field}:\\s*(.*)`, 'm').exec(status)?.[1];
  } catch {
    return undefined;
  }
}
