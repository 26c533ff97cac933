import { readFileSync } from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import type { InputOf } from '../../../core/api/bridge.ts';
import { REMORA_METER_MIB } from '../../../mibs/remora-meter-mib.ts';
import type { Notification } from '../../../core/rmon/mib/notification.ts';
import { virtualLink } from '../../../core/rmon/sources/link.ts';
import { openApplication, openFrames } from '../../support/api.ts';
import { at, host, host6, packets, TcpConversation, udpFrame, zeros } from '../../support/frames.ts';
import { scratchFolder } from '../../support/tools.ts';

type Draft = Omit<InputOf<'alarms.savePlain'>, 'session'>;
type Subject = Draft['subject'];

const LINK: Draft = {
  name: '',
  metric: 'traffic',
  subject: { kind: 'link', value: '' },
  source: 1,
  isBelow: false,
  threshold: '20 kbit/s',
  end: '',
  interval: '10 s',
  notify: true,
  trap: false,
  save: false,
};

/** 1,250 octets on the wire, so that ten in 10 s are 10 kbit/s. */
const frames = (count: number, from: number, more = {}) =>
  Array(count).fill(
    udpFrame({ from: host(from), to: host(2, 5000 + from), ...more }, zeros(1204 - ('vlan' in more ? 4 : 0))),
  );
const TRAFFIC = [
  ...at(0, frames(1, 1)),
  ...at(15, frames(30, 1), frames(40, 3, { vlan: 7 })),
  ...at(25, frames(1, 1)),
  ...at(31, frames(1, 1)),
];

function request(start: number, server: number, site: string, seconds: number, status = 200, end = host) {
  const web = new TcpConversation({ client: end(1, 40_000 + start), server: end(server, 80) });
  const asking = at(start, web.open(), web.send('client', `GET / HTTP/1.1\r\nHost: ${site}\r\n\r\n`));
  return [
    ...asking,
    ...at(start + seconds, web.send('server', `HTTP/1.1 ${status} X\r\nContent-Length: 0\r\n\r\n`), web.close()),
  ];
}
const REQUESTS = [
  ...request(0, 20, 'www.shop.example', 0.1),
  ...request(11, 20, 'www.shop.example', 2),
  ...request(14, 21, 'shop.example', 1, 200, host6),
  ...request(16, 22, 'workshop.example', 0.3),
  ...request(17, 22, 'workshop.example', 0.1, 500),
  ...request(22, 20, 'www.shop.example', 0.1),
  ...at(31, frames(1, 1)),
];

async function open(input = TRAFFIC) {
  const opened = await openFrames(input);
  const log = async () => (await opened.call('events.log', { query: { sort: 'time' } })).rows;
  return { ...opened, log, summaries: async () => (await log()).map(({ summary }) => summary) };
}

describe('an alarm in plain words', () => {
  test('on a link is a row on a standard counter, and reads back as it was written', async () => {
    const { call, summaries } = await open();
    await call('alarms.savePlain', LINK);
    expect(await call('alarms.list')).toMatchObject([
      {
        name: `High traffic on the link`,
        variable: 'etherStatsHighCapacityOctets.1',
        rising: { threshold: '25000', desktop: true },
        falling: { threshold: '20000', desktop: false },
        plain: LINK,
      },
    ]);
    expect(await summaries()).toEqual([
      `Traffic on the link rose to 70.0 kbit/s`,
      `Traffic on the link fell to 1.00 kbit/s`,
    ]);
  });

  test.each<[Subject, string]>([
    [{ kind: 'host', value: '10.0.0.1' }, 'of 10.0.0.1 rose to 30.0'],
    [{ kind: 'host', value: host(3).mac }, `of ${host(3).mac} rose to 40.0`],
    [{ kind: 'vlan', value: '7' }, 'in VLAN 7 rose to 40.0'],
    [{ kind: 'vlan', value: '1' }, 'in VLAN 1 rose to 30.0'],
    [{ kind: 'equation', value: 'port 5003' }, 'matching “port 5003” rose to 40.0'],
  ])('counts only %o, as its preview did', async (subject, words) => {
    const { call, log } = await open();
    const draft = { ...LINK, subject };
    await expect.poll(async () => (await call('alarms.previewPlain', draft)).reading).toBe(false);
    const { points } = await call('alarms.previewPlain', draft);
    const id = await call('alarms.savePlain', draft);
    expect((await log())[0]).toMatchObject({
      summary: `Traffic ${words} kbit/s`,
      subjectKind: subject.kind,
      subject: subject.value,
    });
    expect(await call('alarms.samples', { id })).toEqual(points);
  });

  test.each<[Partial<Draft>, string]>([
    [
      { metric: 'responseTime', threshold: '1 s', subject: { kind: 'site', value: 'Shop.example' } },
      'Response time of Shop.example rose to 1.5 s',
    ],
    [
      { metric: 'responseTime', threshold: '1 s', subject: { kind: 'host', value: '10.0.0.20' } },
      'Response time of 10.0.0.20 rose to 2 s',
    ],
    [{ metric: 'responseTime', threshold: '1 s' }, 'Response time on the link rose to 1.1 s'],
    [
      { metric: 'failures', threshold: '1', subject: { kind: 'site', value: 'workshop.example' } },
      'Failed requests of workshop.example rose to 1 in 10 s',
    ],
    [
      { metric: 'packets', threshold: '1.5', subject: { kind: 'site', value: 'shop.example' } },
      'Packet rate of shop.example rose to 1.6 pkt/s',
    ],
  ])('watches %j', async (draft, words) => {
    const { call, summaries } = await open(REQUESTS);
    await call('alarms.savePlain', { ...LINK, ...draft });
    expect(await summaries()).toEqual([words, expect.stringContaining(' fell to ')]);
  });

  test('names a new problem', async () => {
    const slow = Array.from({ length: 8 }, (_, i) => request(11 + 4 * i, 20, 'www.shop.example', 3)).flat();
    const { call, summaries } = await open([...at(0, frames(1, 1)), ...slow, ...at(61, frames(1, 1))]);
    await call('alarms.savePlain', { ...LINK, metric: 'problems', threshold: '1' });
    expect(await summaries()).toEqual([expect.stringMatching(/ answers slowly$/)]);
  });

  test('can wait for a fall, and is then counted as raised', async () => {
    const { call, summaries } = await open();
    const draft = { ...LINK, isBelow: true, subject: { kind: 'vlan', value: '7' } } as const;
    await call('alarms.savePlain', draft);
    expect(await summaries()).toEqual(
      ['fell to 0 bit/s', 'rose to 40.0 kbit/s', 'fell to 0 bit/s'].map((end) => `Traffic in VLAN 7 ${end}`),
    );
    expect(await call('alarms.list')).toMatchObject([{ name: 'Low traffic in VLAN 7', state: 'raised', plain: draft }]);
    expect(await call('alarms.raised')).toBe(1);
  });

  test('tells read-only managers nothing of its site', async () => {
    const { call, session, log } = await open(REQUESTS);
    await call('alarms.savePlain', {
      ...LINK,
      metric: 'failures',
      threshold: '1',
      subject: { kind: 'site', value: 'workshop.example' },
    });
    const [{ name, description }] = await log();
    expect(`${name} ${description}`).not.toContain('workshop');
    const subject = [...REMORA_METER_MIB.tables.remoraMeterTable.columns.remoraMeterSubject.oid, 1000];
    expect(session.probe.registry.get(subject, 'read-only')).toBe('noSuchObject');
    expect(session.probe.registry.get(subject)).toHaveProperty('value');
  });

  test('saves the packets that it watches, and takes its rows along when it is changed or deleted', async () => {
    const { call, session, log } = await open();
    const counts = () => {
      const { meters, capture, events } = session.probe.groups;
      return [meters.control, capture.buffers, capture.channels, events.control].map((table) => table.all().length);
    };
    const id = await call('alarms.savePlain', { ...LINK, save: true, subject: { kind: 'host', value: '10.0.0.1' } });
    const [{ file }] = await log();
    await vi.waitFor(() => expect(readFileSync(file!).includes('host 10.0.0.1')).toBe(true));

    await call('alarms.savePlain', { ...LINK, id, save: true, subject: { kind: 'vlan', value: '7' } });
    expect(await call('alarms.list')).toMatchObject([{ name: 'High traffic in VLAN 7', plain: { save: true } }]);
    expect(await call('captures.list')).toMatchObject([{ equation: 'vlan 7', matches: 40 }]);
    expect(counts()).toEqual([1, 1, 1, 2]);
    await call('alarms.delete', { id });
    expect(counts()).toEqual([0, 0, 0, 0]);
  });

  test.each<[Partial<Draft>, string]>([
    [{ threshold: '20' }, 'Write it like 20 Mbit/s'],
    [{ threshold: '80%' }, 'speed is not known'],
    [{ threshold: '0' }, 'would never end'],
    [{ end: '30 kbit/s' }, 'must end below'],
    [{ interval: '100 ms' }, 'whole seconds'],
    [{ subject: { kind: 'host', value: 'printer' } }, 'no IP or MAC address'],
    [{ subject: { kind: 'vlan', value: '5000' } }, 'A VLAN is a number'],
    [{ subject: { kind: 'site', value: '' } }, 'Say which site'],
    [{ subject: { kind: 'equation', value: 'prot 53' } }, 'prot'],
    [{ metric: 'drops', threshold: '1', subject: { kind: 'vlan', value: '7' } }, 'Only a whole link'],
  ])('refuses %j, and leaves no row', async (draft, reason) => {
    const { call, session } = await open();
    await expect(call('alarms.savePlain', { ...LINK, ...draft })).rejects.toThrow(reason);
    expect([await call('alarms.list'), session.probe.groups.meters.control.all()]).toEqual([[], []]);
  });

  test('on a program outlives a restart, and counts a connection whose program is found late', async () => {
    const folder = scratchFolder();
    const start = () => {
      const opened = openApplication(folder);
      const { probe } = opened.application.workspace.live;
      return { ...opened, probe, sink: probe.sources.sinkFor(probe.sources.add(4, 'live', virtualLink('eth', 'eth'))) };
    };
    const first = start();
    const draft = { ...LINK, source: 4, subject: { kind: 'program', value: 'backup' } } as const;
    await first.client.call('alarms.savePlain', { session: 'live', ...draft });
    await first.application.close();

    const { client, probe, sink } = start();
    expect(await client.call('alarms.list', { session: 'live' })).toMatchObject([
      { plain: draft, watches: 'Traffic of backup' },
    ]);
    packets([...frames(3, 1), ...frames(2, 3)]).forEach(sink);
    const octets = () => probe.registry.read({ name: 'remoraMeterOctets' }, [1000]);
    expect(octets()).toBe(0);
    probe.groups.connections.live[0].program = { name: 'backup' };
    expect([octets(), octets()]).toEqual([3750, 3750]);
  });
});

test.each([
  ['hostControlTableSize.1', host(3).mac],
  ['hlHostControlNlInserts.1', host(3).ip],
])('the trap and the log of an alarm on %s name the new host', async (variable, address) => {
  const { call, session, summaries } = await open([
    ...at(0, frames(1, 1)),
    ...at(25, frames(1, 3)),
    ...at(31, frames(1, 1)),
  ]);
  const traps: Notification[] = [];
  session.booted.listen(() => session.probe.notifications.listen((trap) => traps.push(trap)));
  const { draft } = (await call('alarms.presets')).find(({ draft }) => draft.name === 'New host')!;
  await call('alarms.save', { ...draft, variable, rising: { ...draft.rising, trap: true } });
  expect(await summaries()).toEqual([`New on the link: ${address}`]);
  const named = traps[0].varbinds.at(-1)!;
  expect([named.oid, Buffer.from(named.value as Uint8Array).toString()]).toEqual([
    [...REMORA_METER_MIB.scalars.remoraNewHosts.oid, 0],
    address,
  ]);
});
