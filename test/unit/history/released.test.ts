import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { listAllFiles } from '../../../core/history/store/files.ts';
import { DEFAULT_LIMITS } from '../../../core/history/store/upkeep.ts';
import { DAY, HOUR } from '../../../core/history/time.ts';
import { fileNames, NOON, openStore } from '../../support/history.ts';
import { scratchFolder } from '../../support/tools.ts';

/** Written by the first release that had a history, with the answers that it gave. It had no `leaders`. */
const RELEASED = 'test/fixtures/history-version-1';

it('opens the files of version 1 whole, and only adds to them', async () => {
  const folder = join(scratchFolder(), 'history');
  cpSync(RELEASED, folder, { recursive: true });
  const { store, warnings } = await openStore(folder);
  const asked = JSON.parse(readFileSync(join(RELEASED, 'answers.json'), 'utf8'));
  async function answersAlike() {
    for (const { question, query, answer } of asked)
      expect(await store.ask((queries) => queries[question](query)), question).toMatchObject(answer);
  }
  await answersAlike();
  await store.tidy(DEFAULT_LIMITS, NOON + 2 * DAY + HOUR);
  expect(fileNames(folder, 'leaders')).toHaveLength(2);
  await answersAlike();

  const contents = (parent) =>
    listAllFiles(parent).flatMap(({ table, path }) => (table === 'leaders' ? [] : readFileSync(path, 'base64')));
  expect(contents(RELEASED)).toHaveLength(17);
  expect([contents(folder), warnings]).toEqual([contents(RELEASED), []]);
});
