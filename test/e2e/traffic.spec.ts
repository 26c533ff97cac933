import { once } from 'node:events';
import type { Page } from '@playwright/test';
import { startApp } from '../support/app.ts';
import { expect, openSample, test } from '../support/browser.ts';
import { hasNamespaces, Network } from '../support/network.ts';
import { controls } from '../support/page-controls.ts';
import { REMORA } from '../support/tools.ts';

const top = (page: Page, name: string) => page.getByRole('list', { name }).getByRole('listitem');

async function dragOverChart(page: Page, from: number, to: number): Promise<void> {
  const { x, y, width, height } = (await page.getByRole('img', { name: 'Throughput over time' }).boundingBox())!;
  await page.mouse.move(x + from * width, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + to * width, y + height / 2, { steps: 3 });
  await page.mouse.up();
}

test('a drag tells who talked during a spike, and clicks lead from there to the packets', async ({ page, openApp }) => {
  await page.setViewportSize({ width: 1000, height: 650 });
  const { button, row, tab } = controls(page);
  await openSample(page, await openApp());
  await expect(top(page, 'Top applications').first()).toContainText('https');
  expect(await page.locator('main').evaluate((main) => main.scrollHeight - main.clientHeight)).toBe(0);

  await dragOverChart(page, 0.47, 0.58);
  await expect(top(page, 'Top applications').first()).toContainText('ssh');
  await top(page, 'Top sites').first().getByRole('link', { name: 'backup.office.example' }).click();
  await expect(page.getByText('1 row', { exact: true })).toBeVisible();
  await button('Remove Site backup.office.example').click();
  await button('Back to the whole file').click();

  await tab('Application').click();
  await row('ssh').getByText('ssh').click();
  await row('backup.office.example').getByText('ssh').click();
  const packets = /in ([\d,]+) packets/.exec(await page.getByRole('dialog').innerText())![1];
  await button('Show packets').click();
  await expect(page.getByTestId('packet-count')).toContainText(`${packets} of`);
});

const SERVER = `require('node:http').createServer((_, response) => {
  const timer = setInterval(() => response.write(Buffer.alloc(10_000)), 50);
  response.on('close', () => clearInterval(timer));
}).listen(8080, () => console.log('ready'))`;

const download = (program: string, site: string, bytes: number) => `process.title = '${program}';
  require('node:http').get({ host: '192.0.2.2', port: 8080, headers: { host: '${site}' } }, (response) => {
    let got = 0;
    response.on('data', (chunk) => (got += chunk.length) >= ${bytes} && process.exit());
  })`;

test('one click on an interface shows the busiest site and program now, and the history keeps them', async ({
  page,
}) => {
  test.skip(!hasNamespaces());
  const network = new Network();
  network.addLink('lab0', { addresses: ['192.0.2.1/24', '192.0.2.2/24'] });
  const app = await startApp([], { command: network.probe.command(process.execPath, [REMORA]).flat() });
  try {
    const { button, row, visit } = controls(page);
    await once(network.peer.spawn(process.execPath, ['-e', SERVER]).stdout!, 'data');
    await network.probe.forward(Number(new URL(app.url).port));
    await page.goto(app.url);
    await button('Capture on lab0').click();
    await expect(page.getByText('Waiting for the first packet')).toBeVisible();
    await page.mouse.move(0, 0);

    await network.probe.run(process.execPath, '-e', download('updater', 'updates.example', 600_000));
    network.probe.spawn(process.execPath, ['-e', download('player', 'video.example', 20_000_000)]);
    await expect(top(page, 'Top sites')).toHaveText([/video\.example.*bit\/s/, /updates\.example\s*–/]);
    await expect(top(page, 'Top programs').first()).toContainText('player');
    await expect(top(page, 'Top hosts').filter({ hasText: 'this machine' })).toHaveCount(1);
    await visit('Traffic');
    await expect(row('video.example')).toContainText(/player.*http.*bit\/s/);

    await page.getByRole('group', { name: 'Time range' }).getByRole('button').click();
    await page.getByRole('menuitem', { name: 'Last 7 days' }).click();
    await expect(page.getByRole('columnheader', { name: 'Now' })).toHaveCount(0);
    await expect(row('updates.example')).toContainText(/updater.*http.*%6\d\d kB/);
  } finally {
    await app.stop();
    await network.close();
  }
});
