import { _electron as electron, expect, test } from '@playwright/test';
import { findElectron, hasDisplay } from '../../core/base/desktop-runtime.ts';
import { packageFolder } from '../../core/base/layout.ts';
import { scratchFolder } from '../support/tools.ts';

test.skip(!findElectron(), "Electron's runtime is not installed");
test.skip(!hasDisplay(), 'there is no display');

test('the desktop app shows the sample in a sandboxed window, and outlives that window', async () => {
  const app = await electron.launch({
    executablePath: findElectron(),
    args: [packageFolder(), `--state-dir=${scratchFolder()}`, `--user-data-dir=${scratchFolder()}`],
  });
  try {
    const page = await app.firstWindow();
    expect(page.url()).toMatch(/^remora:\/\/app\//);
    expect(await page.evaluate(() => ['require', 'process', 'remora'].filter((name) => name in window))).toEqual([
      'remora',
    ]);
    await page.getByRole('button', { name: 'Try the sample' }).click();
    await expect(page.getByRole('heading', { name: 'Overview', level: 1 })).toBeVisible();
    expect(await page.evaluate(() => window.open('about:blank'))).toBeNull();

    await app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0].close());
    const visible = () =>
      app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows().map((one) => one.isVisible()));
    await expect.poll(visible).toEqual([false]);
    expect(await page.evaluate(() => window.remora!.call('sessions.list', {}))).toMatchObject([{ kind: 'sample' }]);
  } finally {
    await app.close();
  }
});
