import { _electron as electron, expect, test } from '@playwright/test';
import { findElectron, hasDisplay } from '../../core/base/desktop-runtime.ts';
import { packageFolder } from '../../core/base/layout.ts';
import { scratchFolder } from '../support/tools.ts';

/** An installed app's program, to test in place of this clone. */
const installed = process.env.REMORA_TEST_APP;

if (!process.env.REMORA_TEST_DESKTOP) {
  test.skip(!installed && !findElectron(), "Electron's runtime is not installed");
  test.skip(!hasDisplay(), 'there is no display');
}

test('the desktop app shows the sample in a sandboxed window, and outlives that window', async () => {
  const app = await electron.launch({
    executablePath: installed ?? findElectron(),
    // Playwright would turn it off. Root has none.
    chromiumSandbox: process.geteuid?.() !== 0,
    args: [
      ...(installed ? [] : [packageFolder()]),
      `--state-dir=${scratchFolder()}`,
      `--user-data-dir=${scratchFolder()}`,
    ],
  });
  try {
    const page = await app.firstWindow();
    await expect(page).toHaveURL(/^remora:\/\/app\//);
    expect(await page.evaluate(() => ['require', 'process', 'remora'].filter((name) => name in window))).toEqual([
      'remora',
    ]);
    await page.getByRole('button', { name: 'Try the sample' }).click();
    await expect(page.getByRole('heading', { name: 'Overview', level: 1 })).toBeVisible();
    expect(await page.evaluate(() => window.open('about:blank'))).toBeNull();

    // Where there is no tray, the app asks, and the first answer is to minimize.
    await app.evaluate(({ BrowserWindow, dialog }) => {
      dialog.showMessageBox = async () => ({ response: 0, checkboxChecked: false });
      const [window] = BrowserWindow.getAllWindows();
      // A bare X server has no window manager to do that.
      window.minimize = () => window.hide();
      window.close();
    });
    const visible = () =>
      app.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows().map((one) => one.isVisible()));
    await expect.poll(visible).toEqual([false]);
    expect(await page.evaluate(() => window.remora!.call('sessions.list', {}))).toMatchObject([{ kind: 'sample' }]);
  } finally {
    // The first button would not be the one that quits.
    await app.evaluate(
      ({ dialog }) => void (dialog.showMessageBox = async () => ({ response: 1, checkboxChecked: false })),
    );
    await app.close();
  }
});
