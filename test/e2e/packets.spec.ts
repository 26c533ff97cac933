import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import type { Page } from '@playwright/test';
import { expect, expectAccessible, test } from '../support/browser.ts';
import {
  DEFAULT_START,
  dnsQuery,
  dnsResponse,
  host,
  pcapBytes,
  pcapFile,
  TcpConversation,
  udpFrame,
} from '../support/frames.ts';
import { hasTools, scratchFolder } from '../support/tools.ts';

const MARKUP = '<img src=x onerror=alert(1)>';
const PCAP_HEADER_LENGTH = 24;

const messages = (first: number, last: number): Buffer[] =>
  Array.from({ length: last - first + 1 }, (_, i) =>
    udpFrame({ from: host(1), to: host(3, 514) }, `line ${first + i}.\n`),
  );

/** A look-up, a web request whose answer holds markup, and then numbered messages up to frame 3,000. */
function traffic(): Buffer[] {
  const [client, resolver, server] = [host(1), host(53, 53), host(2, 80)];
  const web = new TcpConversation({ client, server });
  const question = { id: 1, name: 'shop.example' };
  const start = [
    udpFrame({ from: client, to: resolver }, dnsQuery(question)),
    udpFrame({ from: resolver, to: client }, dnsResponse({ ...question, answers: [{ address: server.ip }] })),
    ...web.open(),
    ...web.send('client', 'GET /basket HTTP/1.1\r\nHost: shop.example\r\n\r\n'),
    ...web.send('server', `HTTP/1.1 200 ${MARKUP}\r\n\r\n${MARKUP}`),
  ];
  return [...start, ...messages(start.length + 1, 3000)];
}

function partsOf(page: Page) {
  const list = page.getByRole('grid', { name: 'Packets' });
  const bytes = page.getByRole('group', { name: 'Bytes' });
  const tree = page.getByRole('tree', { name: 'Fields' });
  return {
    list,
    bytes,
    tree,
    row: (text: string) => list.getByRole('row').filter({ hasText: text }),
    button: (name: string) => page.getByRole('button', { name, exact: true }),
    selected: list.getByRole('row', { selected: true }),
    field: tree.getByRole('treeitem', { selected: true }),
    marked: bytes.locator('.hex .field'),
    status: page.getByTestId('packet-count'),
    filter: page.getByRole('textbox', { name: 'Display filter' }),
    find: page.getByRole('searchbox', { name: 'Find in packets' }),
    dialog: page.getByRole('dialog'),
  };
}

test('a gzip file is browsed by keys, fields, bytes, filter and search', async ({ page, openApp }) => {
  const path = join(scratchFolder(), 'shop.pcap.gz');
  writeFileSync(path, gzipSync(pcapBytes(traffic())));
  const app = await openApp(path);
  const { list, bytes, tree, row, button, selected, field, marked, status, filter, find, dialog } = partsOf(page);
  await page.goto(`${app.url}#/packets`);
  await expect(status).toHaveText('3,000 packets');
  expect(await list.getByRole('row').count()).toBeLessThan(60);

  await test.step('a packet low in the list stays in sight when its details open', async () => {
    await row('line 18.').click();
    await expect(tree).toContainText('line 18.');
    await expect(selected).toBeInViewport({ ratio: 0.9 });
  });

  await test.step('keys move through the list', async () => {
    await list.press('End');
    await expect(tree).toContainText('line 3000.');
    await list.press('ArrowUp');
    await expect(selected).toContainText('line 2999.');
    await list.press('Home');
    await expect(tree).toContainText('A shop.example');
  });

  await test.step('fields and bytes mark each other', async () => {
    await tree.getByRole('treeitem', { name: /^Internet Protocol/ }).click();
    await tree.getByRole('treeitem', { name: /^Destination 10\.0\.0\.53/ }).click();
    await expect(marked).toHaveText(['0a', '00', '00', '35']);
    await bytes.locator('.hex [data-offset="37"]').click();
    await expect(field).toHaveText(/Destination port\s*53/);
    await expect(marked).toHaveText(['00', '35']);
    await bytes.press('ArrowRight');
    await expect(field).toContainText('Length');
    await expectAccessible(page);
  });

  await test.step('find goes by text and by number', async () => {
    for (const [sought, found] of [
      ['LINE 1234.', 'line 1234.'],
      ['#77', 'line 77.'],
    ]) {
      await find.fill(sought);
      await find.press('Enter');
      await expect(selected).toContainText(found);
      await expect(selected).toBeInViewport({ ratio: 0.9 });
    }
    await find.fill('nowhere');
    await find.press('Enter');
    await expect(page.getByText('No packet in this list contains “nowhere”')).toBeVisible();
  });

  await test.step('a filter narrows the list', async () => {
    await filter.fill('arp');
    await filter.press('Escape');
    await filter.press('Enter');
    await button('Clear the filter').click();
    await expect(status).toHaveText('3,000 packets');
    await filter.fill('tcp.port == 80 and frame.len > 80');
    await filter.press('Enter');
    await expect(status).toHaveText('2 of 3,000 packets');
    await button('Host names').click();
    await expect(row('GET /basket').getByRole('gridcell').nth(3)).toHaveText('shop.example');
  });

  await test.step('a conversation is followed, and its markup stays text', async () => {
    await row(MARKUP).click();
    await expect(tree).toContainText(MARKUP);
    await button('Follow conversation').click();
    await expect(dialog.locator('pre')).toHaveText([/^GET \/basket/, new RegExp(`\n\n<img src=x`)]);
    await expect(page.locator('img[src="x"]')).toHaveCount(0);
    await expectAccessible(page);
    await page.keyboard.press('Escape');
    await expect(filter).toContainText('tcp.port == 80');
    await expect(selected).toContainText(MARKUP);
  });
});

test('tshark decodes a packet, and reads what is saved', async ({ page, openApp }) => {
  test.skip(!hasTools('tshark'));
  const app = await openApp(pcapFile(traffic()));
  const { row, button, selected, status, dialog } = partsOf(page);
  await page.goto(`${app.url}#/packets?filter=syslog&at=${DEFAULT_START * 1000 + 1999}`);
  await expect(selected).toContainText('line 2000.');
  await expect(selected).toBeInViewport({ ratio: 0.9 });
  await button('Full decode').click();
  await expect(dialog).toContainText('Syslog message');
  await page.keyboard.press('Escape');

  await row('line 1997.').click({ modifiers: ['Shift'] });
  await row('line 1999.').click({ modifiers: ['ControlOrMeta'] });
  await expect(status).toContainText('3 selected');
  await button('Save…').click();
  await expect(dialog.getByRole('radio', { name: 'The selection: 3 packets' })).toBeChecked();
  await dialog.getByLabel('Format').selectOption('pcap');
  const downloading = page.waitForEvent('download');
  await button('Save').click();
  const download = await downloading;
  expect(download.suggestedFilename()).toBe('frames-selected.pcap');
  const words = ['-n', '-r', await download.path(), '-T', 'fields', '-e', 'frame.time_relative'];
  const times = execFileSync('tshark', words, { encoding: 'utf8', stdio: 'pipe' });
  expect(times.trim().split('\n').map(Number)).toEqual([0, 0.001, 0.003]);
});

test('the list follows a live capture from its start, until a packet is selected', async ({ page, openApp }) => {
  const app = await openApp('probe', '--read', '-');
  const { list, row, button, selected, status } = partsOf(page);
  const send = (frames: Buffer[]) => app.process.stdin!.write(pcapBytes(frames).subarray(PCAP_HEADER_LENGTH));
  app.process.stdin!.write(pcapBytes([]));
  await page.goto(`${app.url}#/packets`);
  await expect(page.getByText('Waiting for packets')).toBeVisible();

  send(messages(1, 200));
  await expect(row('line 200.')).toBeInViewport();
  send(messages(201, 500));
  await expect(row('line 500.')).toBeInViewport();

  await list.press('ArrowUp');
  await expect(selected).toContainText('line 500.');
  await expect(button('Follow live')).toHaveAttribute('aria-pressed', 'false');
  send(messages(501, 900));
  await expect(status).toHaveText('900 packets');
  await expect(selected).toBeInViewport();

  await button('Follow live').click();
  await expect(row('line 900.')).toBeInViewport();
});
