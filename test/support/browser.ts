import { AxeBuilder } from '@axe-core/playwright';
import { test as base, expect, type Page } from '@playwright/test';
import { startApp, type App } from './app.ts';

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

export async function expectAccessible(page: Page): Promise<void> {
  // axe's usual mode opens a second page for each run, which takes seconds and only matters with frames.
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().analyze();
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual([]);
}
