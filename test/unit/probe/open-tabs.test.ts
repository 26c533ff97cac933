import { rmSync } from 'node:fs';
import { expect, it } from 'vitest';
import { openApplication } from '../../support/api.ts';
import { host, pcapFile, udpFrame } from '../../support/frames.ts';
import { scratchFolder } from '../../support/tools.ts';

const file = () => pcapFile([udpFrame({ from: host(1), to: host(2) }, 'x')]);

it('brings back the tabs that were open, once each, and names one whose file has gone', async () => {
  const stateDir = scratchFolder();
  const [kept, closed, uploaded, deleted, pair] = [file(), file(), file(), file(), [file(), file()]];
  const first = openApplication(stateDir);
  await first.application.openTabs.restore();
  for (const path of [kept, deleted, pair]) await first.client.call('sessions.openFile', { path });
  await first.client.call('sessions.openFile', { path: uploaded, remember: false });
  await first.client.call('sessions.close', {
    session: await first.client.call('sessions.openFile', { path: closed }),
  });
  await first.application.close();
  rmSync(deleted);

  const { application, client } = openApplication(stateDir);
  const tabs = () => application.workspace.sessions.slice(1).map(({ paths }) => paths);
  expect(await application.openTabs.restore()).toEqual([expect.stringContaining(deleted)]);
  expect(tabs()).toEqual([[kept], pair]);
  await client.call('sessions.openFile', { path: kept });
  expect(tabs()).toEqual([pair, [kept]]);
});
