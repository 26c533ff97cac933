import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { hasIpv6, requestOf, udpPeer } from '../support/datagrams.ts';
import { host, udpFrame } from '../support/frames.ts';
import { named, numeric, type RunningProbe, snmpTools, startProbe } from '../support/snmp.ts';
import { hasTools } from '../support/tools.ts';

const namesIn = (stdout: string) => [...stdout.matchAll(/^(\.[\d.]+) = /gm)].map(([, oid]) => named(oid));

describe.skipIf(!hasTools('snmpget', 'snmpset', 'snmpbulkget'))('the agent', () => {
  let probe: RunningProbe;
  const as = (version: string, community: string) => snmpTools(probe.address, [`-v${version}`, '-c', community]);
  const next = async (...oids: string[]) => namesIn((await probe.tool('snmpgetnext', [], ...oids.map(numeric))).stdout);
  const bulk = async (nonRepeaters: number, repetitions: number, ...oids: string[]) =>
    (await probe.tool('snmpbulkget', [`-Cn${nonRepeaters}`, `-Cr${repetitions}`], ...oids.map(numeric))).stdout;

  /** Senders take turns at the agent, so a reading can overtake datagrams that were sent before it. */
  async function expectGrowth(counter: string, growth: number, action: () => Promise<unknown>) {
    const count = async () => Number(await probe.get(`${counter}.0`));
    const before = await count();
    await action();
    await expect.poll(count, { message: counter }).toBe(before + growth);
  }

  beforeAll(async () => {
    probe = await startProbe();
    await probe.feed(Array.from({ length: 200 }, (_, i) => udpFrame({ from: host(1, 9), to: host(i + 2, 53) }, 'x')));
  });
  afterAll(() => probe.stop());

  test('GET tells a missing object from a missing instance, varbind by varbind', async () => {
    const oids = ['etherStatsPkts.1', 'etherStatsPkts.9', 'sysDescr', 'rmon.99.0', 'etherStatsHighCapacityPkts.1'];
    const { stdout } = await probe.tool('snmpget', ['-Ov'], ...oids.map(numeric));
    expect(
      stdout
        .trim()
        .split('\n')
        .map((line) => line.slice(0, 16).trim()),
    ).toEqual(['Counter32: 200', 'No Such Instance', 'No Such Instance', 'No Such Object a', 'Counter64: 200']);
  });

  test.each([
    ['.0.0', 'sysDescr.0'],
    ['sysDescr.0', 'sysObjectID.0'],
    ['sysDescr.0.0', 'sysObjectID.0'],
    ['etherStatsPkts', 'etherStatsPkts.1'],
    ['etherStatsPkts.0.4294967295', 'etherStatsPkts.1'],
    ['etherStatsPkts.2147483648', 'etherStatsBroadcastPkts.1'],
    ['etherStatsPkts.4294967295', 'etherStatsBroadcastPkts.1'],
    ['hostInPkts.1.5.999', /^hostInPkts\.1\.6\.2\./],
    ['hostInPkts.1.6.2', /^hostInPkts\.1\.6\.2\./],
    ['hostInPkts.1.6.256', /^hostOutPkts\.1\.6\./],
    ['hostInPkts.1.4294967295', /^hostOutPkts\.1\.6\./],
  ])('GETNEXT of %s is %s', async (oid, successor) => {
    const [found] = await next(oid);
    if (typeof successor === 'string') expect(found).toBe(successor);
    else expect(found).toMatch(successor);
  });

  test('GETNEXT past the last object is endOfMibView, and noSuchName in v1', async () => {
    expect((await probe.tool('snmpgetnext', [], '.2.999.1')).stdout).toMatch(/^\.2\.999\.1 = No more variables/);
    expect((await as('1', 'reader').tool('snmpgetnext', [], '.1.4')).stderr).toContain('noSuchName');
  });

  test('GETBULK gives each non-repeater once and then the repeaters by turns', async () => {
    expect(namesIn(await bulk(1, 3, 'sysUpTime', 'sysDescr', 'etherStatsOctets'))).toEqual([
      'sysUpTime.0',
      ...['sysDescr.0', 'etherStatsOctets.1', 'sysObjectID.0', 'etherStatsPkts.1'],
      ...['sysUpTime.0', 'etherStatsBroadcastPkts.1'],
    ]);
    expect(namesIn(await bulk(1, 0, 'sysUpTime', 'sysDescr'))).toEqual(['sysUpTime.0']);
  });

  test('GETBULK goes on with one repeater when another has ended, and stops when all have', async () => {
    expect(namesIn(await bulk(0, 2, '.1.4', 'sysDescr'))).toEqual(['.1.4', 'sysDescr.0', '.1.4', 'sysObjectID.0']);
    expect(namesIn(await bulk(0, 2_000_000_000, '.1.4'))).toEqual(['.1.4']);
  });

  test("GETBULK's numbers are clamped, and its answer is cut to the message size", async () => {
    const peer = await udpPeer();
    onTestFinished(peer.close);
    const oids = ['sysUpTime', 'sysDescr'].map(numeric);
    const request = await requestOf('snmpbulkget', ['-v2c', '-c', 'reader', '-Cn1', '-Cr85'], ...oids);
    const numbers = request.lastIndexOf(Buffer.from([2, 1, 1, 2, 1, 85]));
    const varbindsFor = async (nonRepeaters: number, repetitions: number) => {
      request.set([2, 1, nonRepeaters, 2, 1, repetitions], numbers);
      return (await peer.ask(request, probe.address)).toString('hex').match(/30..06082b0601020101/g)?.length;
    };
    expect([await varbindsFor(100, 3), await varbindsFor(-5, 3), await varbindsFor(1, -3)]).toEqual([2, 6, 1]);

    const huge = await requestOf('snmpbulkget', ['-v2c', '-c', 'reader', '-Cr2000000000'], '.1.3');
    expect((await peer.ask(huge, probe.address)).length).toSatisfy((size: number) => size > 65_000 && size <= 65_507);
    expect(namesIn(await bulk(0, 2_000_000_000, '.1.3')).length).toBeGreaterThan(1500);
  });

  test('v1 gets noSuchName with its index, and never a Counter64', async () => {
    const v1 = as('1', 'reader');
    for (const missing of ['etherStatsPkts.9', 'etherStatsHighCapacityPkts.1']) {
      const { stderr } = await v1.tool('snmpget', ['-Cf'], numeric('sysDescr.0'), numeric(missing));
      expect(stderr).toMatch(new RegExp(`noSuchName[^]*Failed object: ${numeric(missing)}\n`));
    }
    const walk = async (tools: typeof v1) => (await tools.tool('snmpwalk', [], numeric('ifXTable'))).stdout.split('\n');
    const inV2 = await walk(as('2c', 'reader'));
    expect(inV2.join()).toContain('Counter64');
    expect(await walk(v1)).toEqual(inV2.filter((line) => !line.includes('Counter64')));
  });

  test.each([
    ['notWritable', 'noSuchName', ['sysDescr.0', 's', 'x']],
    ['wrongType', 'badValue', ['sysLocation.0', 'i', 1]],
    ['wrongType', 'badValue', ['sysLocation.0', 'a', '192.0.2.1']],
    ['wrongLength', 'badValue', ['sysLocation.0', 's', 'x'.repeat(256)]],
    ['wrongValue', 'badValue', ['snmpEnableAuthenTraps.0', 'i', -1]],
    ['noCreation', 'noSuchName', ['sysLocation.1', 's', 'x']],
    ['inconsistentValue', 'badValue', ['etherStatsStatus.1', 'i', 2]],
  ])('a SET that is %s (v1: %s) changes nothing, wherever the varbind stands', async (status, inV1, bad) => {
    const good = ['sysContact.0', 's', 'changed'];
    expect(await probe.refusal(...good, ...bad)).toBe(`${status} ${bad[0]}`);
    expect(await probe.refusal(...bad, ...good)).toBe(`${status} ${bad[0]}`);
    expect(await as('1', 'writer').refusal(...good, ...bad)).toBe(`${inV1} ${bad[0]}`);
    expect(await probe.get('sysContact.0')).toBe('""');
  });

  test('snmpSetSerialNo lets only the first of two managers through', async () => {
    const serial = (await probe.get('snmpSetSerialNo.0'))!;
    await probe.set('snmpSetSerialNo.0', 'i', serial, 'sysName.0', 's', 'first');
    expect(await probe.refusal('snmpSetSerialNo.0', 'i', serial, 'sysName.0', 's', 'second')).toMatch(/^inconsistentV/);
    expect(await probe.get('sysName.0')).toBe('"first"');
  });

  test('a read-only community cannot write', async () => {
    await expectGrowth('snmpInBadCommunityUses', 2, async () => {
      expect(await as('2c', 'reader').refusal('sysContact.0', 's', 'x')).toBe('noAccess sysContact.0');
      expect(await as('1', 'reader').refusal('sysContact.0', 's', 'x')).toBe('noSuchName sysContact.0');
    });
  });

  test('a read-only community sees no community strings', async () => {
    await probe.set('eventStatus.5', 'i', 2, 'eventCommunity.5', 's', 'hush');
    await probe.set('trapDestStatus.5', 'i', 5, 'trapDestCommunity.5', 's', 'hush');
    const secretsSeenBy = async (community: string) => {
      const walks = await Promise.all(['eventTable', 'trapDestTable'].map(as('2c', community).walk));
      const got = await Promise.all(['eventCommunity.5', 'trapDestCommunity.5'].map(as('2c', community).get));
      return [...walks.flatMap((walk) => [...walk.values()]), ...got].filter((value) => value === '"hush"').length;
    };
    expect([await secretsSeenBy('writer'), await secretsSeenBy('reader')]).toEqual([4, 0]);
  });

  test.each(['public', 'private', 'Reader', 'reader ', ''])(
    'the community "%s" gets silence and a count',
    async (name) => {
      const peer = await udpPeer();
      onTestFinished(peer.close);
      const request = await requestOf('snmpget', ['-v2c', '-c', name], numeric('sysDescr.0'));
      await expectGrowth('snmpInBadCommunityNames', 1, () => peer.send(request, probe.address));
      expect(peer.received).toEqual([]);
    },
  );

  test('a cut-off SET is never taken for a shorter one, and an unknown version is counted', async () => {
    const peer = await udpPeer();
    onTestFinished(peer.close);
    const words = [numeric('sysContact.0'), 's', 'half', numeric('sysLocation.0'), 's', 'whole'];
    const request = await requestOf('snmpset', ['-v2c', '-c', 'writer'], ...words);
    const cuts = async () => {
      for (let length = 0; length < request.length; length++)
        await peer.send(request.subarray(0, length), probe.address);
    };
    await expectGrowth('snmpInASNParseErrs', request.length, cuts);
    await expectGrowth('snmpInBadVersions', 1, () => peer.send(request.fill(2, 4, 5), probe.address));
    expect([await probe.get('sysContact.0'), peer.received]).toEqual(['""', []]);
  });

  test('frames are counted, and other managers answered, during a flood of requests', async () => {
    const peer = await udpPeer();
    const request = await requestOf('snmpbulkget', ['-v2c', '-c', 'reader', '-Cr3000'], '.1.3');
    let unsent = 3000;
    const ask = () => unsent-- > 0 && peer.send(request, probe.address);
    onTestFinished(() => void ((unsent = 0), peer.close()));
    peer.socket.on('message', ask);
    for (let i = 0; i < 100; i++) await ask();
    await probe.feed(Array.from({ length: 20_000 }, () => udpFrame({ from: host(1, 9), to: host(2, 53) }, 'x')));
    expect(unsent).toBeGreaterThan(0);
  });

  test.skipIf(!hasIpv6)('answers over IPv6', async () => {
    const other = await startProbe(['--read', '-', '--snmp', '[::1]:0']);
    onTestFinished(() => other.stop());
    expect(other.address).toMatch(/^\[::1\]:\d+$/);
    expect(await snmpTools(`udp6:${other.address}`).get('etherStatsPkts.1')).toBe('0');
  });
});
