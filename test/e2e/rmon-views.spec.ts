import { expect, test } from '../support/browser.ts';
import { at, host, pcapFile, udpFrame } from '../support/frames.ts';
import { controls } from '../support/page-controls.ts';

test('a range narrows the samples, a protocol is added, and rows are edited bit by bit', async ({ page, openApp }) => {
  const billing = udpFrame({ from: host(1), to: host(2, 7777) }, 'x');
  const syslog = udpFrame({ from: host(3), to: host(2, 514) }, 'x');
  await openApp(pcapFile(Array.from({ length: 31 }, (_, step) => at(10 * step, billing, syslog, syslog)).flat()));
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const { visit } = controls(page);
  const equation = page.getByRole('textbox', { name: 'Equation' });
  const matches = page.getByTestId('match-count');

  await test.step('a drag across a chart narrows the samples', async () => {
    await visit('Statistics');
    await expect(page.getByText('10 rows')).toBeVisible();
    const { x, y, width, height } = (await page.getByRole('img', { name: 'Throughput over time' }).boundingBox())!;
    await page.mouse.move(x + 0.3 * width, y + height / 2);
    await page.mouse.down();
    await page.mouse.move(x + 0.65 * width, y + height / 2, { steps: 3 });
    await page.mouse.up();
    await expect(page.getByText('3 rows')).toBeVisible();
    await button('Back to the whole file').click();
    await expect(page.getByText('10 rows')).toBeVisible();
  });

  await test.step('a cell of the heat map leads to its packets', async () => {
    await visit('Hosts');
    await page.getByRole('tab', { name: 'Heat map' }).click();
    await page.getByRole('button', { name: '10.0.0.3 → 10.0.0.2' }).click();
    await page.getByRole('menuitem', { name: 'Show packets' }).click();
    await expect(page.getByTestId('packet-count')).toHaveText('62 of 93 packets');
  });

  await test.step('an added application is counted, and can be captured', async () => {
    await visit('Protocols');
    await button('Add an application').click();
    await page.getByLabel('Name', { exact: true }).fill('billing');
    await page.getByLabel('Transport').selectOption('UDP');
    await page.getByLabel('Port', { exact: true }).fill('7777');
    await button('Add').click();
    await page
      .getByRole('row', { name: /billing added 7777 31 / })
      .getByRole('button')
      .click();
    await page.getByRole('menuitem', { name: 'Keep these packets' }).click();
    await expect(matches).toContainText('31 of 93');
  });

  await test.step('a changed bit rewrites the equation, which is saved and started', async () => {
    await equation.fill('ip.src == 10.0.0.1');
    await button('1 bit pattern').click();
    await page.getByRole('button', { name: 'Byte 15, bit 1:', disabled: false }).press('1');
    await expect(equation).toHaveText('ip.src == 10.0.0.3');
    await expect(matches).toContainText('62 of 93');
    await button('Keep packets').click();
    await expect(page.getByRole('row', { name: /ip\.src == 10\.0\.0\.3 .* Finished 62 62/ })).toBeVisible();

    await button('Save equation').click();
    await page.getByRole('dialog').getByLabel('Name').fill('Logger');
    await button('Save').click();
    await page.reload();
    await button('Logger').click();
    await expect(equation).toHaveText('ip.src == 10.0.0.3');
  });
});
