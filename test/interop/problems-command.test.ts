import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { writeSample } from '../../core/sample/index.ts';
import { startApp } from '../support/app.ts';
import { REMORA, scratchFolder } from '../support/tools.ts';

const remora = async (...words: string[]) =>
  (await promisify(execFile)(process.execPath, [REMORA, ...words], { maxBuffer: 2 ** 26 })).stdout;
const json = async (...words: string[]) => JSON.parse(await remora(...words, '--format', 'json'));
const kindsOf = (findings) => findings.map(({ kind }) => kind);

test("the sample's three faults are found in the file, in its report and in its history", async () => {
  const [path, state] = [join(scratchFolder(), 'sample.pcap'), scratchFolder()];
  await writeSample(path);
  const app = await startApp(['probe', '--read', path, '--history', '--state-dir', state]);
  onTestFinished(async () => void (await app.stop()));
  const [findings, report, summary] = await Promise.all([
    json('problems', path),
    json('report', path),
    remora('report', path),
  ]);
  expect(kindsOf(findings)).toEqual(['slow-server', 'loss', 'broadcast-storm']);
  expect(report.problems.map(({ text }) => text)).toEqual(findings.map(({ text }) => text));
  expect(summary).toMatch(/^3 problems, the worst first\n +1\. erp\.office\.example answers slowly/);

  await expect.poll(() => app.output.stdout, { timeout: 50_000 }).toContain('end frames=');
  const [, , { start }] = findings;
  const before = new Date(Math.floor(Date.parse(start) / 60_000) * 60_000).toJSON();
  const [kept, earlier] = await Promise.all([
    json('problems', '--state-dir', state),
    json('problems', '--state-dir', state, '--to', before),
  ]);
  expect(kept.map(({ text }) => text)).toEqual(findings.map(({ text }) => text));
  expect(kindsOf(earlier)).toEqual(['slow-server', 'loss']);
}, 120_000);

test('a folder without a history is an error, and not a clean bill', async () => {
  await expect(remora('problems', '--state-dir', scratchFolder())).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringContaining('There is no history'),
  });
});
