import { expect, expectAccessible, test } from '../support/browser.ts';
import { at, dnsResponse, host, pcapFile, udpFrame } from '../support/frames.ts';

test('the keyboard reaches pages, hosts and tables, and old addresses lead on', async ({ page, openApp }) => {
  const answer = dnsResponse({ id: 1, name: 'printer.example', answers: [{ address: host(20).ip }] });
  const job = udpFrame({ from: host(2), to: host(20, 9100) }, 'x');
  const app = await openApp(
    pcapFile([...at(0, udpFrame({ from: host(1, 53), to: host(2) }, answer), job), ...at(26, job)]),
  );
  const heading = page.getByRole('heading', { level: 1 });
  const { keyboard } = page;
  await expect(heading).toHaveText('Overview');

  await test.step('Ctrl+K finds a page by another word for it', async () => {
    await keyboard.press('ControlOrMeta+k');
    await keyboard.type('vendors');
    await keyboard.press('Enter');
    await expect(heading).toHaveText('Devices');
  });

  await test.step('F6 and the arrows lead between the sidebar and the table', async () => {
    const grid = page.getByRole('grid', { name: 'hosts' });
    await expect(grid).toContainText(host(20).mac);
    await keyboard.press('F6');
    await expect(grid).toBeFocused();
    await keyboard.press('F6');
    await expect(page.getByRole('link', { name: 'Devices' })).toBeFocused();
    await keyboard.press('ArrowDown');
    await keyboard.press('ArrowDown');
    await expect(page.getByRole('link', { name: 'Packets', exact: true })).toBeFocused();
    await keyboard.press('ArrowRight');
    await expect(grid).toBeFocused();
  });

  await test.step('? lists the keys, except in a field', async () => {
    await keyboard.press('?');
    await expect(page.getByRole('dialog', { name: 'Keys' })).toContainText('F6');
    await keyboard.press('Escape');
    await page.getByRole('searchbox').press('?');
    await expect(page.getByRole('searchbox')).toHaveValue('?');
  });

  await test.step('Ctrl+K finds a host by its name', async () => {
    await keyboard.press('ControlOrMeta+k');
    await keyboard.type('print');
    const found = page.getByRole('option', { name: `printer.example ${host(20).ip} Host` });
    await expect(found).toBeVisible();
    await expectAccessible(page);
    await found.click();
    await expect(page.getByRole('main')).toContainText(host(20).ip);
  });

  await test.step('the addresses of merged pages', async () => {
    for (const [address, tab] of [
      ['top-n', 'Timed reports'],
      ['conversations?view=map', 'Heat map'],
    ]) {
      await page.goto(`${app.url}#/${address}`);
      await expect(page.getByRole('tab', { selected: true, name: tab })).toBeVisible();
    }
  });

  await test.step('a file too short for the usual intervals still has statistics', async () => {
    await page.goto(`${app.url}#/history`);
    await expect(page.getByRole('img', { name: 'Throughput so far' })).toBeVisible();
    await page.getByRole('button', { name: 'Sample every second' }).click();
    await expect(page.getByText('26 rows')).toBeVisible();
  });
});
