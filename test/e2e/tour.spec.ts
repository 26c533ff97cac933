import type { Page } from '@playwright/test';
import { expect, expectAccessible, openSample, test, visitEveryPage } from '../support/browser.ts';
import { pcapFile } from '../support/frames.ts';
import { MIB_WORDS } from '../support/vocabulary.ts';

let complaints: string[];
test.beforeEach(({ page }) => {
  complaints = [];
  page.on('console', (message) => void (message.type() === 'error' && complaints.push(message.text())));
});
test.afterEach(() => expect(complaints).toEqual([]));

/** A theme changes only colours, so the second one needs only the rule on contrast. */
async function checkBothThemes(page: Page): Promise<void> {
  const root = page.locator('html');
  const other = (await root.getAttribute('data-theme')) === 'dark' ? 'light' : 'dark';
  await expectAccessible(page);
  await page.emulateMedia({ colorScheme: other });
  await expect(root).toHaveAttribute('data-theme', other);
  await expectAccessible(page, ['color-contrast']);
}

test('with no source, the pages that need one are off, and the others are accessible', async ({ page, openApp }) => {
  const app = await openApp();
  await expect(page.getByRole('button', { name: /^Capture on/ }).first()).toBeVisible();
  await checkBothThemes(page);
  expect(await visitEveryPage(page, () => checkBothThemes(page))).toContain('Probe');

  await expect(page.getByRole('link', { name: 'Hosts' })).toBeDisabled();
  await page.goto(`${app.url}#/hosts`);
  await expect(page.getByRole('button', { name: 'Try the sample' })).toBeVisible();
});

test('with the sample, every page is accessible in both themes', async ({ page, openApp }) => {
  test.slow();
  await openSample(page, await openApp());
  await expect(page.getByRole('link', { disabled: true })).toHaveCount(0);
  expect(await visitEveryPage(page, () => checkBothThemes(page))).toContain('Overview');
});

test('with an empty capture, no page fails or shows a figure that is none', async ({ page, openApp }) => {
  await openApp(pcapFile([]));
  await expect(page.getByText('This capture holds no traffic.')).toBeVisible();
  await visitEveryPage(page, () => expect(page.getByRole('main')).not.toContainText(/NaN|undefined|Infinity|1970/));
});

test('in a small window no table hides a column sideways, and only Probe uses the words of the MIB', async ({
  page,
  openApp,
}) => {
  test.slow();
  await page.setViewportSize({ width: 1000, height: 650 });
  await openSample(page, await openApp());
  const main = page.getByRole('main');
  let isUnderProbe = false;
  const tooWide = () =>
    page
      .locator('main, main [role=grid]')
      .evaluateAll((all) => all.filter((one) => one.scrollWidth > one.clientWidth).map((one) => one.ariaLabel));
  async function check(title: string): Promise<void> {
    // That table comes only once the sample has been read again.
    if (title === 'QoS') await expect(main.getByRole('grid', { name: 'Senders by marking' })).toBeVisible();
    await expect(page.getByText('Loading…')).toHaveCount(0);
    if (!isUnderProbe) expect.soft(await main.innerText(), title).not.toMatch(MIB_WORDS);
    // Columns give way a frame after their room has changed.
    if (title !== 'MIB tables') await expect.poll(tooWide, title).toEqual([]);
  }
  await visitEveryPage(page, async (title) => {
    isUnderProbe ||= title === 'Probe';
    await check(title);
    for (const tab of await main.getByRole('tablist', { name: 'View' }).getByRole('tab').all()) {
      await tab.click();
      await check(title);
    }
  });
});
