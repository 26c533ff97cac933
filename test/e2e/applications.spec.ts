import type { Page } from '@playwright/test';
import { expect, expectAccessible, test } from '../support/browser.ts';
import { at, host, pcapFile, TcpConversation } from '../support/frames.ts';

/** A request on a connection of its own, over a path with a round trip of 10 ms. */
function visit(start: number, client: number, server: number, path: string, seconds: number, status = 200) {
  const web = new TcpConversation({ client: host(client, 40_000 + start), server: host(server, 80) });
  const [syn, synAck, ack] = web.open();
  return [
    ...at(start, syn),
    ...at(start + 0.01, synAck, ack),
    ...at(start + 0.0101, web.send('client', `GET ${path} HTTP/1.1\r\nHost: shop.example\r\n\r\n`)),
    ...at(
      start + 0.0101 + seconds,
      web.send('server', `HTTP/1.1 ${status} X\r\nContent-Length: 0\r\n\r\n`),
      web.close(),
    ),
  ];
}

const traffic = () =>
  pcapFile([
    ...visit(0, 1, 10, '/', 0.02),
    ...visit(1, 1, 20, '/report', 2),
    ...visit(4, 2, 20, '/report/year', 4),
    ...visit(9, 2, 10, '/missing', 0.02, 404),
    ...visit(10, 2, 10, '/broken', 0.02, 500),
  ]);

const partsOf = (page: Page) => ({
  dialog: page.getByRole('dialog'),
  button: (name: string) => page.getByRole('button', { name, exact: true }),
  link: (name: string) => page.getByRole('main').getByRole('link', { name, exact: true }),
  tab: (name: string) => page.getByRole('tab', { name }),
  figure: (name: string) => page.getByRole('group', { name, exact: true }).locator('div').nth(1),
});

test('an application leads to a server, a client, a transaction and its packets', async ({ page, openApp }) => {
  const app = await openApp(traffic());
  const { dialog, link, figure } = partsOf(page);
  await page.goto(`${app.url}#/applications`);
  await expect(page.getByRole('grid', { name: 'Slowest transactions' }).getByRole('row').nth(1)).toContainText('/year');

  await link('http').click();
  await expect(page.getByRole('region', { name: 'Failures' })).toContainText(/Error reply\s*1\s*100%/);
  await expect(figure('Availability')).toHaveText('80.0%');
  await expectAccessible(page);
  await link(host(20).ip).click();
  await expect(figure('Mean response time')).toHaveText('3 s');
  await expect(figure('Most of the time is')).toHaveText('The server');
  await link(host(1).ip).click();
  await page.getByRole('gridcell', { name: 'http GET /report' }).click();
  await expect(dialog).toContainText(/network 10 ms\s*server 1\.99 s\s*client 0 ms/);

  await dialog.getByRole('link', { name: 'Show packets' }).click();
  await expect(page.getByTestId('packet-count')).toHaveText('8 of 40 packets');
  await expect(page.getByRole('row', { selected: true })).toContainText('GET /report');
});

test('boundaries, URL filters and exceptions apply to the open file', async ({ page, openApp }) => {
  const app = await openApp(traffic());
  const { dialog, button, link, tab, figure } = partsOf(page);
  await page.goto(`${app.url}#/applications`);

  await test.step('boundaries', async () => {
    await link('http').click();
    await button('Boundaries').click();
    await dialog.getByLabel('Bucket 6').fill('1');
    await button('Save').click();
    await expect(dialog).toContainText('Bucket 6 must end above bucket 5.');
    await dialog.getByLabel('Bucket 6').fill('3500');
    await button('Save').click();
    await expect(dialog).toBeHidden();
    await link('Response times').click();
    await expect(page.getByRole('img', { name: /< 3 s: 1\s+< 3\.5 s: 0\s+≥ 3\.5 s: 1/ })).toBeVisible();
  });

  await test.step('an exception', async () => {
    await tab('Exceptions').click();
    await button('Add exception').click();
    await dialog.getByLabel('Application').selectOption('http: response time');
    await dialog.getByLabel('Threshold').fill('1500');
    await button('Save').click();
    const cells = page.getByRole('row', { name: /above 1\.5 s/ }).getByRole('cell');
    await expect(cells).toContainText(['http', 'or a failure', /^2$/, /^1$/]);
    await button('Delete the exception for http').click();
    await button('Delete').click();
    await expect(page.getByText('No exceptions')).toBeVisible();
  });

  await test.step('the 4xx switch and a URL filter', async () => {
    await tab('URL filters').click();
    await page.getByRole('switch', { name: 'Count 4xx replies as failures' }).click();
    await tab('Performance').click();
    await expect(figure('Availability')).toHaveText('60.0%');

    await tab('URL filters').click();
    await button('Add filter').click();
    await dialog.getByLabel('Path or URL').fill('/report');
    await button('Save').click();
    await link('/report').click();
    await expect(figure('Transactions')).toHaveText('2');
    await expect(figure('Mean response time')).toHaveText('3 s');
  });
});
