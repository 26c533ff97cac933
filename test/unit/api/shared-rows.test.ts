import { expect, test } from 'vitest';
import { openFrames } from '../../support/api.ts';
import { host, pcapFile, udpFrame } from '../../support/frames.ts';

const FRAMES = [udpFrame({ from: host(1), to: host(2, 53) }, 'x')];

test("a row made on one file doesn't replace one that another open file has saved", async () => {
  const { application, session, call } = await openFrames(FRAMES);
  const other = await application.workspace.openFile(pcapFile(FRAMES));
  const [{ app, orientation }] = (await call('applications.settings')).choices;
  const exception = { app, orientation, comparison: 'greater', onFailure: true } as const;
  const report = { kind: 'hosts', base: 'hostTopNOutPkts', seconds: 1, size: 5 } as const;
  // A file takes in the other's rows when it is read again, so each kind of row needs a turn of its own.
  for (const make of [
    (id: string) => call('traffic.addHistory', { session: id, seconds: 5, buckets: 10 }),
    (id: string) => call('traffic.orderReport', { session: id, ...report }),
    (id: string) => call('applications.saveFilter', { session: id, url: `/${id}`, server: '', match: 'prefix' }),
    (id: string) => call('applications.saveException', { session: id, ...exception, threshold: 5 }),
  ]) {
    await make(other.id);
    await make(session.id);
  }
  const { filters, exceptions } = await call('applications.settings');
  expect({
    histories: (await call('traffic.histories')).filter(({ owner }) => owner === 'window').length,
    reports: (await call('traffic.reports')).length,
    filters: filters.length,
    exceptions: exceptions.length,
  }).toEqual({ histories: 2, reports: 2, filters: 2, exceptions: 2 });

  await call('traffic.addHistory', { session: other.id, seconds: 7, buckets: 10 });
  expect(await call('tables.freeIndex', { table: 'historyControlTable' })).toBe(1003);
});
