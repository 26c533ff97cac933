import { expect, it } from 'vitest';
import { ACTIONLINT, hasExtras } from '../support/extras.ts';
import { run } from '../support/install.ts';

it.skipIf(!hasExtras(ACTIONLINT))('actionlint finds nothing wrong with the GitHub workflow', async () => {
  const { stdout, code = 0 } = await run(ACTIONLINT, ['.github/workflows/desktop.yml']).catch((error) => error);
  expect([stdout, code]).toEqual(['', 0]);
});
