// Pictures of the built pages: npm run screenshot -- overview 'hosts?tab=ip' --theme dark --size 1920x1080
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from '@playwright/test';
import { Command } from 'commander';
import { startApp } from './app.ts';
import { chromiumOptions } from './chromium.ts';
import setUpScratch from './tools.ts';

const program = new Command('screenshot')
  .argument('<pages...>', 'what follows #/ in the address')
  .option('--file <capture>', 'the capture to open, or "none" (default: the sample)')
  .option('--theme <themes...>', 'light, dark or both words', ['light'])
  .option('--size <sizes...>', 'WIDTHxHEIGHT', ['1280x720'])
  .option('--click <selectors...>', "what to click first, in Playwright's selector syntax")
  .option('--wait <ms>', 'time for the page to draw', Number, 1500)
  .option('--out <folder>', 'where the pictures go', '.cache/screenshots')
  .parse();
const options = program.opts();

process.on('exit', setUpScratch());
mkdirSync(options.out, { recursive: true });
const app = await startApp(options.file && options.file !== 'none' ? [options.file] : []);
// Scrollbars take room from the pages, as they do for a user.
const browser = await chromium.launch({ ...chromiumOptions(), ignoreDefaultArgs: ['--hide-scrollbars'] });
try {
  if (!options.file) await app.call('sessions.openSample', {});
  const page = await browser.newPage();
  page.on('pageerror', (error) => console.error(error));
  page.on('console', (message) => message.type() === 'error' && console.error(message.text()));
  for (const route of program.args) {
    await page.goto(`${app.url}#/${route}`);
    for (const selector of options.click ?? []) await page.locator(selector).first().click();
    for (const size of options.size) {
      for (const colorScheme of options.theme) {
        const [width, height] = size.split('x').map(Number);
        await page.setViewportSize({ width, height });
        await page.emulateMedia({ colorScheme });
        await page.waitForTimeout(options.wait);
        const path = join(options.out, `${route.replace(/\W+/g, '-')}-${colorScheme}-${size}.png`);
        await page.screenshot({ path });
        console.log(path);
      }
    }
  }
} finally {
  await browser.close();
  await app.stop();
}
