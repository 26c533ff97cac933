import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, onTestFinished, test } from 'vitest';
import { writeSample } from '../../core/sample/index.ts';
import { startApp } from '../support/app.ts';
import { host, pcapFile, udpFrame } from '../support/frames.ts';
import { processStatus, startLiveProbe } from '../support/live-probe.ts';
import { hasNamespaces, Network } from '../support/network.ts';
import { hasTools, REMORA, scratchFolder } from '../support/tools.ts';

const run = promisify(execFile);
const connections = (words: string[], env = process.env) =>
  run(process.execPath, [REMORA, 'connections', ...words], { env, maxBuffer: 2 ** 28 });
const json = async (...words: string[]) => JSON.parse((await connections([...words, '--format', 'json'])).stdout);
const datagram = udpFrame({ from: host(1), to: host(2, 7777) }, Buffer.alloc(54));

async function probeReading(path: string, env = process.env) {
  const state = scratchFolder();
  const app = await startApp(['probe', '--read', path, '--history', '--state-dir', state], { env });
  onTestFinished(async () => void (await app.stop()));
  await expect.poll(() => app.output.stdout, { timeout: 50_000 }).toContain('end frames=');
  return { app, state };
}

test.skipIf(!hasTools('tshark'))('answers as the file does and as tshark counts, while its probe runs', async () => {
  const path = join(scratchFolder(), 'sample.pcap');
  await writeSample(path);
  const { app, state } = await probeReading(path);
  const [ofFile, kept] = await Promise.all([json(path), json('--state-dir', state)]);
  // A slice has the state of its own minute, and silence changes that later.
  const comparable = (rows) =>
    rows.map((row) => JSON.stringify({ ...row, state: undefined, source: undefined })).sort();
  expect(kept.length).toBeGreaterThan(100);
  expect(comparable(kept)).toEqual(comparable(ofFile));

  const from = Math.ceil(Date.parse(kept[0].start) / 60_000 + 1) * 60_000;
  const range = ['--from', new Date(from).toJSON(), '--to', new Date(from + 120_000).toJSON()];
  const filter = `(ip or ipv6) and frame.time_epoch >= ${from / 1000} and frame.time_epoch < ${from / 1000 + 120}`;
  const [groups, { stdout: frames }] = await Promise.all([
    json('--state-dir', state, '--by', 'source', ...range),
    run('tshark', ['-nr', path, '-Y', filter, '-Tfields', '-eframe.len']),
  ]);
  const lengths = frames.trim().split('\n').map(Number);
  const octets = lengths.reduce((sum, length) => sum + Math.max(length, 60) + 4, 0);
  expect(groups).toMatchObject([{ source: 'sample.pcap', packets: lengths.length, octets }]);

  const [pid] = readFileSync(`/proc/${app.process.pid}/task/${app.process.pid}/children`, 'utf8').match(/\d+/g)!;
  expect(processStatus(Number(pid), 'Name')).toBe('remora-history');
  app.process.kill('SIGKILL');
  await expect.poll(() => processStatus(Number(pid), 'Name')).toBeUndefined();
  const { stdout } = await connections(['--state-dir', state, '--by', 'domain', '--top', '3']);
  expect(stdout).toBe((await connections([path, '--by', 'domain', '--top', '3'])).stdout);
});

test('says so once where DuckDB does not load, and all else works', async () => {
  const blocker = join(scratchFolder(), 'no-duckdb.cjs');
  writeFileSync(
    blocker,
    `const { dlopen } = process;
    process.dlopen = (...words) => { if (/duckdb/.test(words[1])) throw new Error('no such library'); dlopen(...words); };`,
  );
  const env = { ...process.env, NODE_OPTIONS: `--require ${blocker}` };
  const { app, state } = await probeReading(pcapFile([datagram]), env);
  expect(app.output.stderr.match(/The history needs DuckDB, which did not load: .*All else works/g)).toHaveLength(1);
  expect(await app.call('sessions.list', {})).toMatchObject([{ frames: 1 }]);
  await app.call('history.erase', {});
  await expect(connections(['--state-dir', state], env)).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/^remora: The history needs DuckDB.*\n$/),
  });
  expect(await app.stop()).toBe(0);
});

describe.skipIf(!hasNamespaces() || !hasTools('tcpreplay'))('on a live link', () => {
  test('a config file turns it on, and Ctrl-C to the whole process group loses nothing', async () => {
    const net = new Network('eth0');
    onTestFinished(() => net.close());
    const config = join(scratchFolder(), 'remora.yaml');
    writeFileSync(config, 'history: { enabled: true, size: 10MB, age: 2d }');
    const probe = await startLiveProbe(net.probe, ['--interface', 'eth0', '--config', config]);
    await net.peer.send('eth0', [datagram], { loops: 500 });
    await expect.poll(async () => probe.count(`etherStatsPkts.${await probe.ifIndex('eth0')}`)).toBe(500);
    process.kill(-probe.process.pid!, 'SIGINT');
    await probe.stop('SIGINT');
    expect(await json('--state-dir', probe.stateDir, '--from', '1h', '--by', 'source,application')).toEqual([
      { source: 'eth0', application: 'udp/7777', connections: 1, packets: 500, octets: 50_000 },
    ]);
  });
});
