import { readFileSync } from 'node:fs';
import { expect, expectAccessible, openSample, test } from '../support/browser.ts';
import { arpFrame, at, host, pcapBytes, pcapFile, udpFrame, zeros, type Frames } from '../support/frames.ts';
import { controls } from '../support/page-controls.ts';
import { named, numeric, snmpTools } from '../support/snmp.ts';
import { hasTools } from '../support/tools.ts';
import { startTrapReceiver, type TrapReceiver } from '../support/trap-receiver.ts';

const PCAP_HEADER = 24;
const broadcasts = (time: number, count: number) =>
  at(time, Array(count).fill(arpFrame({ from: host(1), to: host(2) })));

test.use({ timezoneId: 'Asia/Tokyo', locale: 'en-GB' });

test.describe("with net-snmp's tools", () => {
  test.skip(!hasTools('snmpset', 'snmpbulkwalk', 'snmptrapd'));
  let receiver: TrapReceiver;
  test.beforeAll(async () => void (receiver = await startTrapReceiver()));
  test.afterAll(() => receiver.stop());

  test('the window and a manager share their alarms', async ({ page, openApp }) => {
    const { button, field, row, visit } = controls(page);
    // A browser without a screen shows no notifications, so the test stands in for that one class.
    await page.addInitScript(`window.notified = [];
      window.Notification = class { static permission = 'granted'; constructor(title) { notified.push(title); } };`);
    const agent = ['--snmp', '127.0.0.1:0', '--write-community', 'writer', '--trap-to', receiver.address];
    const app = await openApp('probe', '--read', '-', ...agent);
    const snmp = snmpTools(app.snmp!);
    const feed = (frames: Frames) => app.process.stdin!.write(pcapBytes(frames).subarray(PCAP_HEADER));
    const trapsOf = (name: string) => receiver.traps.filter(({ oid }) => named(`.${oid}`) === name);
    app.process.stdin!.write(pcapBytes(broadcasts(0, 1)));
    await visit('Alarms');
    await expect(page.getByText('No alarms yet')).toBeVisible();

    await test.step('an alarm is made from the tree, with its values in view', async () => {
      await button('New alarm').click();
      await button('Advanced…').click();
      await field('Find a variable').fill('etherstats broadcast');
      await button('etherStatsBroadcastPkts').click();
      await button('stdin 1').click();
      await expect(field('Variable')).toHaveValue('etherStatsBroadcastPkts.1');
      await expect(page.getByText('Waiting for the first values')).toBeVisible();
      feed(broadcasts(1, 1));
      await expect(page.getByRole('img', { name: 'Recent values of etherStatsBroadcastPkts.1' })).toBeVisible();
      await field('Name').fill('Storm <b>');
      await field('Rising threshold').fill('50');
      await expect(page.getByText('packets in 10 s, or 5 pkt/s')).toBeVisible();
      await field('When rising').getByLabel('Trap').check();
      await field('Falling threshold').fill('60');
      await button('Save').click();
      await expect(page.getByRole('dialog')).toContainText('must not be above the rising threshold');
      await expectAccessible(page);
      await field('Falling threshold').fill('5');
      await button('Save').click();
      await expect(row('Storm <b>')).toContainText('Waiting');
    });

    await test.step('a manager finds it and gets its trap', async () => {
      expect(Object.fromEntries(await snmp.walk('alarmTable'))).toMatchObject({
        'alarmVariable.1000': numeric('etherStatsBroadcastPkts.1'),
        'alarmRisingThreshold.1000': '50',
        'alarmFallingThreshold.1000': '5',
        'alarmStatus.1000': '1',
      });
      feed([...broadcasts(2, 70), ...broadcasts(12, 1)]);
      await expect
        .poll(() => trapsOf('risingAlarm').map(({ varbinds }) => varbinds[numeric('alarmValue.1000').slice(1)]))
        .toEqual(['INTEGER: 70']);
      await expect(row('Storm <b>')).toContainText(/Raised.*7 pkt\/s/);
      await expect.poll(() => page.evaluate('notified')).toEqual(['Storm <b>']);
    });

    await test.step('the log tells the time of day, and is exported', async () => {
      await page.getByRole('link', { name: 'Show its events' }).click();
      await expect(row('Broadcast rate on the link rose to 7 pkt/s')).toContainText('3 Mar 2025, 18:00:11');
      await button('Export').click();
      const download = page.waitForEvent('download');
      await page.getByRole('menuitem', { name: 'Export as JSON' }).click();
      expect(JSON.parse(readFileSync(await (await download).path(), 'utf8'))).toMatchObject([
        { time: '2025-03-03T09:00:11.000Z', name: 'Storm <b>', cause: 'rising' },
      ]);
      await page.getByRole('tab', { name: 'Definitions' }).click();
      await page.getByRole('group', { name: 'What Storm <b>: normal does' }).getByLabel('Trap').check();
      await expect.poll(() => snmp.get('eventType.1001')).toBe('4');
      await expectAccessible(page);
    });

    await test.step("a manager's alarm shows in the window, which can change and delete it", async () => {
      await visit('Alarms');
      await snmp.set(
        ...['alarmStatus.7', 'i', 2, 'alarmVariable.7', 'o', 'etherStatsPkts.1', 'alarmInterval.7', 'i', 30],
        ...['alarmRisingThreshold.7', 'i', 900, 'alarmOwner.7', 's', 'nms.example'],
      );
      await expect(row('nms.example')).toContainText(/Paused.*Alarm 7.*Packet rate on the link/);
      await snmp.set('alarmStatus.7', 'i', 1);
      await row('nms.example').getByText('Waiting').dblclick();
      await expect(field('Threshold')).toHaveValue('30 pkt/s');
      await button('Advanced…').click();
      await expect(field('Rising threshold')).toHaveValue('900');
      await field('Rising threshold').fill('800');
      await button('Save').click();
      await expect.poll(() => snmp.get('alarmRisingThreshold.7')).toBe('800');
      await button('Delete Alarm 7').click();
      await button('Delete').click();
      await expect(row('nms.example')).toBeHidden();
      expect(await snmp.get('alarmStatus.7')).toBeUndefined();
    });

    await test.step("Cisco's lines are imported once all are right", async () => {
      const lines = (variable: string) =>
        `rmon event 1 log trap ops description "High errors" owner noc
         rmon alarm 10 ${variable} 20 delta rising-threshold 15 1 falling-threshold 0 owner noc`;
      await button('Import from Cisco').click();
      await field('Configuration').fill(lines('ifEntry.20.10101'));
      await button('Import').click();
      await expect(page.getByRole('dialog')).toContainText('Line 2: The probe has no variable ifOutErrors.10101');
      expect(await snmp.get('eventStatus.1')).toBeUndefined();
      await field('Configuration').fill(lines('ifEntry.20.1'));
      await button('Import').click();
      await expect(row('High errors')).toContainText('ifOutErrors.1');
      expect(await snmp.get('eventCommunity.1')).toBe('"ops"');
    });

    await test.step('a quarter-hour threshold is crossed', async () => {
      await visit('Quarter hours');
      await button('Add threshold').click();
      await field('Counter').selectOption('etherStatsPkts');
      await field('Description').fill('Chatty');
      await field('Alert above').fill('3');
      await button('Save').click();
      await expect(row('Chatty')).toBeVisible();
      feed([...broadcasts(13, 4), ...broadcasts(20, 1)]);
      await expect(row('Chatty')).toContainText('Crossed');
      await expect.poll(() => trapsOf('remoraThresholdCrossing')).toHaveLength(1);
      await page.getByRole('switch', { name: 'Trap for Chatty' }).click();
      await expect.poll(() => snmp.get('tcaTrapEnabler.1.26')).toBe('2');
      await expectAccessible(page);
      await visit('Events');
      await expect(page.getByRole('grid', { name: 'Crossed thresholds' })).toContainText(/18:00:1\d\s*Chatty\s*stdin/);
    });
  });
});

test('a preset is tried on the sample, and saves the packets around its storm', async ({ page, openApp }) => {
  const { button, field, row, visit } = controls(page);
  await openSample(page, await openApp());
  await visit('Alarms');
  await button('Presets').click();
  await page.getByRole('menuitem', { name: 'Broadcast storm' }).click();
  await field('Name').fill('Loop');
  await expect(field('Threshold')).toHaveValue('200 pkt/s');
  await field('Threshold').fill('500/s');
  await field('Time').fill('2 s');
  await expect(page.getByRole('dialog').getByRole('img', { name: /^Recent values/ })).toBeVisible();
  await button('Save').click();
  await expect(page.getByText(/^Loop: Broadcast rate on .* rose to/)).toBeVisible();
  await expect(row('Loop')).toContainText('3 Mar 2025, 18:03:42');

  await page.getByRole('link', { name: 'Keep packets…' }).click();
  await expect(page.getByLabel('Alarm', { exact: true })).toHaveValue('1000');
  await button('Keep packets').click();
  const saved = page.getByText(/^Saved [\d,]+ packets, from /);
  expect(readFileSync((await saved.innerText()).split(' in ')[1]).includes('Alarm 1000: ')).toBe(true);
});

test('the log entry of a new host leads to that host', async ({ page, openApp }) => {
  const { button, row, visit } = controls(page);
  const newcomer = at(25, arpFrame({ from: host(7), to: host(2) }));
  await openApp(pcapFile([...broadcasts(0, 1), ...newcomer, ...broadcasts(31, 1)]));
  await visit('Alarms');
  await page.getByRole('button', { name: /^New host/ }).click();
  await button('Save').click();
  await visit('Events');
  await button('Actions for New host').click();
  await page.getByRole('menuitem', { name: 'Show the newest hosts' }).click();
  await expect(page.getByRole('grid', { name: 'Newest hosts' }).getByRole('row').nth(1)).toContainText(host(7).mac);
  await expectAccessible(page);
  await row(host(7).mac).getByRole('link').click();
  await expect(page.getByRole('region', { name: 'Identity' })).toContainText(/First seen\s*3 Mar 2025, 18:00:25/);
});

test('an alarm at 20 Mbit/s that saves packets takes five clicks, and its event leads on', async ({
  page,
  openApp,
}) => {
  const { button, field, row } = controls(page);
  const talk = (time: number, from: number, octets: number) => ({
    time,
    bytes: udpFrame({ from: host(from), to: host(2, 5001) }, zeros(octets - 46)).subarray(0, 64),
    originalLength: octets - 4,
  });
  // 25.2 MB in the second interval, of which the file keeps the headers.
  const file = pcapFile([talk(0, 1, 100), ...Array(2800).fill(talk(15, 9, 9000)), talk(21, 1, 100)]);
  await openApp();

  const choosing = page.waitForEvent('filechooser');
  await button('Open files').click();
  await (await choosing).setFiles(file);
  await expect(page.getByRole('heading', { name: 'Overview' })).toBeVisible();
  const place = page.getByRole('link', { name: 'Alarms', exact: true });
  await place.click();
  await button('New alarm').click();
  await page.keyboard.type('20 Mbit/s');
  await field('save the packets').click();
  await expect(page.getByRole('img', { name: 'Recent values of Traffic' })).toBeVisible();
  await expectAccessible(page);
  await button('Save').click();

  await expect(row('High traffic')).toContainText(/Raised.*20\.2 Mbit\/s/);
  await expect(place).toHaveAccessibleDescription(/1\s*raised/);
  const saved = await page.getByText(/^Saved [\d,]+ packets, from /).innerText();
  expect(readFileSync(saved.split(' in ')[1]).length).toBeGreaterThan(2800 * 64);

  await test.step('to who was talking then', async () => {
    await controls(page).visit('Events');
    await row(/Traffic on .* rose to 20\.2 Mbit\/s/)
      .getByRole('link', { name: 'Who' })
      .click();
    await expect(row(host(9).ip)).toContainText('25.2 MB');
    await expect(row(host(1).ip)).toHaveCount(0);
  });

  await test.step('and from that row to an alarm of its own', async () => {
    await row(host(9).ip)
      .getByRole('button', { name: /^Actions/ })
      .click();
    await page.getByRole('menuitem', { name: 'Alarm on this…' }).click();
    await expect(field('Host')).toHaveValue(host(9).ip);
    await button('Save').click();
    await expect(row(`Traffic of ${host(9).ip}`)).toContainText('Raised');
  });

  await test.step('the next file says that it has them too', async () => {
    await page.keyboard.press('ControlOrMeta+k');
    const again = page.waitForEvent('filechooser');
    await page.getByRole('option', { name: 'Open a file' }).click();
    await (await again).setFiles(file);
    await expect(page.getByText('on earlier files applies to this one too')).toContainText('2 alarms, 1 buffer.');
  });
});
