import { readFileSync } from 'node:fs';
import { expect, expectAccessible, test } from '../support/browser.ts';
import { at, dnsQuery, dnsResponse, host, pcapFile, tcpFrame, udpFrame } from '../support/frames.ts';

const [client, server, resolver] = [host(1, 50000), host(2, 7000), host(53, 53)];
const question = { id: 1, name: 'shop.example' };
const segment = (i: number) =>
  tcpFrame({ from: server, to: client, sequence: 1000 * i }, `part ${i}.`.padEnd(1000, '-'));

test('marks, links, menus and a long conversation', async ({ page, openApp }) => {
  const app = await openApp(
    pcapFile([
      ...at(0, udpFrame({ from: client, to: resolver }, dnsQuery(question))),
      ...at(0.25, udpFrame({ from: resolver, to: client }, dnsResponse({ ...question, answers: [] }))),
      ...at(1, segment(0)),
      ...at(
        2,
        Array.from({ length: 300 }, (_, i) => segment(i)),
      ),
    ]),
  );
  const list = page.getByRole('grid', { name: 'Packets' });
  const [selected, status] = [list.getByRole('row', { selected: true }), page.getByTestId('packet-count')];
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const choose = (name: string) => page.getByRole('menuitem', { name }).click();
  await page.goto(`${app.url}#/packets`);

  await test.step('a reply leads to its query, and times count from the packet before', async () => {
    await button('Time format').click();
    await choose('Since the packet before');
    await list.getByRole('gridcell', { name: '0.250000' }).click();
    await button('Query in packet 1').click();
    await expect(selected).toContainText('0.000000');
  });

  await test.step('a field becomes a column and a filter, and filters are remembered', async () => {
    await page.getByRole('treeitem', { name: /^User Datagram/ }).click();
    const port = page.getByRole('treeitem', { name: /^Destination port/ });
    await port.click({ button: 'right' });
    await choose('Add as a column');
    await expect(list.getByRole('columnheader', { name: 'udp.dstport' })).toBeVisible();
    await port.click({ button: 'right' });
    await choose('Exclude');
    await expect(status).toHaveText('302 of 303 packets');
    await list.getByRole('gridcell', { name: '10.0.0.53' }).click({ button: 'right' });
    await choose('Apply as filter: ip.src == 10.0.0.53');
    await expect(status).toHaveText('1 of 303 packets');
    await page.reload();
    await button('Recent filters').click();
    await choose('not (udp.dstport == 53)');
    await expect(status).toHaveText('302 of 303 packets');
  });

  await test.step('a retransmission says so, and is on the chart', async () => {
    await list.getByText('Retransmission of 3').click();
    await list.press('ContextMenu');
    await expectAccessible(page);
    await choose('Chart the connection');
    await expect(page.getByRole('dialog')).toContainText('Retransmission: 1');
  });

  await test.step('the end of the conversation is found, and all of it is saved', async () => {
    await page.getByRole('tab', { name: 'Text' }).click();
    await page.getByRole('searchbox', { name: 'Find in the conversation' }).fill('PART 299.');
    await page.keyboard.press('Enter');
    await expect(page.locator('mark')).toHaveText('part 299.');
    await expect(page.locator('mark')).toBeInViewport();
    await button('Save').click();
    const downloading = page.waitForEvent('download');
    await choose('Both directions');
    expect(readFileSync(await (await downloading).path())).toHaveLength(300_000);
  });
});
