import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openFrames } from '../../support/api.ts';
import { httpExchange, inOrder } from '../../support/exchanges.ts';
import { DEFAULT_START } from '../../support/frames.ts';
import { scratchFolder } from '../../support/tools.ts';

const HOSTILE = '/<script>alert(1)</script><img/src="//x.example">';
const failing = (start: number) =>
  httpExchange({ start, seconds: 0.02, status: 500, path: HOSTILE, site: '<b>shop</b>.example' });
const frames = inOrder(...[0, 1, 2].map(failing), httpExchange({ start: 30, seconds: 0.02, site: 'late.example' }));
const late = { from: 1000 * (DEFAULT_START + 20), to: 1000 * (DEFAULT_START + 40) };

test('findings are those of the range, and name a server as its clients do', async () => {
  const { call } = await openFrames(frames);
  expect(await call('problems.list')).toMatchObject([{ title: '<b>shop</b>.example answers with errors' }]);
  expect(await call('problems.list', { range: late })).toEqual([]);
});

test('the saved report holds the range, and text from packets stays text', async () => {
  const { call } = await openFrames(frames);
  const path = join(scratchFolder(), 'report.html');
  expect(await call('problems.saveReport', { path })).toEqual({ findings: 1 });
  const html = readFileSync(path, 'utf8');
  expect(html).toContain('such as /&#60;script&#62;alert(1)');
  expect(html).toContain('<td>&#60;b&#62;shop&#60;/b&#62;.example');
  expect(html).not.toMatch(/<(script|img|link|iframe|a)\b|url\(/);

  await call('problems.saveReport', { path, range: late });
  expect(readFileSync(path, 'utf8')).toMatch(/None found.*late\.example/s);
  expect(readFileSync(path, 'utf8')).not.toContain('shop');
});

test('the report is never saved over the capture', async () => {
  const { call, session } = await openFrames(frames);
  await expect(call('problems.saveReport', { path: session.path })).rejects.toThrow('it is the capture being read');
});
