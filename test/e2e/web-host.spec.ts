import { readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, expectAccessible, test } from '../support/browser.ts';
import { host, pcapFile, udpFrame } from '../support/frames.ts';
import { scratchFolder } from '../support/tools.ts';

const capture = () => pcapFile([udpFrame({ from: host(1, 5000), to: host(2, 53) }, Buffer.alloc(20))]);

test('a browser opens files by dialog and by drop, and is told when Remora has gone', async ({ page, openApp }) => {
  const app = await openApp();
  const buffer = readFileSync(capture());
  const tabs = page.getByRole('group', { name: 'Captures and files' });

  const chooser = page.waitForEvent('filechooser');
  await page.getByRole('button', { name: 'Open file' }).click();
  await (await chooser).setFiles({ name: 'büro 1.pcap', mimeType: 'application/octet-stream', buffer });
  await expect(tabs).toContainText('büro 1.pcap');

  const folder = scratchFolder();
  for (const name of ['ring0', 'ring1', 'notes']) writeFileSync(join(folder, name), name === 'notes' ? 'hi' : buffer);
  await page.getByRole('link', { name: 'Capture or open a file' }).click();
  const folderChooser = page.waitForEvent('filechooser');
  await page.getByRole('button', { name: 'Open folder' }).click();
  await (await folderChooser).setFiles(folder);
  await expect(tabs).toContainText(basename(folder));

  const dataTransfer = await page.evaluateHandle(
    (bytes) => {
      const transfer = new DataTransfer();
      for (const name of ['dropped', 'too']) transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    [...buffer],
  );
  await page.dispatchEvent('main', 'drop', { dataTransfer });
  await expect(tabs).toContainText('dropped');

  // Only a drag that the browser takes for the system's has folders.
  const ring = scratchFolder();
  for (const name of ['a', 'b', 'c']) writeFileSync(join(ring, name), buffer);
  const browser = await page.context().newCDPSession(page);
  const data = { items: [], files: [ring], dragOperationsMask: 1 };
  const drag = (type: 'dragEnter' | 'dragOver' | 'drop') =>
    browser.send('Input.dispatchDragEvent', { type, x: 500, y: 300, data });
  await drag('dragEnter');
  // As under a hand, it hovers until the page has taken it.
  await expect.poll(() => drag('dragOver').then(() => page.getByText('Drop to open').isVisible())).toBe(true);
  await drag('drop');
  await expect(tabs).toContainText(basename(ring));
  await expect
    .poll(() => app.call('sessions.list', {}))
    .toMatchObject([
      { name: 'büro 1.pcap', frames: 1 },
      { name: basename(folder), frames: 2, warnings: [expect.stringMatching(/notes is text/)] },
      { name: 'dropped and 1 more', frames: 2 },
      { name: basename(ring), frames: 3 },
    ]);

  await app.stop();
  await expect(page.getByText('The connection to Remora is lost.').first()).toBeVisible();
  await expectAccessible(page);
});
