import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { MODULES } from '../../mibs/index.ts';
import { pcapBytes, type Frames, type PcapOptions } from './frames.ts';
import { REMORA, scratchFolder } from './tools.ts';

const PCAP_HEADER = 24;

const OIDS = new Map(
  MODULES.flatMap(({ nodes, scalars, tables, notifications }) => [
    ...Object.entries(nodes),
    ...[scalars, tables, notifications, ...Object.values(tables).map(({ columns }) => columns)]
      .flatMap((group) => Object.values(group))
      .map(({ name, oid }) => [name, oid] as const),
  ]).map(([name, oid]) => [name, `.${oid.join('.')}`]),
);
const NAMES = new Map([...OIDS].map(([name, oid]) => [oid, name]));

/** `etherStatsPkts.1` as a numeric OID, so that net-snmp's tools need no MIB files. Other words stay as they are. */
export const numeric = (word: string) => word.replace(/^[a-z]\w+(?=(\.\d+)*$)/, (name) => OIDS.get(name) ?? name);

/** The reverse of `numeric`. */
export function named(oid: string) {
  for (let end = oid.length; end > 0; end = oid.lastIndexOf('.', end - 1)) {
    const name = NAMES.get(oid.slice(0, end));
    if (name) return name + oid.slice(end);
  }
  return oid;
}

export function run(command: string, args: string[]) {
  return new Promise<{ code: number; stdout: string; stderr: string }>((resolve) => {
    execFile(command, args, { maxBuffer: 1 << 28 }, (error, stdout, stderr) =>
      resolve({ code: error ? Number(error.code ?? 1) : 0, stdout, stderr }),
    );
  });
}

/** net-snmp's tools, aimed at one agent. */
export function snmpTools(address: string, credentials = ['-v2c', '-c', 'writer']) {
  const tool = (name: string, flags: string[], ...words: (string | number)[]) =>
    run(name, [
      '-m',
      '',
      '-M',
      '/dev/null',
      '-r0',
      '-t10',
      '-On',
      ...credentials,
      ...flags,
      address,
      ...words.map(String),
    ]);
  const values = async (name: string, flags: string[], instances: string[]) => {
    const { code, stdout, stderr } = await tool(name, ['-OQUet', ...flags], ...instances.map(numeric));
    if (code !== 0) throw new Error(`${name} ${instances.join(' ')}: ${stderr}`);
    const pairs = stdout.split(/^(?=\.\d)/m).flatMap((line) => [...line.matchAll(/^(\S+) = (.*)$/gs)]);
    return new Map(
      pairs.filter(([, , value]) => !/^No (more|Such)/.test(value)).map(([, oid, value]) => [named(oid), value.trim()]),
    );
  };
  /** Takes snmpset's triples: instance, type letter, value. The instance and an `o` value may go by name. */
  const trySet = (...words: (string | number)[]) =>
    tool(
      'snmpset',
      [],
      ...words.map((word, i) => (i % 3 === 0 || words[i - 1] === 'o' ? numeric(String(word)) : word)),
    );
  return {
    tool,
    trySet,
    async set(...words: (string | number)[]) {
      const { code, stderr } = await trySet(...words);
      if (code !== 0) throw new Error(`snmpset ${words.join(' ')}: ${stderr}`);
    },
    /** The error status of a SET and the instance that it blames, or undefined if the SET succeeds. */
    async refusal(...words: (string | number)[]) {
      const { code, stderr } = await trySet(...words);
      if (code === 0) return undefined;
      return `${/Reason: \(?(\w+)/.exec(stderr)?.[1]} ${named(/Failed object: (\S+)/.exec(stderr)?.[1] ?? stderr)}`;
    },
    /** As net-snmp prints it; undefined if there is no such instance. */
    get: async (instance: string) => (await values('snmpget', [], [instance])).values().next().value,
    /** Every instance under a name, as `column.index` to value. */
    walk: (name: string) => values('snmpbulkwalk', ['-Cr50'], [name]),
  };
}

/** Runs the built `remora probe` with the communities `reader` and `writer`. By default it reads what `feed` gives it. */
export async function startProbe(words = ['--read', '-'], stateDir = scratchFolder()) {
  const agent = ['--snmp', '127.0.0.1:0', '--community', 'reader', '--write-community', 'writer'];
  const child = spawn(process.execPath, [REMORA, 'probe', ...agent, '--state-dir', stateDir, ...words]);
  const closed = once(child, 'close');
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (chunk) => (output.stdout += chunk));
  child.stderr.on('data', (chunk) => (output.stderr += chunk));

  /** Waits for a line of stdout that starts with `word`. */
  async function line(word: string) {
    for (;;) {
      const found = new RegExp(`^${word}.*(?=\\n)`, 'm').exec(output.stdout);
      if (found) return found[0];
      if (child.stdout.readableEnded) throw new Error(`the probe printed no "${word}" line: ${output.stderr}`);
      await Promise.race([once(child.stdout, 'data'), closed]);
    }
  }

  const address = /snmp=udp:\/\/(\S+)/.exec(await line('ready'))![1];
  const tools = snmpTools(address);
  let fed = 0;
  let hasHeader = false;
  return {
    ...tools,
    address,
    stateDir,
    output,
    line,
    process: child,
    /** Writes frames to stdin, and waits until etherStats row 1 has counted them. */
    async feed(frames: Frames, options?: PcapOptions) {
      const all = [...frames];
      child.stdin.write(pcapBytes(all, options).subarray(hasHeader ? PCAP_HEADER : 0));
      hasHeader = true;
      fed += all.length;
      for (let tries = 0; Number(await tools.get('etherStatsPkts.1')) !== fed; tries++) {
        if (tries === 2000) throw new Error(`the probe did not count ${fed} frames: ${output.stderr}`);
      }
    },
    async stop(signal: NodeJS.Signals = 'SIGTERM') {
      child.kill(signal);
      await closed;
    },
  };
}

export type RunningProbe = Awaited<ReturnType<typeof startProbe>>;
