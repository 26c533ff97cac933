import { execFileSync } from 'node:child_process';
import { expect, expectAccessible, test } from '../support/browser.ts';
import { startApp } from '../support/app.ts';
import { dnsQuery, host, udpFrame } from '../support/frames.ts';
import { controls } from '../support/page-controls.ts';
import { hasNamespaces, Network } from '../support/network.ts';
import { hasTools, REMORA } from '../support/tools.ts';

test.skip(!hasNamespaces() || !hasTools('tshark'));

let network: Network;
test.beforeAll(() => void (network = new Network('lab0')));
test.afterAll(() => network.close());

const lookUp = (n: number): Buffer =>
  udpFrame({ from: host(n), to: host(53, 53) }, dnsQuery({ id: n, name: `site-${n}.example` }));
const noise = udpFrame({ from: host(1), to: host(9, 514) }, 'noise');

test('an equation is typed, live frames are captured, one is opened and the buffer is saved', async ({ page }) => {
  const app = await startApp([], { command: network.probe.command(process.execPath, [REMORA]).flat() });
  try {
    await network.probe.forward(Number(new URL(app.url).port));
    await page.goto(app.url);
    const button = (name: string) => page.getByRole('button', { name, exact: true });
    const equation = page.getByRole('textbox', { name: 'Equation' });
    await button('Capture on lab0').click();
    await expect(page.getByText('Waiting for the first packet')).toBeVisible();
    await controls(page).visit('Buffers');

    await test.step('a mistake is shown with its fix, and words are completed', async () => {
      await equation.pressSequentially('udp prot 53');
      await expect(page.getByText(/Column 5: .* Write "port"/)).toBeVisible();
      await expect(button('Keep packets')).toBeDisabled();
      await button('Fix it').click();
      await equation.press('End');
      await equation.pressSequentially(' and not src hos');
      await page.getByRole('option', { name: /^host/ }).click();
      await equation.pressSequentially(' 10.0.0.2');
    });

    await test.step('the rows show, and matches are counted as they come', async () => {
      await page.getByRole('button', { name: /bit patterns/ }).click();
      await expect(page.getByRole('group', { name: 'Bits of the pattern' })).toBeVisible();
      await expectAccessible(page);
      await button('Keep packets').click();
      await expect(page.getByText('Keeping', { exact: true })).toBeVisible();
      await network.peer.send('lab0', [lookUp(1), noise, lookUp(2), lookUp(3), noise]);
      await expect(page.getByTestId('match-count')).toContainText('2 of 5 packets match');
    });

    await page.getByRole('link', { name: 'Open', exact: true }).click();
    await expect(page.getByTestId('packet-count')).toHaveText('2 packets');
    await page.getByRole('row', { name: /site-3\.example/ }).click();
    await expect(page.getByRole('tree', { name: 'Fields' })).toContainText('10.0.0.3 → 10.0.0.53');
    expect(await app.call('captures.unsaved', {})).toHaveLength(1);

    await button('Save…').click();
    const downloading = page.waitForEvent('download');
    await button('Save').click();
    const fields = ['frame.interface_name', 'frame.len', 'dns.qry.name'].flatMap((field) => ['-e', field]);
    const words = ['-n', '-r', await (await downloading).path(), '-T', 'fields', ...fields];
    expect(execFileSync('tshark', words, { encoding: 'utf8', stdio: 'pipe' }).trim().split('\n')).toEqual(
      [1, 3].map((n) => `lab0\t${lookUp(n).length}\tsite-${n}.example`),
    );
    expect(await app.call('captures.unsaved', {})).toEqual([]);
  } finally {
    await app.stop();
  }
});
