import { startApp } from '../support/app.ts';
import { expect, expectAccessible, test } from '../support/browser.ts';
import { at, host, pcapFile, udpFrame, zeros } from '../support/frames.ts';
import { hasNamespaces, Network } from '../support/network.ts';
import { controls } from '../support/page-controls.ts';
import { snmpTools } from '../support/snmp.ts';
import { hasTools, REMORA } from '../support/tools.ts';

/** Frames of 200 octets: VLAN 10 has three of voice, and VLAN 20 has five of bulk data and a late one. */
const frame = (from: number, port: number, id: number, dscp: number) =>
  udpFrame({ from: host(from), to: host(from + 1, port), vlan: { id, priority: dscp >> 3 }, dscp }, zeros(150));
const FRAMES = [
  ...at(0, Array(3).fill(frame(11, 123, 10, 46)), Array(5).fill(frame(21, 514, 20, 8))),
  ...at(60, frame(21, 514, 20, 8)),
];

test('a file is split by VLAN, by class and by interface', async ({ page, openApp }) => {
  test.skip(!hasTools('snmpset', 'snmpbulkwalk'));
  const { button, field, row, visit } = controls(page);
  const app = await openApp(
    'probe',
    '--read',
    pcapFile(FRAMES),
    '--snmp',
    '127.0.0.1:0',
    '--write-community',
    'writer',
  );
  const snmp = snmpTools(app.snmp!);
  const main = page.getByRole('main');

  await test.step('a click on a VLAN narrows every dashboard to it', async () => {
    await visit('VLANs');
    await expect(row('VLAN 20')).toContainText(/66\.7%.*1\.20 kB/);
    await row('VLAN 10').getByText('VLAN 10').click();
    await expect(page.getByLabel('Showing')).toHaveValue('10010');
    for (const [name, inside, outside] of [
      ['Overview', '10.0.0.11', '10.0.0.21'],
      ['Hosts', '10.0.0.11', '10.0.0.21'],
      ['Protocols', 'ntp', 'syslog'],
      ['QoS', 'EF (46)', 'CS1'],
    ]) {
      await visit(name);
      await expect(page.getByRole('heading', { level: 1 })).toHaveText(name);
      await expect(main).toContainText(inside, { ignoreCase: true });
      await expect(main).not.toContainText(outside, { ignoreCase: true });
    }
    await page.evaluate(() => (location.hash = '#/conversations'));
    await expect(page.getByRole('grid', { name: 'conversations' })).toContainText('10.0.0.11');
    await expect(main).not.toContainText('10.0.0.21');
    await visit('QoS');
    expect(await snmp.get('etherStatsPkts.10010')).toBe('3');
    await button('Show all traffic').click();
    await expect(row('10.0.0.21')).toContainText('CS1 (8)');
  });

  await test.step('a profile is made, changed and deleted', async () => {
    const classes = page.getByRole('grid', { name: 'Classes' });
    await button('New profile').click();
    await field('Profile name').fill('Office');
    await button('Add a class').click();
    await field('Name of class 8').fill('Phones');
    await button('DSCP 46, in EF').click();
    await expectAccessible(page);
    await button('Save').click();
    await expect(classes).toContainText(/Phones.*600 B/);
    expect([await snmp.get('dsmonAggGroupIndex.3.46'), await snmp.get('dsmonAggGroupDescr.3.7')]).toEqual([
      '7',
      '"Phones"',
    ]);

    await button('Edit').click();
    await field('Pick Phones').check();
    await button('DSCP 8, in CS').click();
    await button('Save').click();
    await expect(classes).toContainText(/Phones.*1\.80 kB/);

    await button('Edit').click();
    await button('Delete').click();
    await page.getByRole('dialog', { name: 'Delete “Office”?' }).getByRole('button', { name: 'Delete' }).click();
    await expect(classes).toContainText(/EF.*600 B/);
    expect(await snmp.get('dsmonAggControlStatus.3')).toBeUndefined();
  });

  await test.step("a manager's unlocking is shown, and can be undone", async () => {
    await snmp.set('dsmonAggControlLocked.0', 'i', 2);
    await button('Lock them').click();
    await expect(row('10.0.0.21')).toContainText('1.20 kB');
    expect(await snmp.get('dsmonAggControlLocked.0')).toBe('1');
  });

  await test.step('a ranking covers the first seconds of the file', async () => {
    await visit('Interfaces');
    await expect(row('VLAN 20')).toContainText('10020');
    // VLAN 10's trend begins at 4,800 bit/s, which no cell shows.
    await page.getByRole('searchbox').fill('4800');
    await expect(page.getByText('Nothing matches')).toBeVisible();
    await button('Clear the search').click();
    await button('New ranking').click();
    await expectAccessible(page);
    await button('Start').click();
    const ranking = page.getByRole('region', { name: /^Ranking 1/ });
    await expect(ranking.getByRole('listitem')).toHaveText([
      /frames.pcap\s+1.60 kB/,
      /VLAN 20\s+1.00 kB/,
      /VLAN 10\s+600 B/,
    ]);
    expect([...(await snmp.walk('interfaceTopNDataSourceIndex')).values()]).toEqual(['1', '10020', '10010']);
    await ranking.getByRole('button', { name: 'Delete' }).click();
    await expect(page.getByText('No rankings yet')).toBeVisible();
  });
});

test('port copy sends frames only while its switch is on', async ({ page }) => {
  test.skip(!hasNamespaces());
  const { button, row } = controls(page);
  const network = new Network('in0', 'out0');
  const app = await startApp([], { command: network.probe.command(process.execPath, [REMORA]).flat() });
  const arrived = async () => Number(await network.peer.run('cat', '/sys/class/net/out0/statistics/rx_packets'));
  const send = () => network.peer.send('in0', FRAMES.slice(0, 3));
  try {
    await network.probe.forward(Number(new URL(app.url).port));
    await page.goto(`${app.url}#/interfaces`);
    const allow = page.getByRole('switch', { name: 'Allow port copy' });
    const copy = page.getByRole('region', { name: 'in0 → out0' });
    await expect(row('in0')).toContainText('Up');
    await expect(button('New copy')).toBeDisabled();
    await allow.click();
    await button('New copy').click();
    await page.getByRole('group', { name: 'From' }).getByLabel('in0').check();
    await page.getByRole('group', { name: 'To' }).getByLabel('out0').check();
    await expectAccessible(page);
    await button('Start copying').click();
    await expect(copy).toContainText('Copying');
    await send();
    await expect(copy).toContainText('3 frames');
    await expect.poll(arrived).toBe(3);

    await allow.click();
    await expect(copy).toContainText('Paused');
    await send();
    await expect(row('in0')).toContainText('1.18 kB');
    expect(await arrived()).toBe(3);
    await button('Delete in0 → out0').click();
    await expect(copy).toBeHidden();
  } finally {
    await app.stop();
    network.close();
  }
});
