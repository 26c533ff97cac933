import { expect, expectAccessible, test } from '../support/browser.ts';
import { at, host, pcapFile, udpFrame } from '../support/frames.ts';
import { controls } from '../support/page-controls.ts';
import { snmpTools } from '../support/snmp.ts';
import { hasTools } from '../support/tools.ts';

test.skip(!hasTools('snmpget', 'snmpset'));

test('a control row is created, edited and deleted, and a manager sees each step', async ({ page, openApp }) => {
  const frame = udpFrame({ from: host(1), to: host(2, 53) }, 'x');
  const file = pcapFile([0, 1, 11, 21].flatMap((time) => at(time, frame)));
  const app = await openApp('probe', '--read', file, '--snmp', '127.0.0.1:0', '--write-community', 'writer');
  const snmp = snmpTools(app.snmp!);
  const dialog = page.getByRole('dialog');
  const button = (name: string) => page.getByRole('button', { name, exact: true });
  const row = page.getByRole('row').filter({ has: button('Actions for row 77') });
  async function choose(action: string): Promise<void> {
    await button('Actions for row 77').click();
    await page.getByRole('menuitem', { name: action, exact: true }).click();
  }

  await controls(page).visit('MIB tables');
  await page.getByRole('searchbox', { name: 'Find a table' }).fill('historycontrol');
  await page.getByRole('link', { name: 'historyControlTable', exact: true }).click();
  await expect(page.getByRole('heading', { name: 'historyControlTable' })).toBeVisible();

  await test.step('a refused value shows its reason, and the form keeps the rest', async () => {
    await button('Add a row').click();
    await dialog.getByLabel('Index').fill('77');
    await dialog.getByLabel('Interval').fill('5000');
    await button('Create').click();
    await expect(dialog.getByRole('alert')).toContainText(/historyControlInterval.*3,?600/);
    await expectAccessible(page);
    expect(await snmp.get('historyControlStatus.77')).toBeUndefined();
    await dialog.getByLabel('Interval').fill('5');
    await button('Create').click();
    await expect(row).toContainText('valid');
    expect(await snmp.get('historyControlInterval.77')).toBe('5');
  });

  await test.step('a locked column changes once the row is inactive', async () => {
    await choose('Deactivate');
    await button('Deactivate').click();
    await expect(row).toContainText('underCreation');
    await choose('Edit');
    await dialog.getByLabel('Interval').fill('10');
    await button('Save').click();
    await expect(dialog).toBeHidden();
    await choose('Activate');
    await expect(row).toContainText('valid');
    expect(await snmp.get('historyControlInterval.77')).toBe('10');
  });

  await test.step('the row counts the file when that is read again', async () => {
    await button('Read the file again').click();
    await expect.poll(async () => [...(await snmp.walk('etherHistoryPkts.77')).values()]).toEqual(['2', '1']);
  });

  await snmp.set('historyControlOwner.77', 's', '<b>manager</b>');
  await expect(row).toContainText('<b>manager</b>');

  await choose('Delete');
  await button('Delete').click();
  await expect(row).toBeHidden();
  expect(await snmp.get('historyControlStatus.77')).toBeUndefined();
});
