import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { partsOf } from '../../../renderer/lib/table/parts.ts';
import { openApplication } from '../../support/api.ts';
import { scratchFolder } from '../../support/tools.ts';

test('a list that a page holds is exported whole, though it is larger than a call may be', async () => {
  const { client } = openApplication();
  const path = join(scratchFolder(), 'long.json');
  const rows = Array.from({ length: 3000 }, (_, number) => ({ number, name: '網'.repeat(200) }));
  await expect(client.call('tables.export', { path, rows })).rejects.toThrow('1 MiB');
  for (const part of partsOf(rows)) await client.call('tables.export', { path, ...part });
  expect(JSON.parse(readFileSync(path, 'utf8'))).toEqual(rows);
  await expect(client.call('tables.export', { path, rows: [], offset: 5 })).rejects.toThrow('went missing');
});
