import { exec } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, expectAccessible, test } from '../support/browser.ts';
import { host, pcapFile, udpFrame } from '../support/frames.ts';
import { named, snmpTools } from '../support/snmp.ts';
import { hasTools, scratchFolder } from '../support/tools.ts';
import { freeUdpPort, startTrapReceiver } from '../support/trap-receiver.ts';

test.skip(!hasTools('snmpwalk', 'snmptrapd'));
test.use({ permissions: ['clipboard-read', 'clipboard-write'] });

test('the Probe page shares a file with managers, and its settings outlive a restart', async ({ page, openApp }) => {
  const file = pcapFile([1, 2, 3].map((n) => udpFrame({ from: host(n), to: host(9, 53) }, 'x')));
  const words = [file, '--state-dir', scratchFolder()];
  let app = await openApp(...words);
  const address = `127.0.0.1:${await freeUdpPort()}`;
  const ops = snmpTools(address, '-v3 -lauthPriv -uops -aSHA-256 -Aauth-pass -xAES -Xpriv-pass'.split(' '));
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const sharing = page.getByRole('switch', { name: 'Share as an RMON probe' });
  await page.goto(`${app.url}#/probe`);
  await expect(page.getByText('Nobody can ask yet')).toBeVisible();
  await expectAccessible(page);

  await test.step('the switch alone gives a line that works', async () => {
    await button('Change the address').click();
    await page.getByLabel('UDP port').fill(address.split(':')[1]);
    await button('Save').click();
    await sharing.click();
    await button('Copy the snmpwalk line').click();
    await expect(page.getByText('Copied')).toBeVisible();
    const line = await page.evaluate<string>('navigator.clipboard.readText()');
    expect((await promisify(exec)(line)).stdout).toMatch(/16\.1\.1\.1\.5\.1 = Counter32: 3\n|Pkts\.1 = Counter32: 3 /);
    await expect(page.getByRole('main')).not.toContainText(/-c (\S+)/.exec(line)![1]);
    await expect(page.getByRole('row', { name: /^127\.0\.0\.1 v2c/ })).toBeVisible();
  });

  await test.step('a community leaves loopback only after a warning', async () => {
    await button('Change the address').click();
    await page.getByLabel('Reachable from').selectOption('0.0.0.0');
    await button('Save').click();
    const warning = page.getByRole('dialog', { name: 'Send a community in clear text?' });
    await warning.getByRole('button', { name: 'Cancel' }).click();
    await expect(page.getByLabel('Reachable from')).toHaveValue('0.0.0.0');
    await button('Cancel').click();
    expect((await app.call('sharing.status', {})).answering).toEqual([address]);
  });

  await test.step('a new user can write', async () => {
    await button('Add credential').click();
    await page.getByLabel('User name').fill('ops');
    await page.getByLabel('Authentication password').fill('auth-pass');
    await page.getByLabel('Encryption password').fill('priv-pass');
    await page.getByRole('switch', { name: 'Allow writing' }).click();
    await expectAccessible(page);
    await button('Add').click();
    await expect(button('Remove ops')).toBeVisible();
    await ops.set('sysLocation.0', 's', 'desk');
    await expect(page.getByRole('row', { name: /v3 as ops/ })).toBeVisible();
  });

  const receiver = await startTrapReceiver();
  try {
    await button('Add target').click();
    await page.getByRole('textbox', { name: 'Address' }).fill(`${receiver.address}:1`);
    await button('Add').click();
    await expect(page.getByRole('dialog')).toContainText('must be a host and a port');
    await page.getByRole('textbox', { name: 'Address' }).fill(receiver.address);
    await button('Add').click();
    await expect(button(`Remove ${receiver.address}`)).toBeVisible();
    await expectAccessible(page);

    await app.stop();
    app = await openApp(...words);
    await page.goto(`${app.url}#/probe`);
    await expect(sharing).toBeChecked();
    expect(await ops.get('sysLocation.0')).toBe('"desk"');
    await expect.poll(() => receiver.traps.map(({ oid }) => named(`.${oid}`))).toEqual(['coldStart']);
  } finally {
    await receiver.stop();
  }

  await button('Remove ops').click();
  await button('Remove').click();
  await expect(button('Remove ops')).toBeHidden();
  await expect(ops.get('sysLocation.0')).rejects.toThrow('Unknown user name');
  await sharing.click();
  await expect.poll(async () => (await app.call('sharing.status', {})).answering).toEqual([]);
});
