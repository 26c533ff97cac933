import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, expectAccessible, openSample, test } from '../support/browser.ts';
import { controls } from '../support/page-controls.ts';
import { scratchFolder } from '../support/tools.ts';

const SLOW = 'erp.office.example answers slowly';

test("the cause of the sample's slowness takes two clicks, and its packets three", async ({ page, openApp }) => {
  const { button, row, visit } = controls(page);
  await openSample(page, await openApp());
  await page.getByRole('region', { name: 'Problems' }).getByRole('link', { name: SLOW }).click();
  const finding = page.getByRole('article').first();
  await expect(finding).toContainText(
    /erp.office.example answers slowly.* s at the server against .* ms on the network/s,
  );
  await expectAccessible(page);
  await finding.getByRole('button', { name: 'Packets' }).click();
  await expect(page.getByTestId('packet-count')).toContainText(/^[1-9][\d,]* of /);
  await expect(row(/GET \//).first()).toBeVisible();

  await visit('Problems');
  await finding.getByRole('button', { name: 'Connections' }).click();
  await expect(row('erp.office.example').first()).toBeVisible();
  await expect(row('intranet.office.example')).toHaveCount(0);

  await visit('Problems');
  await page
    .getByRole('article', { name: /broadcast storm/ })
    .getByRole('button', { name: 'Packets' })
    .click();
  await expect(row('Who has').first()).toBeVisible();

  await visit('Problems');
  const [download] = await Promise.all([page.waitForEvent('download'), button('Save report').click()]);
  const path = join(scratchFolder(), download.suggestedFilename());
  await download.saveAs(path);
  const requests: string[] = [];
  const reader = await page.context().newPage();
  reader.on('request', (request) => requests.push(request.url()));
  await reader.goto(pathToFileURL(path).href);
  await expect(reader.getByRole('heading', { level: 3 })).toHaveText([SLOW, /branch.office.example loses/, /storm/]);
  await expect(reader.getByRole('img', { name: 'Throughput' })).toBeVisible();
  await expect(reader.getByRole('cell', { name: 'backup.office.example', exact: true })).toBeVisible();
  expect(requests).toEqual([pathToFileURL(path).href]);
});
