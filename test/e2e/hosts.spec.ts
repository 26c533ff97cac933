import { readFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { expect, test, visitEveryPage } from '../support/browser.ts';
import { dnsResponse, host, pcapFile, TcpConversation, udpFrame } from '../support/frames.ts';
import { controls } from '../support/page-controls.ts';

const naming = (name: string, n: number): Buffer =>
  udpFrame({ from: host(1, 53), to: host(1000) }, dnsResponse({ id: n, name, answers: [{ address: host(n).ip }] }));

async function exported(page: Page, format: string): Promise<string> {
  const downloading = page.waitForEvent('download');
  await page.getByRole('button', { name: 'Export' }).click();
  await page.getByRole('menuitem', { name: `Export as ${format}` }).click();
  return readFileSync(await (await downloading).path(), 'utf8');
}

test('hosts are sorted, searched and exported, and lead to their packets', async ({ page, openApp }) => {
  // Host n sends one frame of 100 + n octets on the wire.
  const sent = Array.from({ length: 900 }, (_, i) =>
    udpFrame({ from: host(i + 2), to: host(1000, 514) }, Buffer.alloc(54 + i + 2)),
  );
  await openApp(pcapFile([naming('printer-a.example', 20), naming('printer-b.example', 300), ...sent]));
  await controls(page).visit('Hosts');
  const grid = page.getByRole('grid', { name: 'hosts' });
  const addresses = grid.locator('[role=gridcell]:first-child');
  await expect(page.getByText('902 rows')).toBeVisible();
  await expect(addresses.first()).toHaveText(host(1000).ip);
  expect(await addresses.count()).toBeLessThan(50);

  await grid.getByRole('button', { name: 'Sent' }).click();
  await expect(addresses.first()).toHaveText(host(901).ip);
  await grid.getByRole('button', { name: 'Address' }).click();
  await expect(addresses.nth(9)).toHaveText('10.0.0.10');
  await grid.press('End');
  await expect(addresses.last()).toHaveText(host(1000).ip);
  expect((await exported(page, 'CSV')).trim().split('\n')).toHaveLength(1 + 902);

  await page.keyboard.press('ControlOrMeta+f');
  await page.keyboard.type('PRINTER');
  await expect(addresses).toHaveText([host(20).ip, host(300).ip]);
  expect(JSON.parse(await exported(page, 'JSON'))).toMatchObject([
    { address: host(20).ip, name: 'printer-a.example', octetsSent: 120 },
    { address: host(300).ip, name: 'printer-b.example', octetsSent: 400 },
  ]);

  await grid.press('ArrowDown');
  await grid.press('Enter');
  await expect(page.getByRole('heading', { level: 1 })).toHaveText('printer-b.example');
  await expect(page.getByRole('grid', { name: 'peers' }).getByRole('row').nth(1)).toContainText(
    /10\.0\.3\.232\s*syslog/,
  );
  await page.getByRole('link', { name: 'Show packets' }).click();
  await expect(page.getByTestId('packet-count')).toHaveText('1 of 902 packets');

  await controls(page).visit('Hosts');
  await controls(page).tab('Conversations').click();
  await page.getByRole('grid', { name: 'conversations' }).press('Space');
  await page.getByRole('menuitem', { name: 'Keep these packets' }).press('Enter');
  await expect(page.getByRole('textbox', { name: 'Equation' })).toHaveText(`host ${host(901).ip} and host 10.0.3.232`);
  await expect(page.getByTestId('match-count')).toContainText('1 of 902 packets matches');
});

test('names from packets stay text on every page and in CSV', async ({ page, openApp }) => {
  const [markup, formula] = ['<img/src=x>', '=cmd|calc'];
  const web = new TcpConversation({ client: host(3), server: host(2, 80) });
  const request = web.open().concat(web.send('client', `GET /${markup} HTTP/1.1\r\nHost: ${markup}\r\n\r\n`));
  const reply = web.send('server', `HTTP/1.1 200 ${markup}\r\nContent-Length: 0\r\n\r\n`);
  await openApp(pcapFile([naming(markup, 2), naming(formula, 3), naming('gpj\u202eexe', 1), ...request, ...reply]));
  await expect(page.getByRole('list', { name: 'Top hosts' })).toContainText(markup);

  const showing: string[] = [];
  await visitEveryPage(page, async (title) => {
    const main = page.getByRole('main');
    const text = await main.innerText();
    if (text.includes(markup)) showing.push(title);
    expect(text).not.toContain('\u202e');
    await expect(main.locator('img[src=x]')).toHaveCount(0);
  });
  expect(showing).toEqual(expect.arrayContaining(['Hosts', 'Response times', 'Packets']));

  await controls(page).visit('Hosts');
  expect(await exported(page, 'CSV')).toContain(`\n10.0.0.3,'${formula},`);
  await controls(page).tab('Conversations').click();
  await expect(page.getByRole('grid', { name: 'conversations' })).toContainText(markup);
});
