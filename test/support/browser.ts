import { AxeBuilder } from '@axe-core/playwright';
import { test as base, expect, type Page } from '@playwright/test';
import { startApp, type App } from './app.ts';
import { places } from './page-controls.ts';

interface Fixtures {
  /** Starts the built `remora` with these words, opens its pages, and stops it when the test ends. */
  openApp: (...words: string[]) => Promise<App>;
}

/** Playwright's `test`, which here also fails on any uncaught error or policy violation in the page. */
export const test = base.extend<Fixtures>({
  page: async ({ page }, use) => {
    const faults: string[] = [];
    page.on('pageerror', (error) => faults.push(error.stack ?? error.message));
    page.on('console', (message) => {
      if (message.text().includes('Content Security Policy')) faults.push(message.text());
    });
    await use(page);
    expect(faults).toEqual([]);
  },
  openApp: async ({ page }, use) => {
    const apps: App[] = [];
    await use(async (...words) => {
      const app = await startApp(words);
      apps.push(app);
      await page.goto(app.url);
      return app;
    });
    await Promise.all(apps.map((app) => app.stop()));
  },
});

export { expect };

/** Presses the start screen's button, and waits until the sample has been read to its end. */
export async function openSample(page: Page, app: App): Promise<void> {
  await page.getByRole('button', { name: 'Try the sample' }).click();
  await expect(page.getByRole('heading', { name: 'Overview' })).toBeVisible();
  await expect.poll(() => app.call('sessions.list', {})).toMatchObject([{ kind: 'sample', state: 'ended' }]);
}

/** Opens each page that the navigation offers, and runs `check` once it has loaded without a failure. Gives their titles. */
export async function visitEveryPage(page: Page, check: (title: string) => Promise<void>): Promise<string[]> {
  const titles: string[] = [];
  for (const place of await places(page).all()) {
    const links = place.getByRole('link', { disabled: false });
    // Opening a place adds its other pages to the links.
    for (let position = 0; position < (await links.count()); position++) {
      const title = (await links.nth(position).getAttribute('aria-label'))!;
      titles.push(title);
      await test.step(title, async () => {
        await links.nth(position).click();
        await expect(page.getByRole('heading', { level: 1 })).toHaveText(title);
        await expect(page.getByText('Loading…')).toHaveCount(0);
        await expect(page.getByText(/This can’t be shown|Not up to date/)).toHaveCount(0);
        await check(title);
      });
    }
  }
  return titles;
}

/** By all of axe-core's rules, or only those named. */
export async function expectAccessible(page: Page, rules?: string[]): Promise<void> {
  // Loading axe into the page takes about as long as a run, so it is done once.
  const axeSource = (await page.evaluate('"axe" in window')) ? ';' : undefined;
  // axe's usual mode opens a second page for each run, which takes seconds and only matters with frames.
  const axe = new AxeBuilder({ page, axeSource }).setLegacyMode().options({ resultTypes: ['violations'] });
  const { violations } = await (rules ? axe.withRules(rules) : axe).analyze();
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual([]);
}
