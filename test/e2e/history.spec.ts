import { startApp } from '../support/app.ts';
import { expect, test } from '../support/browser.ts';
import { dnsExchange } from '../support/exchanges.ts';
import { pcapFile } from '../support/frames.ts';
import { scratchFolder } from '../support/tools.ts';

test('the history opens with no capture running, and one button erases it', async ({ page, openApp }) => {
  const state = ['--state-dir', scratchFolder()];
  const frames = [1, 70, 900].flatMap((start) => dnsExchange({ start, seconds: 0.25 }));
  const file = pcapFile(frames, { start: Math.floor(Date.now() / 1000) - 3600 });
  const probe = await startApp(['probe', '--read', file, '--history', ...state]);
  await expect.poll(() => probe.output.stdout).toContain('end frames=6');
  await probe.stop();

  await page.clock.install();
  const app = await openApp(...state);
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  await button('Look back').click();
  await expect(page.getByRole('heading', { name: 'Overview' })).toBeVisible();
  await page.goto(`${app.url}#/applications`);
  await page.getByRole('link', { name: 'dns', exact: true }).click();
  await expect(page.getByRole('row', { name: /10\.0\.0\.2.*250 ms/ })).toBeVisible();

  async function choose(name: string) {
    await page.getByRole('group', { name: 'Time range' }).getByRole('button').click();
    await page.getByRole('menuitem', { name }).click();
  }
  const picker = page.getByRole('group', { name: 'Time range' });
  await choose('Last hour');
  await expect(picker).toContainText('Last hour');
  await page.clock.fastForward('03:00');
  await expect(picker).toContainText(/\d:\d\d/);
  await choose('Last 7 days');
  await page.goto(`${app.url}#/traffic`);
  await page
    .getByRole('row', { name: /10\.0\.0\.2/ })
    .first()
    .click();
  await expect(page.getByRole('dialog')).toContainText(/in [1-6] packets/);
  await page.keyboard.press('Escape');
  await page.goto(`${app.url}#/problems?from=${Date.now() - 5 * 3_600_000}&to=${Date.now() - 4 * 3_600_000}`);
  await expect(page.getByText('Nothing is kept of this time')).toBeVisible();

  await page.goto(`${app.url}#/start`);
  await page.getByRole('switch', { name: 'Keep a history' }).click();
  await button('Erase…').click();
  await button('Erase').click();
  await expect(button('Look back')).toBeDisabled();
  expect(await app.call('history.status', {})).toMatchObject({ settings: { on: false } });
  expect(await app.call('history.extent', {})).toBeNull();
});
