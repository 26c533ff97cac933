import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { showProgress } from '../../core/cli/report/progress.ts';
import { sampleFrames } from '../../core/sample/index.ts';
import { Random } from '../../core/sample/random.ts';
import { httpExchange, inOrder } from '../support/exchanges.ts';
import { at, dnsResponse, host, pcapFile, udpFrame, zeros } from '../support/frames.ts';
import { hasShared, REMORA, scratchFolder, sharedPath } from '../support/tools.ts';

const DATAGRAMS = [100, 200, 2000].map((size) => udpFrame({ from: host(1), to: host(2, 9) }, zeros(size)));
const FILE = pcapFile(DATAGRAMS);

function report(words: string[], input?: Buffer, nodeFlags: string[] = []) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [...nodeFlags, REMORA, 'report', ...words], {
    input,
    encoding: 'utf8',
  });
  return { status, stdout, stderr };
}

const tableOf = (name: string, words: string[], input?: Buffer) =>
  JSON.parse(report([...words, '--table', name, '--format', 'json'], input).stdout)[name];

function fileOf(content: string | Buffer): string {
  const path = join(scratchFolder(), 'input');
  writeFileSync(path, content);
  return path;
}

test('prints tables as JSON, from a file or from gzipped stdin', () => {
  const rows = tableOf('etherStatsTable', [FILE]);
  expect(rows).toMatchObject([
    { index: '1', etherStatsPkts: 3, etherStatsOctets: 2300 + 3 * 46, etherStatsOversizePkts: 1 },
  ]);
  expect(tableOf('etherStatsTable', ['-'], gzipSync(readFileSync(FILE)))).toEqual(rows);
});

test('--strict-frames keeps a long frame out of RMON2', () => {
  expect(tableOf('nlMatrixSDTable', [FILE])).toMatchObject([{ nlMatrixSDPkts: 3 }]);
  expect(tableOf('nlMatrixSDTable', [FILE, '--strict-frames'])).toMatchObject([{ nlMatrixSDPkts: 2 }]);
});

test('prints a table as CSV, with the addresses that its index holds', () => {
  const [head, first, second] = report([FILE, '--table', 'nlHostTable', '--format', 'csv']).stdout.split(/\r?\n/);
  expect(head).toMatch(/^index,nlHostAddress,nlHostInPkts,nlHostOutPkts,/);
  expect([first, second].map((line) => line.split(',').slice(1, 4).join())).toEqual(['10.0.0.1,0,3', '10.0.0.2,3,0']);
});

test('sums up for people, and no name from a packet reaches the terminal as an escape code', () => {
  const answers = [{ address: '10.0.0.2' }, { name: '\x1b[2Jevil.example', address: '10.0.0.1' }];
  const names = at(
    0,
    udpFrame({ from: host(2, 53), to: host(1) }, dnsResponse({ id: 1, name: 'web.example', answers })),
  );
  const { status, stdout, stderr } = report([pcapFile(inOrder(names, httpExchange({ start: 1, seconds: 0.25 })))]);
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout).toContain('10.0.0.2 (web.example)');
  expect(stdout).toMatch(/CRC errors +not visible here/);
  expect(stdout).toMatch(/^ *http .* 250 ms/m);
  expect(stdout).not.toContain('\x1b');
});

test('a cut-off file gives the frames before the cut, and a warning', () => {
  const cut = fileOf(readFileSync(FILE).subarray(0, -10));
  const { status, stdout, stderr } = report([cut, '--format', 'json']);
  expect([status, JSON.parse(stdout).etherStatsTable[0].etherStatsPkts]).toEqual([0, 2]);
  expect(stderr).toMatch(/^remora: warning: .*\b440\b.*\n$/);
});

test.each([
  [['missing.pcap'], 1, 'missing.pcap'],
  [[fileOf('Dear diary, this is no capture at all.')], 1, 'not a capture'],
  [[FILE, '--table', 'nlHostsTable'], 2, 'Did you mean nlHostTable?'],
  [[FILE, '--format', 'csv'], 2, '--table'],
])('bad input gets one line and an exit code: %#', (words, code, cause) => {
  const { status, stdout, stderr } = report(words);
  expect([status, stdout]).toEqual([code, '']);
  expect(stderr).toMatch(/^remora: .*\n$/);
  expect(stderr).toContain(cause);
});

test('a progress bar comes only on a terminal and only after a while, and is taken away', () => {
  vi.useFakeTimers();
  const written = { terminal: '', pipe: '' };
  const hiders = (['terminal', 'pipe'] as const).map((name) => {
    const stream = { isTTY: name === 'terminal', write: (text: string) => (written[name] += text) };
    return showProgress({ progress: 0.5, frames: 1234 }, stream as unknown as NodeJS.WriteStream);
  });
  vi.advanceTimersByTime(300);
  expect(written.terminal).toBe('');
  vi.advanceTimersByTime(300);
  hiders.forEach((hide) => hide());
  vi.useRealTimers();
  expect(written.terminal).toContain('50%  1,234 frames\r\x1b[K');
  expect(written.pipe).toBe('');
});

function expectAlikeOnBothThreads(words: string[], pattern: RegExp): void {
  const [one, two] = ['1', '2'].map((threads) => report([...words, '--threads', threads]));
  expect(one.stdout).toMatch(pattern);
  expect(two).toEqual(one);
}

test('the summary is the same on one thread and on two', () => {
  const file = pcapFile([...sampleFrames(), ...at(310, DATAGRAMS)]);
  expectAlikeOnBothThreads([file, '--strict-frames'], /answers slowly.*Top sites.*Application response times/s);
});

test('so it is where frames are lost and overtaken, and each site of one address fails on its own', () => {
  const random = new Random(19);
  const frames = Array.from({ length: 3000 }, (_, i) =>
    httpExchange({
      start: i / 10,
      seconds: i % 3,
      site: `${i % 7}.example`,
      status: i % 7 === 3 ? 503 : 200,
      body: 'x'.repeat(4000),
    }),
  )
    .flat()
    .filter(() => !random.chance(0.02))
    .map((frame) => (random.chance(0.05) ? { ...frame, time: frame.time + 0.002 } : frame));
  expectAlikeOnBothThreads([pcapFile(inOrder(frames))], /3\.example/);
});

test.each([
  ['start', 'throw new Error()'],
  [
    'read',
    `const fs = require('fs'), { openSync } = fs;
    fs.openSync = (path, ...rest) => openSync(path === ${JSON.stringify(FILE)} ? '' : path, ...rest)`,
  ],
])("the summary is whole where the second thread can't %s", (_, fault) => {
  const preload = fileOf(`if (!require('worker_threads').isMainThread) { ${fault} }`);
  const { status, stdout, stderr } = report([FILE, '--threads', '2'], undefined, ['--require', preload]);
  expect({ status, stdout }).toEqual({ status: 0, stdout: report([FILE]).stdout });
  expect(stderr).toMatch(/reading again on one thread/);
});

test.skipIf(!hasShared('captures/real'))('the summary is the same on one thread and on two on a public capture', () => {
  expectAlikeOnBothThreads([sharedPath('captures/real/teams.pcap')], /Top sites/);
});
