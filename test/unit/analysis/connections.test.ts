import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { rowOf } from '../../../core/analysis/connections/columns.ts';
import { Groups } from '../../../core/analysis/connections/groups.ts';
import { equationOf } from '../../../core/analysis/connections/packets.ts';
import { MOST_ENDED } from '../../../core/analysis/connections/table.ts';
import { Places } from '../../../core/analysis/places/places.ts';
import { compileEquation } from '../../../core/equation/filter.ts';
import { sampleFrames } from '../../../core/sample/index.ts';
import { clientHello, tlsRecord } from '../../../core/sample/wire/tls.ts';
import { floodFrames } from '../../bench/traffic.ts';
import { TUNNELS } from '../../support/carriers.ts';
import { accepted, directory } from '../../support/equations.ts';
import { request, response, Script } from '../../support/exchanges.ts';
import * as wire from '../../support/frames.ts';
import { overhear } from '../../support/names.ts';
import { noise, OPENINGS, SITE } from '../../support/openings.ts';
import { testProbe } from '../../support/probe.ts';

const { at, host, udpFrame, zeros } = wire;
const places = new Places();
const hello = (name = SITE) => tlsRecord(22, clientHello(name, 'h2', noise));

function connectionsOf(frames: wire.Frames | Script) {
  const { table } = overhear(wire.packets(frames instanceof Script ? frames.frames : frames));
  table.endAll();
  return table.all();
}

const matching = (equation: string, frames: wire.Frames) =>
  accepted(compileEquation(equation, directory), wire.packets(frames));
const rowsOf = (frames: wire.Frames | Script) => connectionsOf(frames).map((one) => rowOf(one, places));

describe('the protocol', () => {
  it.each(OPENINGS)('is %s by its opening over %s', (name, transport, ...turns) => {
    const port = { mdns: 5353, llmnr: 5355, dhcp: 67, dhcpv6: 547, ntp: 123 }[name] ?? 47_123;
    const script = new Script(port).open();
    const ends = [host(2, port), host(1)];
    const frames = turns.flatMap(([fromClient, payload]) =>
      transport === 'tcp'
        ? script.tcp.send(fromClient ? 'client' : 'server', payload)
        : udpFrame({ from: ends[Number(fromClient)], to: ends[Number(!fromClient)] }, payload),
    );
    expect(connectionsOf(transport === 'tcp' ? script.add(1, frames) : frames)[0].protocol).toBe(name);
  });

  it.each([
    [443, hello(), 'tls', 'https', false],
    [9001, hello(), 'tls', 'tls', false],
    [443, request(), 'http', 'http', false],
    [443, 'neither', null, 'tcp/443', false],
    [7777, 'neither', null, 'tcp/7777', false],
    [9418, 'neither', null, 'git', true],
  ])('outranks port %i, whose name is otherwise a guess', (port, payload, protocol, application, guessed) => {
    expect(rowsOf(new Script(port).open().client(1, payload))).toMatchObject([{ protocol, application, guessed }]);
  });
});

describe('the site', () => {
  it('is read however the hello is cut and shuffled', () => {
    const property = fc.property(
      fc.integer({ min: 12, max: 200 }),
      fc.infiniteStream(fc.nat()),
      (segmentSize, keys) => {
        const script = new Script(8765, { segmentSize }).open();
        const keyed = script.tcp
          .send('client', hello('WWW.Example.co.uk'))
          .map((frame) => ({ frame, key: keys.next().value }));
        script.add(
          1,
          keyed.sort((a, b) => a.key - b.key).map(({ frame }) => frame),
        );
        expect(rowsOf(script)).toMatchObject([
          { site: 'www.example.co.uk', siteSource: 'tls', domain: 'example.co.uk' },
        ]);
      },
    );
    fc.assert(property, { seed: 6066, numRuns: 30 });
  });

  it('is read after STARTTLS, and the application stays', () => {
    const script = new Script(587)
      .open()
      .server(1, '220 mail ESMTP\r\n')
      .client(2, 'EHLO a\r\n')
      .server(3, '250 ok\r\n');
    script.client(4, 'STARTTLS\r\n').server(5, '220 go\r\n').client(6, hello());
    expect(rowsOf(script)).toMatchObject([{ protocol: 'tls', application: 'submission', site: SITE }]);
  });

  it.each([
    ['Example.com:8080', 'example.com'],
    ['10.0.0.2', null],
    ['[2001:db8::2]:80', null],
  ])('is what the Host header %s names', (name, site) => {
    expect(rowsOf(new Script(80).open().client(1, request('/', 'GET', name)))).toMatchObject([{ site }]);
  });

  it('shows who the client is where the ports mislead', () => {
    const script = new Script(50_000, { client: host(1, 1433) }).client(1, hello());
    expect(rowsOf(script)).toMatchObject([{ client: '10.0.0.1', clientPort: 1433, clientPackets: 1, site: SITE }]);
  });

  it('is else the name that this client was last given the address for', () => {
    const told = (client: number, name: string) =>
      udpFrame(
        { from: host(9, 53), to: host(client) },
        wire.dnsResponse({ id: 1, name, answers: [{ address: '10.0.0.2' }] }),
      );
    const call = (client: number) => udpFrame({ from: host(client), to: host(2, 7000) }, 'x');
    const frames = [
      told(1, 'old.example'),
      told(1, 'video.example'),
      told(3, 'ads.example'),
      call(1),
      call(3),
      call(4),
    ];
    const { table, names } = overhear(wire.packets(frames));
    const calls = table.all().filter(({ serverPort }) => serverPort === 7000);
    expect(calls.map(({ site, siteSource }) => [site, siteSource])).toEqual([
      ['video.example', 'dns'],
      ['ads.example', 'dns'],
      [undefined, undefined],
    ]);
    expect(names.labelOf([10, 0, 0, 2])).toBe('ads.example +2');
  });
});

describe('the record', () => {
  it.each<[string, (script: Script) => Script]>([
    ['unanswered', (script) => script.add(0, script.tcp.open()[0])],
    ['refused', (script) => script.add(0, script.tcp.open()[0]).reset(1, 'server')],
    ['open', (script) => script.open()],
    ['closing', (script) => script.open().add(1, script.tcp.close()[0])],
    ['closed', (script) => script.open().close(1)],
    ['reset', (script) => script.open().reset(1, 'client')],
  ])('ends as %s', (state, play) => {
    expect(rowsOf(play(new Script(80)))).toMatchObject([{ state }]);
  });

  it("counts TCP's troubles, and takes the round trip from the handshake", () => {
    const script = new Script(80, { segmentSize: 100 }).open();
    const [first] = script.tcp.send('server', zeros(100));
    const ack = script.tcp.ack('client');
    const [lost, third, overtaken, fifth] = script.tcp.send('server', zeros(400));
    const full = script.tcp.ack('client').fill(0, 48, 50);
    script.add(1, first, ack, third, ack, ack).add(1.2, lost).add(1.3, fifth, overtaken, full).reset(2, 'client');
    expect(rowsOf(script)).toMatchObject([
      { roundTripMs: 10, retransmissions: 1, outOfOrder: 1, missing: 2, duplicateAcks: 2, fullWindows: 1, resets: 1 },
    ]);
  });

  it('keeps VLANs apart, but not two directions that are tagged differently, and leads to its frames', () => {
    const [ask, answer] = [
      { from: host(1), to: host(2, 7000) },
      { from: host(2, 7000), to: host(1) },
    ];
    const tagged = (route: typeof ask, vlan?: number) => udpFrame({ ...route, vlan });
    const frames = [
      tagged(ask, 10),
      tagged(ask, 20),
      tagged(answer, 20),
      tagged(answer, 10),
      udpFrame({ ...ask, from: host(3) }),
    ];
    expect(connectionsOf(frames).map((one) => [one.vlan, matching(equationOf(one), frames)])).toEqual([
      [10, [0, 3]],
      [20, [1, 2]],
      [0, [4]],
    ]);
    const lopsided = [tagged(ask, 10), tagged(answer)];
    expect(connectionsOf(lopsided).map((one) => matching(equationOf(one), lopsided))).toEqual([[0, 1]]);
  });

  it.each(Object.entries(TUNNELS))('goes by the addresses inside %s', (_, { name, hasId, wrap }) => {
    const [ask, answer] = [
      { from: host(1), to: host(2, 7000) },
      { from: host(2, 7000), to: host(1) },
    ];
    const frames = [wrap(udpFrame(ask), 1), wrap(udpFrame(answer), 1, true), udpFrame(ask), wrap(udpFrame(ask), 2)];
    const rows = rowsOf(frames);
    expect(rows.map(({ tunnel }) => tunnel)).toEqual(hasId ? [name, null, name] : [name, null]);
    expect(rows[0]).toMatchObject({ client: '10.0.0.1', serverOctets: frames[1].length + 4 });
  });

  it('is no second transaction where a router passes it on to another VLAN', () => {
    const probe = testProbe();
    const [one, other] = [10, 20].map((vlan) =>
      new Script(80, { vlan }).open().client(1, request()).server(2, response()),
    );
    probe.feed(one.frames.flatMap((frame, i) => [frame, other.frames[i]]));
    const { connections, applications } = probe.probe.groups;
    expect([connections.live.length, applications.measurement.finishes]).toEqual([2, 1]);
  });

  it('has a rate that falls to nothing, and ends after a silence', () => {
    const probe = testProbe();
    const { connections } = probe.probe.groups;
    const frame = udpFrame({ from: host(1), to: host(2, 7000) }, zeros(954));
    probe.feed([0, 1, 1.5, 2, 2.5, 3].flatMap((time) => at(time, frame)));
    const [one] = connections.live;
    expect([3, 4, 5, 6].map((now) => one.rateAt(now))).toEqual([16_000, 12_000, 4000, 0]);
    const ended: unknown[] = [];
    connections.ended.listen((connection) => ended.push(connection));
    probe.advanceTo(160);
    expect([ended, connections.live, connections.all()]).toEqual([[one], [], [one]]);
  });
});

describe('the table', () => {
  it('adds up to the totals of the sample, which has something of every kind', () => {
    const probe = testProbe();
    probe.feed([...sampleFrames()]);
    const { connections } = probe.probe.groups;
    const rows = connections.all().map((one) => rowOf(one, places));
    const sum = rows.reduce((octets, row) => octets + row.clientOctets + row.serverOctets, connections.notIp.octets);
    expect(sum).toBe(probe.source.totals.total('octets'));
    const some = [
      { tunnel: 'vxlan', site: 'registry.example' },
      { country: 'JP' },
      { application: 'tls' },
      { siteSource: 'quic' },
    ];
    expect(rows).toEqual(expect.arrayContaining(some.map((part) => expect.objectContaining(part))));
  });

  it('gives the same rows and symptoms where ended records are reused', () => {
    const frames = [...sampleFrames()];
    const [fresh, reused] = [false, true].map((reusesEnded) => {
      const probe = testProbe();
      const { connections, problems } = probe.probe.groups;
      Object.assign(connections, { keepsEnded: false, reusesEnded });
      const [records, told] = [new Set(), [] as unknown[]];
      connections.ended.listen((one) => records.add(one) && told.push(rowOf(one, places)));
      problems.noted.listen((symptom) => told.push(symptom));
      probe.feed(frames);
      connections.endAll();
      return { records: records.size, told: JSON.stringify(told) };
    });
    expect(reused.records).toBeLessThan(0.8 * fresh.records);
    expect(reused.told === fresh.told).toBe(true);
  });

  it('sums what a flood pushes out under other, and keeps the large', () => {
    const frames = 2 * MOST_ENDED + 1000;
    const large = new Script(80).open().client(0.5, request()).close(0.6).frames;
    const { table } = overhear(wire.packets([...large, ...floodFrames(frames)]));
    const groups = new Groups(({ serverPort }) => serverPort, 1000);
    for (const one of table.all()) groups.add(one);
    const tallies = [...groups.ranked(), groups.other, table.other];
    expect(tallies.reduce((sum, { packets }) => sum + packets, 0)).toBe(frames + large.length);
    expect(table.other.connections).toBe(MOST_ENDED / 2);
    expect(groups.ranked().length).toBeLessThanOrEqual(1000);
    expect(table.all().some(({ site }) => site === 'example.com')).toBe(true);
  });
});
