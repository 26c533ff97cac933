import { execFile } from 'node:child_process';
import { chmodSync, constants, cpSync } from 'node:fs';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { expect } from 'vitest';
import { packageFolder } from '../../core/base/layout.ts';
import { startApp } from './app.ts';
import { host, pcapFile, udpFrame } from './frames.ts';
import { Network } from './network.ts';
import { scratchFolder } from './tools.ts';

export const run = promisify(execFile);

/** A flag that makes Node say that it is Electron, as Electron does when it runs as Node. */
export const AS_ELECTRON = '--import=data:text/javascript,process.versions.electron=`45.0.0`';

const framesTo = (to) => [1, 2, 3].map((n) => udpFrame({ from: host(n, 5000), to }, Buffer.alloc(30)));
const FRAMES = framesTo(host(9, 53));
const askForPackets = (agent: string): string[] => [
  '-v2c',
  '-c',
  'c',
  '-m',
  '',
  '-Oqv',
  agent,
  '1.3.6.1.2.1.16.1.1.1.5',
];

/** A folder with the built package and `bin/node`, since the clone and Node may lie where other users can't enter. */
export function copyForAnyUser(): string {
  const folder = scratchFolder();
  const copy = (from: string, to: string) =>
    cpSync(from, join(folder, to), { recursive: true, dereference: true, mode: constants.COPYFILE_FICLONE });
  chmodSync(folder, 0o755);
  for (const part of ['dist', 'package.json', 'node_modules/koffi', 'node_modules/@koromix']) {
    copy(join(packageFolder(), part), part);
  }
  copy(process.execPath, 'bin/node');
  // Some builds of Node look for their own shared libraries in ../lib.
  const { sharedObjects } = process.report.getReport() as { sharedObjects: string[] };
  for (const path of sharedObjects) if (path.includes('/bin/../lib/')) copy(path, `lib/${basename(path)}`);
  return folder;
}

/** Runs an installed copy's report, agent and pages, and its history with the data on countries and networks. */
export async function expectWorking(command: string[], env?: NodeJS.ProcessEnv): Promise<void> {
  const file = pcapFile(framesTo({ ...host(9, 53), ip: '193.0.6.139' }));
  const state = ['--state-dir', scratchFolder()];
  const report = await run(
    command[0],
    [...command.slice(1), 'report', file, '--table', 'etherStatsTable', '--format', 'json'],
    { env },
  );
  expect(JSON.parse(report.stdout).etherStatsTable[0].etherStatsPkts).toBe(3);

  const agent = ['--snmp', '127.0.0.1:0', '--community', 'c'];
  const app = await startApp(['probe', '--read', file, '--history', ...state, ...agent], { command, env });
  try {
    await expect.poll(() => app.output.stdout).toContain('end frames=3');
    const packets = await run('snmpgetnext', askForPackets(app.snmp!));
    expect(packets.stdout).toBe('3\n');
    const page = await (await fetch(app.url)).text();
    const script = await fetch(new URL(/<script[^>]* src="([^"]+)"/.exec(page)![1], app.url));
    expect([script.status, script.headers.get('content-type')]).toEqual([200, 'text/javascript; charset=utf-8']);
    expect(await app.call('sessions.list', {})).toContainEqual(expect.objectContaining({ kind: 'file' }));
  } finally {
    await app.stop();
  }

  const words = ['connections', ...state, '--by', 'country,asn', '--format', 'json'];
  const kept = await run(command[0], [...command.slice(1), ...words], { env });
  expect(JSON.parse(kept.stdout)).toMatchObject([{ country: 'NL', asn: 3333, connections: 3 }]);
}

/** Runs a command that is to capture on eth0 and answer the community `c` on port 161, in a network of its own. */
export async function expectCapturing([program, ...words]: string[]): Promise<void> {
  const network = new Network('eth0');
  try {
    const probe = network.probe.spawn(program, words);
    let output = '';
    for (const stream of [probe.stdout!, probe.stderr!]) stream.on('data', (chunk) => (output += chunk));
    await expect.poll(() => output).toContain('ready snmp=');
    await network.peer.send('eth0', FRAMES);
    await expect.poll(() => network.probe.run('snmpgetnext', ...askForPackets('127.0.0.1:161'))).toBe('3\n');
  } finally {
    network.close();
  }
}
