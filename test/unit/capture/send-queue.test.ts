import { PassThrough } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { SendQueue } from '../../../core/capture/live/send-queue.ts';

it('copies frames, and refuses more once a helper that reads nothing has 8 MiB waiting', async () => {
  const stream = new PassThrough();
  const queue = new SendQueue(stream);
  const frame = Buffer.alloc(1020);
  let accepted = 0;
  while (accepted < 20_000 && queue.add(frame.fill(accepted))) accepted++;
  expect(accepted).toBeGreaterThan(8000);
  expect(accepted).toBeLessThan(9000);

  await setImmediate();
  const sent = Buffer.concat(await stream.end().toArray());
  expect(sent.length).toBe(accepted * 1024);
  expect([sent.readUInt32LE(7 * 1024), sent[7 * 1024 + 4]]).toEqual([1020, 7]);
});
