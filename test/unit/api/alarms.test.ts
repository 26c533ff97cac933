import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import type { InputOf, Notice } from '../../../core/api/bridge.ts';
import { displayValue } from '../../../core/rmon/mib/display.ts';
import type { Reading } from '../../../core/rmon/mib/values.ts';
import type { Session } from '../../../core/probe/session.ts';
import { virtualLink } from '../../../core/rmon/sources/link.ts';
import { openApplication, openFrames } from '../../support/api.ts';
import { at, DEFAULT_START, host, packets, pcapFile, udpFrame, zeros } from '../../support/frames.ts';
import { scratchFolder } from '../../support/tools.ts';

type Draft = Omit<InputOf<'alarms.save'>, 'session'>;

const frame = (from = 1) => udpFrame({ from: host(from), to: host(2) }, zeros(58));
/** 20, 1, 30 and 1 frames of 104 octets in four intervals of 10 s. Host 3 comes in the third. */
const FRAMES = [
  ...at(0, Array(20).fill(frame())),
  ...at(15, frame()),
  ...at(25, Array(30).fill(frame(3))),
  ...at(35, frame()),
  ...at(41, frame()),
];
const side = (threshold: number | string, actions = {}) => ({
  threshold: String(threshold),
  ...{ log: true, trap: false, desktop: false, ...actions },
});
const BUSY: Draft = {
  name: 'Busy',
  variable: 'etherStatsPkts.1',
  interval: 10,
  isDelta: true,
  startup: 'rising',
  rising: side(10),
  falling: side(2),
};

const isoAt = (seconds: number) => new Date((DEFAULT_START + seconds) * 1000).toISOString();
const set = ({ probe: { registry } }: Session, index: number, values: Record<string, Reading>) =>
  registry.set(registry.assignments([index], values));

function get({ probe: { registry } }: Session, instance: string) {
  const [name, ...index] = instance.split('.');
  const reading = registry.read({ name }, index.map(Number));
  return reading === undefined ? undefined : displayValue(registry.objectNamed(name)!.object, reading);
}

async function open() {
  const opened = await openFrames(FRAMES);
  const log = async (query = {}) => (await opened.call('events.log', { query: { sort: 'time', ...query } })).rows;
  const eventNames = async () => (await opened.call('events.list')).map(({ name }) => name);
  return { ...opened, log, eventNames };
}

describe('an alarm made in the window', () => {
  test('is a row with two events, and sees a file from its first interval', async () => {
    const { session, call, log } = await open();
    expect(await call('alarms.save', { ...BUSY, rising: side(10, { trap: true }) })).toEqual({
      table: 'alarm',
      index: 1000,
    });
    expect((await log()).map(({ time, name, cause }) => [time, name, cause])).toEqual([
      [isoAt(10), 'Busy', 'rising'],
      [isoAt(20), 'Busy: normal', 'falling'],
      [isoAt(30), 'Busy', 'rising'],
      [isoAt(40), 'Busy: normal', 'falling'],
    ]);
    const columns = ['alarmRisingThreshold.1000', 'alarmFallingEventIndex.1000', 'eventType.1000', 'eventType.1001'];
    expect(columns.map((column) => get(session, column))).toEqual([10, 1001, 4, 2]);
    expect(await call('alarms.list')).toMatchObject([
      { name: 'Busy', state: 'normal', unit: 'packets', trend: [20, 1, 30, 1], lastRaised: Date.parse(isoAt(30)) },
    ]);
  });

  test.each([
    ['a 64-bit counter', { variable: 'etherStatsHighCapacityPkts.1' }, [0, 10, 2]],
    ['a threshold past 32 bits', { rising: side('18,446,744,073,709,551,615') }, [2 ** 32 - 1, 2 ** 32 - 1, 2]],
    ['a large negative threshold', { rising: side(-(2 ** 32) - 5), falling: side(-(2 ** 33)) }, [1, 5, 3]],
  ])('goes to hcAlarmTable for %s', async (_case, change, columns) => {
    const { session, call } = await open();
    const draft = { ...BUSY, ...change };
    await call('alarms.save', draft);
    const [listed] = await call('alarms.list');
    expect(listed).toMatchObject({
      table: 'hcAlarm',
      rising: { threshold: draft.rising.threshold.replaceAll(',', '') },
    });
    expect(
      ['ThreshAbsValueHi', 'ThreshAbsValueLo', 'ThresholdValStatus'].map((name) =>
        get(session, `hcAlarmRising${name}.1000`),
      ),
    ).toEqual(columns);
  });

  test('is raised by its fall when only that has actions', async () => {
    const { call, eventNames } = await open();
    await call('alarms.save', { ...BUSY, name: 'Quiet', rising: side(10, { log: false }) });
    expect(await call('alarms.list')).toMatchObject([{ name: 'Quiet', state: 'raised' }]);
    expect(await eventNames()).toEqual(['Quiet']);
  });

  test.each([
    [{ variable: 'etherStatPkts.1' }, 'no object named etherStatPkts. The nearest is etherStatsPkts'],
    [{ variable: 'etherStatsPkts' }, 'needs an instance after it, as in etherStatsPkts.1'],
    [{ variable: 'etherStatsPkts.x' }, 'after the name come numbers'],
    [{ variable: 'etherStatsPkts.7' }, 'no variable etherStatsPkts.7'],
    [{ variable: 'sysDescr.0' }, 'sysDescr is no integer'],
    [{ rising: side('1.5') }, 'rising threshold must be a whole number'],
    [{ rising: side(String(2n ** 64n)) }, 'at most 64 bits'],
    [{ falling: side(11) }, 'must not be above the rising'],
    [{ name: 'é'.repeat(60) }, 'name: must not be longer than 119 bytes'],
  ])('refuses %j, and keeps the alarm as it was', async (change, message) => {
    const { call } = await open();
    const id = await call('alarms.save', BUSY);
    const before = [await call('alarms.list'), await call('events.list')];
    await expect(call('alarms.save', { ...BUSY, name: 'New', ...change })).rejects.toThrow(message);
    await expect(call('alarms.save', { ...BUSY, name: 'New', ...change, id })).rejects.toThrow(message);
    expect([await call('alarms.list'), await call('events.list')]).toEqual(before);
  });

  test.each([25, 2 ** 40])('stays paused when its threshold is changed to %d', async (threshold) => {
    const { call } = await open();
    const id = await call('alarms.save', BUSY);
    await call('alarms.setActive', { id, active: false });
    await call('alarms.save', { ...BUSY, rising: side(threshold), id });
    expect(await call('alarms.list')).toMatchObject([{ state: 'inactive', rising: { threshold: String(threshold) } }]);
  });

  test('can be changed, widened, paused and deleted', async () => {
    const { call, log, eventNames } = await open();
    let id = await call('alarms.save', BUSY);
    const busier = { ...BUSY, name: 'Busier', rising: side(25), falling: side(2, { log: false }) };
    expect(await call('alarms.save', { ...busier, id })).toEqual(id);
    expect((await log()).map(({ time, name }) => [time, name])).toEqual([[isoAt(30), 'Busier']]);
    expect(await eventNames()).toEqual(['Busier']);

    id = await call('alarms.save', { ...busier, rising: side(2 ** 40), id });
    await call('alarms.setActive', { id, active: false });
    expect(await call('alarms.list')).toMatchObject([
      { table: 'hcAlarm', name: 'Busier', state: 'inactive', event: 1000 },
    ]);
    await call('alarms.setActive', { id, active: true });
    expect(await call('alarms.samples', { id })).toHaveLength(4);

    await call('alarms.delete', { id });
    expect([await call('alarms.list'), await eventNames()]).toEqual([[], []]);
    await expect(call('alarms.save', { ...BUSY, id })).rejects.toThrow('has been deleted');
  });

  test('leaves its event to a capture that waits for it', async () => {
    const { call, eventNames } = await open();
    const id = await call('alarms.save', BUSY);
    await call('captures.start', { equation: 'udp', trigger: { kind: 'start', event: 1000 } });
    await call('alarms.delete', { id });
    expect(await eventNames()).toEqual(['Busy']);
    await expect(call('events.delete', { index: 1000 })).rejects.toThrow('A buffer uses “Busy”');
  });

  test("doesn't overwrite one that another open file has saved", async () => {
    const { application, call } = await open();
    const other = await application.workspace.openFile(pcapFile(FRAMES));
    await other.finished;
    await call('alarms.save', { ...BUSY, name: 'Of the other', session: other.id });
    await call('alarms.save', BUSY);
    expect((await call('alarms.list')).map(({ name }) => name)).toEqual(['Of the other', 'Busy']);
  });
});

test("a manager's unfinished rows are listed, and can be finished", async () => {
  const { session, call } = await open();
  set(session, 7, { alarmStatus: 'createRequest', alarmOwner: 'nms\x1b[2J' });
  set(session, 7, { hcAlarmStatus: 'createAndWait' });
  expect(await call('alarms.list')).toMatchObject([
    { table: 'alarm', name: 'Alarm 7', state: 'inactive', variable: '', owner: 'nms\\x1b[2J' },
    { table: 'hcAlarm', state: 'inactive' },
  ]);
  await call('alarms.save', { ...BUSY, id: { table: 'alarm', index: 7 } });
  expect((await call('alarms.list'))[0]).toMatchObject({ index: 7, name: 'Busy', state: 'normal' });
});

describe('Cisco lines', () => {
  const EVENT = 'rmon event 1 log trap ops description "Too busy" owner noc';
  const alarm = (number: number | string, variable = 'etherStatsEntry.5.1') =>
    `rmon alarm ${number} ${variable} 10 delta rising-threshold 10 1 falling-threshold 2 owner noc`;

  test('become rows under their own numbers', async () => {
    const { session, call, log } = await open();
    const text = [
      'hostname edge',
      '!',
      ` edge(config)# ${alarm(10)}`,
      'rmon collection stats 1 owner noc',
      'RMON ALARM 11 iso.3.6.1.2.1.1.3.0 60 ABSOLUTE rising-threshold 5 falling-threshold -5 0',
      'rmon hc-alarms 10 IF-MIB::ifHCInOctets.1 10 delta rising-threshold 5000000000 1 falling-threshold 0 1',
      EVENT.replace('"Too busy"', '“Too busy”'),
    ].join('\r\n');
    expect(await call('alarms.importCisco', { text })).toEqual({ alarms: 3, events: 1, skipped: 2 });
    expect(await call('alarms.list')).toMatchObject([
      {
        table: 'alarm',
        index: 10,
        name: 'Too busy',
        variable: 'etherStatsPkts.1',
        owner: 'noc',
        rising: { trap: true },
      },
      { index: 11, variable: 'sysUpTime.0', interval: 60, isDelta: false, falling: { threshold: '-5', log: false } },
      { table: 'hcAlarm', index: 10, rising: { threshold: '5000000000' } },
    ]);
    expect(get(session, 'eventCommunity.1')).toBe('ops');
    expect(await log()).toHaveLength(2);
  });

  test.each([
    [alarm(0), 'Expected an alarm number from 1 to 65535, but found “0”'],
    [alarm(3).replace('delta', 'change'), 'Expected delta or absolute, but found “change”'],
    [alarm(3).replace(/ falling.*/, ''), 'Expected falling-threshold, but the line ends'],
    [`${alarm(3)} today`, 'Expected the end of the line'],
    [alarm(3).replace('10 1', '10 9'), 'There is no event 9'],
    [alarm(3, 'ifEntry.14.10101'), 'The probe has no variable ifInErrors.10101'],
    [alarm(3, 'cpmCPUTotal5min.1'), 'The probe has no object named cpmCPUTotal5min'],
    [alarm(2), 'Alarm 2 is defined twice'],
    ['rmon alram 3', 'Expected alarm, hc-alarms or event'],
    ['rmon event 2 description "open', 'A quotation mark is not closed'],
    [`rmon event 2 description ${'x'.repeat(128)}`, 'eventDescription'],
    ['no rmon alarm 2', 'An import only adds'],
  ])('%s is refused by its line, with all the others', async (line, message) => {
    const { call } = await open();
    await expect(call('alarms.importCisco', { text: [EVENT, '', alarm(2), line].join('\n') })).rejects.toThrow(
      `Line 4: ${message}`,
    );
    expect([await call('alarms.list'), await call('events.list')]).toEqual([[], []]);
  });

  test('never replace a row that was made on another open file', async () => {
    const { application, call } = await open();
    const other = await application.workspace.openFile(pcapFile(FRAMES));
    await call('alarms.importCisco', { text: EVENT });
    await expect(call('alarms.importCisco', { session: other.id, text: EVENT })).rejects.toThrow(
      'Line 1: Event 1 has been made on another file',
    );
  });

  test('never replace a row, and an event that two alarms share is not changed for one', async () => {
    const { session, call, eventNames } = await open();
    await call('alarms.importCisco', { text: [EVENT, alarm(1), alarm(2)].join('\n') });
    await expect(call('alarms.importCisco', { text: alarm(2) })).rejects.toThrow('Line 1: Alarm 2 exists already');
    const [first, second] = await call('alarms.list');

    await call('alarms.save', { ...first, id: first, interval: 5 });
    expect(await eventNames()).toEqual(['Too busy']);
    await call('alarms.save', { ...first, id: first, name: 'Mine' });
    expect((await call('alarms.list')).map(({ name }) => name)).toEqual(['Mine', 'Too busy']);
    expect(get(session, 'eventCommunity.1000')).toBe('ops');
    await call('alarms.delete', { id: second });
    expect(await eventNames()).toEqual(['Mine']);
  });
});

test('the tree leads to instances by what they stand for', async () => {
  const { call } = await open();
  const names = (await call('alarms.variables')).flatMap(({ objects }) => objects.map(({ name }) => name));
  expect(names).toEqual(expect.arrayContaining(['sysUpTime', 'etherStatsPkts', 'nlHostOutPkts']));
  expect(names.filter((name) => ['sysDescr', 'etherStatsIndex', 'etherStatsStatus', 'logTime'].includes(name))).toEqual(
    [],
  );
  const { instances } = await call('alarms.instances', { object: 'nlHostOutPkts', search: '10.0.0.3' });
  expect(instances).toMatchObject([{ label: '10.0.0.3 · any.ip · frames.pcap', value: 30 }]);

  // The host is not there when the file starts again, nor for two intervals.
  await call('alarms.save', { ...BUSY, variable: instances[0].variable, isDelta: false });
  expect(await call('alarms.list')).toMatchObject([{ state: 'raised', trend: [null, null, 30, 30] }]);
});

test('a preview of a file shows what the alarm would see, and makes no row', async () => {
  const { session, call } = await open();
  const { probe } = session;
  const values = async (change: object) => {
    const { points, reading } = await call('alarms.preview', { ...BUSY, ...change });
    return reading ? undefined : points.map(({ y }) => y);
  };
  await expect.poll(() => values({})).toEqual([20, 1, 30, 1]);
  await expect.poll(() => values({ interval: 20 })).toEqual([21, 31]);
  await expect.poll(() => values({ interval: 20, isDelta: false })).toEqual([0, 21, 52]);
  expect(session.probe).toBe(probe);
  expect(await call('alarms.list')).toEqual([]);
});

test('each preset is an alarm that works', async () => {
  const { call, log } = await open();
  const presets = await call('alarms.presets');
  for (const { draft } of presets) await call('alarms.save', draft);
  expect((await call('alarms.list')).map(({ table, name, rising }) => [table, name, rising.threshold])).toEqual([
    ['alarm', 'Broadcast storm', '1000'],
    ['alarm', 'Capture drops', '1'],
    ['alarm', 'New host', '1'],
    ['hcAlarm', 'High utilization', '1000000000'],
  ]);
  expect((await log()).map(({ time, name }) => [time, name])).toEqual([[isoAt(30), 'New host']]);
});

test.each([
  ['hostControlTableSize.1', [3, 2, 1].map((n) => host(n).mac)],
  ['hlHostControlNlInserts.1', [3, 2, 1].map((n) => host(n).ip)],
])('an alarm on %s tells which hosts are the newest', async (variable, addresses) => {
  const { call } = await open();
  const id = await call('alarms.save', { ...BUSY, variable });
  await call('alarms.save', BUSY);
  expect((await call('alarms.list')).map(({ countsHosts }) => countsHosts)).toEqual([true, false]);
  const hosts = await call('alarms.newHosts', { id });
  expect(hosts.map(({ address }) => address)).toEqual(addresses);
  expect(hosts[0].firstSeen).toBe(Date.parse(isoAt(25)));
});

test('a file is read again for an event that starts to log', async () => {
  const { call, log } = await open();
  await call('alarms.save', { ...BUSY, rising: side(10, { log: false }), falling: side(2, { log: false }) });
  await call('events.setActions', { index: 1000, actions: side(0) });
  expect((await log()).map(({ time }) => time)).toEqual([isoAt(10), isoAt(30)]);
});

test('the log is searched and exported', async () => {
  const { call, log } = await open();
  await call('alarms.save', BUSY);
  expect((await log({ search: 'NORMAL', descending: true })).map(({ time }) => time)).toEqual([isoAt(40), isoAt(20)]);
  const exportTo = join(scratchFolder(), 'events.csv');
  await log({ search: 'rising', exportTo });
  const lines = readFileSync(exportTo, 'utf8').trim().split(/\r?\n/);
  expect(lines).toHaveLength(3);
  expect(lines[1]).toContain(`${isoAt(10)},1000,Busy,rising,"Alarm 1000: etherStatsPkts.1 changed by 20 in 10 s`);
});

test.each([
  ['ifInOctets.1', true, 2000, 'changed by 2.08 kB in 10 s (1.66 kbit/s)', '2.00 kB'],
  ['etherStatsOctets.1', false, 2000, 'is 2.08 kB', '2.00 kB'],
  ['ifInUcastPkts.1', true, 10, 'changed by 20 in 10 s (2 pkt/s)', '10'],
  ['sysUpTime.0', true, 1000, 'changed by 1,000 in 10 s', '1,000'],
])('the log tells of %s (delta: %s) in units for people', async (variable, isDelta, threshold, measured, limit) => {
  const { call, log } = await open();
  await call('alarms.save', { ...BUSY, variable, isDelta, rising: side(threshold) });
  const { summary } = (await log()).find(({ time }) => time === isoAt(10))!;
  expect(summary).toBe(`${variable} ${measured}, at or above ${limit}`);
});

describe('desktop notifications', () => {
  const alertsOf = (application: ReturnType<typeof openApplication>['application']) => {
    const alerts: Notice[] = [];
    application.notices.listen((notice) => notice.kind === 'alert' && alerts.push(notice));
    return alerts;
  };

  test('of a file come once, however often it is read', async () => {
    const { application, session, call } = await open();
    const alerts = alertsOf(application);
    await call('alarms.save', { ...BUSY, rising: side(10, { desktop: true }) });
    await session.finished;
    await application.workspace.reopen(session.id).finished;
    expect(alerts).toMatchObject([
      { session: session.id, title: 'Busy', text: expect.stringContaining('rose to 2 pkt/s') },
    ]);
  });

  test('of a live capture outlive a restart, and rest for ten seconds', async () => {
    const stateDir = scratchFolder();
    const first = openApplication(stateDir);
    set(first.application.workspace.live, 5, { eventDescription: 'Storm', eventStatus: 'valid' });
    await first.client.call('events.setActions', { session: 'live', index: 5, actions: side(0, { desktop: true }) });
    await first.application.close();

    const { application } = openApplication(stateDir);
    const alerts = alertsOf(application);
    const now = vi.spyOn(performance, 'now');
    for (const time of [1000, 10_900, 11_100]) {
      now.mockReturnValue(time);
      application.workspace.live.probe.groups.events.fire(5, { description: `at ${time}` });
    }
    now.mockRestore();
    expect(alerts).toMatchObject([{ text: 'at 1000' }, { text: 'at 11100' }]);
  });
});

test('a full-duplex link has a utilization preset for each direction', async () => {
  const { application, client } = openApplication();
  const { sources } = application.workspace.live.probe;
  const link = { ...virtualLink('eth', 'eth'), speed: 10e9, duplex: 'full' } as const;
  packets([frame()]).forEach(sources.sinkFor(sources.add(4, 'live', link)));
  const presets = await client.call('alarms.presets', { session: 'live', source: 4 });
  expect(presets.slice(1, 3).map(({ draft }) => [draft.variable, draft.rising.threshold])).toEqual([
    ['mediaIndependentInHighCapacityOctets.4', '10000000000'],
    ['mediaIndependentOutHighCapacityOctets.4', '10000000000'],
  ]);
});

test('quarter-hour thresholds are added, switched off and taken back', async () => {
  const { application, session, call } = await open();
  const row = async (counter: string) => (await call('alarms.thresholds')).rows.find((one) => one.counter === counter);
  const rule = { counter: 'etherStatsPkts', sampleType: 'delta', description: 'Busy', everywhere: true } as const;
  await call('alarms.saveThreshold', { ...rule, threshold: 40 });
  expect(await row(rule.counter)).toMatchObject({ crossings: 1, measured: 53, lastCrossed: Date.parse(isoAt(30)) });
  expect(await call('events.crossings')).toMatchObject([
    { interface: 'frames.pcap', description: 'Busy', threshold: 40, crossings: 1, lastCrossed: Date.parse(isoAt(30)) },
  ]);
  await call('alarms.setThresholdTrap', { counter: rule.counter, enabled: false });
  expect(get(session, 'tcaTrapEnabler.1.26')).toBe(2);

  await call('alarms.saveThreshold', { ...rule, threshold: 'off', everywhere: false });
  expect([(await row(rule.counter))?.threshold, get(session, 'tcaThreshold.1.26')]).toEqual(['off', undefined]);
  await call('alarms.resetThreshold', { counter: rule.counter });
  expect(await row(rule.counter)).toMatchObject({ threshold: 40, trap: false });
  await call('alarms.resetThreshold', { counter: rule.counter });
  expect(await row(rule.counter)).toBeUndefined();

  expect(await row('ifInErrors')).toMatchObject({ origin: 'default', visible: false });
  application.workspace.onBoot(({ probe }) => probe.groups.tca.configure([{ counter: rule.counter, threshold: 9 }]));
  await expect(call('alarms.saveThreshold', { ...rule, threshold: 1 })).rejects.toThrow('The config file sets');
});

test("the sample has alarms that fire, stay deleted and don't spread to other files", async () => {
  const { application, call } = await open();
  const sample = await application.workspace.openSample();
  const session = sample.id;
  await sample.finished;
  const { rows } = await call('events.log', { session, query: { search: 'rising' } });
  expect(new Set(rows.map(({ name }) => name))).toEqual(new Set(['Broadcast storm', 'Busy uplink', 'New host']));

  const [storm] = await call('alarms.list', { session });
  await call('alarms.delete', { session, id: storm });
  await application.workspace.reopen(session).finished;
  expect((await call('alarms.list', { session })).map(({ name }) => name)).toEqual(['Busy uplink', 'New host']);
  const other = await application.workspace.openFile(pcapFile(FRAMES));
  await other.finished;
  expect(await call('alarms.list', { session: other.id })).toEqual([]);
});
