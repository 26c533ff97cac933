import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { request, response, Script } from '../support/exchanges.ts';
import { host, pcapBytes } from '../support/frames.ts';
import { REMORA } from '../support/tools.ts';

const visit = (port: number, site: string, size: number) =>
  new Script(80, { client: host(1, port) })
    .open()
    .client(1, request('/', 'GET', site))
    .server(61, response(200, 'x'.repeat(size)));
const input = pcapBytes(
  [visit(40_001, 'a.example.com', 10), visit(40_002, 'b.example.com', 20), visit(40_003, '=x\x1b.example.net', 900)]
    .flatMap(({ frames }) => frames)
    .sort((a, b) => a.time - b.time),
);

const connections = (...words: string[]) =>
  spawnSync(process.execPath, [REMORA, 'connections', '-', ...words], { input, encoding: 'utf8' });
const json = (...words: string[]) => JSON.parse(connections('--format', 'json', ...words).stdout);

test('adds up by a column, the most octets first', () => {
  expect(json('--by', 'domain')).toMatchObject([
    { domain: 'example.net', connections: 1, packets: 5 },
    { domain: 'example.com', connections: 2, packets: 10 },
  ]);
});

test('counts only the frames of a range, but knows the site from those before', () => {
  const [row] = json('--from', '2025-03-03T09:01Z');
  expect(row).toMatchObject({
    start: '2025-03-03T09:01:01.000Z',
    clientPackets: 0,
    serverPackets: 1,
    site: 'a.example.com',
  });
  expect(json('--to', '2025-03-03T09:00Z')).toEqual([]);
});

test('keeps a hostile name text, in a terminal and in a spreadsheet', () => {
  expect(connections('--top', '1').stdout).toMatch(
    /^The busiest 1 of 3 connections.*\n.*\n.* =x\\x1b\.example\.net\n$/,
  );
  expect(connections('--format', 'csv').stdout.split('\n')[3]).toContain(",'=x\\x1b.example.net,");
});

test.each([
  [['--by', 'sight'], 'There is no column "sight"'],
  [['--from', '2025-02-31'], '2025-02-31 is no time'],
])('refuses %s', (words, message) => {
  expect(connections(...words)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});
