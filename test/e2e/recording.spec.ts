import { readdirSync } from 'node:fs';
import { expect, test } from '../support/browser.ts';
import { at, DEFAULT_START, host, pcapBytes, udpFrame } from '../support/frames.ts';
import { scratchFolder } from '../support/tools.ts';

const PCAP_HEADER_LENGTH = 24;
const toPort = (port: number) => udpFrame({ from: host(1), to: host(2, port) }, 'data');

test('recording is switched on in the window, and an event leads to its packets', async ({ page, openApp }) => {
  const app = await openApp('probe', '--read', '-');
  const folder = scratchFolder();
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const recorded = () => readdirSync(folder).filter((name) => name.endsWith('.pcapng'));
  app.process.stdin!.write(pcapBytes([]));
  await page.goto(`${app.url}#/packets`);
  await button('Recording…').click();
  await page.getByRole('switch', { name: 'Keep the newest packets in memory' }).click();
  await page.getByRole('switch', { name: 'Record to disk' }).click();
  await page.getByLabel('Folder').fill(folder);
  await button('Save').click();
  await expect(page.getByText('They are recorded to disk')).toBeVisible();

  const [{ id: session }] = await app.call('sessions.list', {});
  const side = (threshold: string) => ({ threshold, log: true, trap: false, desktop: false });
  const sampling = { variable: 'etherStatsPkts.1', interval: 10, isDelta: true, startup: 'rising' } as const;
  await app.call('alarms.save', { session, name: 'Busy', ...sampling, rising: side('30'), falling: side('0') });
  const frames = Array.from({ length: 200 }, (_, second) => at(second, Array(second === 100 ? 50 : 1).fill(toPort(9))));
  app.process.stdin!.write(pcapBytes(frames.flat()).subarray(PCAP_HEADER_LENGTH));
  await expect.poll(async () => (await app.call('sessions.list', {}))[0].frames).toBe(249);

  // A filter and a connection's menu lead to the disk too.
  await page.goto(`${app.url}#/packets?filter=udp`);
  await button('Open them').click();
  await expect(page.getByText('249 packets', { exact: true })).toBeVisible();
  await page.getByText('stdin', { exact: true }).click();
  await page.goto(`${app.url}#/traffic?by=connections`);
  await page.getByRole('button', { name: /^Actions for/ }).click();
  await page.getByRole('menuitem', { name: 'Show packets' }).click();
  await expect(page.getByText('249 packets', { exact: true })).toBeVisible();
  await page.getByText('stdin', { exact: true }).click();

  await page.goto(`${app.url}#/events`);
  await button('Packets').last().click();
  await expect(page.getByText('110 packets', { exact: true })).toBeVisible();

  const seconds = (from: number, to: number) =>
    `${app.url}#/packets?from=${(DEFAULT_START + from) * 1000}&to=${(DEFAULT_START + to) * 1000}`;
  await page.goto(seconds(90, 100));
  await expect(page.getByText('10 of 110 packets', { exact: true })).toBeVisible();
  await page.getByText('stdin', { exact: true }).click();
  await page.goto(seconds(0, 25));
  await button('Open them').click();
  await expect(page.getByText('25 packets', { exact: true })).toBeVisible();

  await page.goto(`${app.url}#/start`);
  await button('Recording').click();
  expect(recorded()).toHaveLength(1);
  await button('Delete…').click();
  await button('Delete').click();
  await expect.poll(recorded).toEqual([]);
});
