import { expect, it, onTestFinished, vi } from 'vitest';
import { Database } from '../../../core/history/store/database.ts';
import { scratchFolder } from '../../support/tools.ts';

vi.mock('node:os', async (original) => ({ ...(await original()), availableParallelism: () => 2 }));

const THREADS = `SELECT current_setting('threads') AS threads`;
const failingOnTwo = (message) => `FROM (${THREADS}) WHERE if(threads = 1, true, error('${message}'))`;

it('tries again on one thread when memory runs out, and then goes back to all', async () => {
  const database = await Database.open(scratchFolder());
  onTestFinished(() => database.close());
  const hungry = failingOnTwo('Out of Memory Error');
  expect(await Promise.all([database.all(hungry), database.all(hungry)])).toEqual([[{ threads: 1 }], [{ threads: 1 }]]);
  expect(await database.all(THREADS)).toEqual([{ threads: 2 }]);
  await expect(database.all(failingOnTwo('Something else'))).rejects.toThrow('Something else');

  // Memory that really runs out, on one thread too.
  const statements = vi.spyOn(database, 'all');
  await expect(database.all('SELECT len(list(range)) FROM range(40_000_000)')).rejects.toThrow('Out of Memory');
  expect(statements.mock.calls.slice(1)).toEqual([['SET threads = 1'], ['SET threads = 2']]);
});
