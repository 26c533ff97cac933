import { describe, expect, it } from 'vitest';
import { historySamples } from '../../../core/api/features/traffic/history.ts';
import { overview, timeline } from '../../../core/api/features/traffic/overview.ts';
import { SECOND } from '../../../core/base/time/clock.ts';
import { openFrames } from '../../support/api.ts';
import { at, DEFAULT_START, dnsResponse, host, host6, tcpFrame, udpFrame } from '../../support/frames.ts';
import { testProbe } from '../../support/probe.ts';

const ROUTER_MAC = '00:00:0c:00:00:01';
const distant = { ...host(9, 443), mac: ROUTER_MAC };

/** Frames of 1,000, 100, 300 and 200 octets on the wire. */
const download = tcpFrame({ from: distant, to: host(1), vlan: 10 }, Buffer.alloc(938));
const request = tcpFrame({ from: host(1), to: distant, vlan: 10 }, Buffer.alloc(38));
const unknown = udpFrame({ from: host(1), to: host(2, 7777) }, Buffer.alloc(254));
const overIpv6 = udpFrame({ from: host6(2), to: host6(3, 123) }, Buffer.alloc(134));
const TRAFFIC = [...at(0, request, download, download), ...at(1, unknown), ...at(70, overIpv6)];

const byOctets = { sort: 'octets', descending: true };

describe('the overview', () => {
  it('totals the traffic, and leaves out the errors that a capture can’t show', async () => {
    const { call } = await openFrames(TRAFFIC);
    expect(await call('traffic.overview')).toEqual({
      since: DEFAULT_START * 1000,
      seconds: 70,
      packets: 5,
      octets: 2600,
      drops: 0,
      sizes: [0, 1, 1, 1, 2, 0, 0],
      broadcasts: 0,
      multicasts: 0,
      ipHosts: 5,
      macHosts: 4,
      protocols: [
        { label: 'https', value: 2100, protocol: 'https' },
        { label: 'other udp', value: 300, protocol: 'udp and not (ntp)' },
        { label: 'ntp', value: 200, protocol: 'ntp' },
      ],
    });
  });

  it('has the same average throughput as the list of interfaces', async () => {
    const { call } = await openFrames([...at(0, download), ...at(2, download)]);
    expect(await call('traffic.overview')).toMatchObject({ octets: 2000, seconds: 2 });
    expect((await call('interfaces.list'))[0].bitRate).toBe(8000);
  });

  it('says when hosts have made room for newer ones', async () => {
    const { call } = await openFrames(TRAFFIC);
    await call('tables.status', { table: 'hlHostControlTable', index: '1', change: 'deactivate' });
    await call('tables.set', { index: '1', values: { hlHostControlNlMaxDesiredEntries: '3' } });
    await call('tables.status', { table: 'hlHostControlTable', index: '1', change: 'activate' });
    await call('sessions.readAgain');
    expect(await call('traffic.overview')).toMatchObject({ ipHosts: 3, evictions: 2 });
  });

  it('narrows to a VLAN', async () => {
    const { call } = await openFrames(TRAFFIC);
    const { source } = await call('switching.openVlan', { vlan: 10 });
    expect(await call('traffic.overview', { source })).toMatchObject({ packets: 3, octets: 2100, ipHosts: 2 });
    expect((await call('traffic.conversations', { source, layer: 'ip', query: {} })).total).toBe(1);
    await expect(call('traffic.overview', { source: 77 })).rejects.toThrow('There is no data source ifIndex.77');
  });

  it('tells time in which capture was down from quiet time, also in a VLAN and in history', () => {
    const { probe, source, feed } = testProbe();
    feed(at(0, request));
    const vlan = probe.sources.vlan(10)!;
    probe.addDefaultCollections(vlan);
    source.addGap(30 * SECOND, 90 * SECOND);
    feed([...at(1, request), ...at(150, request)]);
    for (const { ifIndex } of [source, vlan]) {
      const rates = timeline(probe, ifIndex).map(({ bitRate }) => bitRate);
      expect([1, 29, 30, 89, 90, 150].map((second) => rates[second])).toEqual([800, 0, null, null, 0, 800]);
      expect(overview(probe, ifIndex).seconds).toBe(90);
    }
    expect(historySamples(probe, source, 1).map(({ sample }) => sample)).toEqual([1, 4, 5]);
  });
});

describe('hosts', () => {
  it('are listed by IP address, with the names that the traffic gave away', async () => {
    const answer = dnsResponse({ id: 1, name: 'shop.example', answers: [{ address: distant.ip }] });
    const { call } = await openFrames([...TRAFFIC, udpFrame({ from: host(2, 53), to: host(1) }, answer)]);
    expect(await call('traffic.hosts', { layer: 'ip', query: { search: 'SHOP' } })).toMatchObject({
      total: 5,
      rows: [{ address: '10.0.0.9', name: 'shop.example', mac: ROUTER_MAC, octetsSent: 2000, octetsReceived: 100 }],
    });
    const { rows } = await call('traffic.hosts', { layer: 'ip', query: { sort: 'address' } });
    expect(rows.map(({ address }) => address)).toEqual([
      '10.0.0.1',
      '10.0.0.2',
      '10.0.0.9',
      '2001:db8::2',
      '2001:db8::3',
    ]);
  });

  it('are listed by MAC address, with vendors', async () => {
    const { call } = await openFrames(TRAFFIC);
    const { rows } = await call('traffic.hosts', { layer: 'mac', query: { search: 'cisco' } });
    expect(rows).toMatchObject([{ address: ROUTER_MAC, vendor: expect.stringContaining('Cisco'), packets: 3 }]);
    expect((await call('traffic.host', { address: ROUTER_MAC })).addresses).toEqual([
      { address: '10.0.0.9', name: '' },
    ]);
  });

  it('can be kept to one protocol', async () => {
    const { call } = await openFrames(TRAFFIC);
    const { rows } = await call('traffic.hosts', { layer: 'ip', protocol: 'ip.udp', query: { sort: 'address' } });
    expect(rows.map(({ address, octets }) => `${address} ${octets}`)).toEqual(['10.0.0.1 300', '10.0.0.2 300']);
    await expect(call('traffic.hosts', { layer: 'ip', protocol: 'nope', query: {} })).rejects.toThrow('named nope');
  });

  it('have their protocols and peers', async () => {
    const { call } = await openFrames(TRAFFIC);
    const { protocols } = await call('traffic.host', { address: '10.0.0.1' });
    expect(protocols.map(({ label, value }) => `${label} ${value}`)).toEqual(['https 2100', 'other udp 300']);
    expect(
      (await call('traffic.conversations', { layer: 'ip', host: '10.0.0.1', query: byOctets })).rows,
    ).toMatchObject([
      { a: '10.0.0.1', b: '10.0.0.9', octetsAToB: 100, octetsBToA: 2000 },
      { a: '10.0.0.1', b: '10.0.0.2', octetsAToB: 300, octetsBToA: 0 },
    ]);
    await expect(call('traffic.host', { address: '10.9.9.9' })).rejects.toThrow("10.9.9.9 hasn't been seen");
    await expect(call('traffic.host', { address: 'printer' })).rejects.toThrow('not an IP or MAC address');
  });

  it('are left out of a search of their own peers', async () => {
    const { call } = await openFrames([1, 2, 11].map((n) => udpFrame({ from: host(10), to: host(n) }, 'x')));
    const input = { layer: 'ip', host: '10.0.0.10', query: { search: '10.0.0.1', sort: 'b' } } as const;
    expect((await call('traffic.conversations', input)).rows.map(({ b }) => b)).toEqual(['10.0.0.1', '10.0.0.11']);
  });

  it('say which row is missing once their collection has been deleted', async () => {
    const { call } = await openFrames(TRAFFIC);
    await call('tables.status', { table: 'hlHostControlTable', index: '1', change: 'delete' });
    await expect(call('traffic.hosts', { layer: 'ip', query: {} })).rejects.toThrow('No row of hlHostControlTable');
    expect((await call('traffic.overview')).packets).toBe(5);
  });
});

describe('conversations', () => {
  it('join both directions, with the end that sent more first', async () => {
    const { call } = await openFrames(TRAFFIC);
    expect((await call('traffic.conversations', { layer: 'ip', query: byOctets })).rows).toMatchObject([
      { a: '10.0.0.9', b: '10.0.0.1', octets: 2100, octetsAToB: 2000, octetsBToA: 100, protocols: 'https' },
      { a: '10.0.0.1', b: '10.0.0.2', octets: 300 },
      { a: '2001:db8::2', b: '2001:db8::3', octets: 200, protocols: 'ntp' },
    ]);
  });

  it('make a heat map of the busiest hosts', async () => {
    const { call } = await openFrames(TRAFFIC);
    expect(await call('traffic.heatMap', { layer: 'ip', size: 3 })).toMatchObject({
      hosts: [{ address: '10.0.0.1' }, { address: '10.0.0.9' }, { address: '10.0.0.2' }],
      hostCount: 5,
      octets: [
        [0, 100, 300],
        [2000, 0, 0],
        [0, 0, 0],
      ],
    });
  });
});

describe('the protocol tree', () => {
  async function openTree() {
    const { call } = await openFrames(TRAFFIC);
    const nodes = async () =>
      new Map((await call('traffic.protocols', { wildcard: true, unseen: false })).map((node) => [node.path, node]));
    return { call, nodes };
  }

  it('counts a file again for an added application, and removes it from IPv4 and IPv6 alike', async () => {
    const { call, nodes } = await openTree();
    await call('traffic.addProtocol', { parent: 'udp', number: 7777, name: 'billing' });
    const added = [...(await nodes()).values()].filter(({ custom }) => custom);
    expect(added.map(({ name, octets }) => `${name} ${octets}`)).toEqual(['billing 300', 'billing 0']);
    await expect(call('traffic.addProtocol', { parent: 'udp', number: 53, name: 'x' })).rejects.toThrow('53 is dns');
    await call('traffic.removeProtocol', { id: added[0].id });
    expect([...(await nodes()).values()].filter(({ custom }) => custom)).toEqual([]);
  });

  it('switches a protocol’s hosts off and on', async () => {
    const { call, nodes } = await openTree();
    const { id } = (await nodes()).get('ip.tcp.https')!;
    const users = async () => (await call('traffic.hosts', { layer: 'ip', protocol: 'https', query: {} })).total;
    await call('traffic.collect', { id, collected: 'hosts', on: false });
    expect([await users(), (await nodes()).get('ip.tcp.https')?.collects]).toEqual([0, { hosts: false, matrix: true }]);
    await call('traffic.collect', { id, collected: 'hosts', on: true });
    expect(await users()).toBe(2);
  });
});

describe('history', () => {
  it('fills another interval from the start of a file', async () => {
    const { call } = await openFrames(TRAFFIC);
    const collection = await call('traffic.addHistory', { seconds: 1, buckets: 100 });
    expect((await call('traffic.histories')).map(({ seconds }) => seconds)).toEqual([1, 30, 1800]);
    const { samples } = await call('traffic.history', { collection });
    expect(samples).toHaveLength(70);
    expect(samples.slice(0, 3).map(({ octets }) => octets)).toEqual([2100, 300, 0]);
  });
});

describe('a timed report', () => {
  it.each([
    ['hosts', 'hostTopNOutOctets', [ROUTER_MAC], undefined],
    ['hosts', 'hostTopNHCOutOctets', [ROUTER_MAC], undefined],
    ['conversations', 'nlMatrixTopNHighCapacityOctets', ['10.0.0.9', '10.0.0.1'], undefined],
    ['applications', 'alMatrixTopNTerminalsHighCapacityOctets', ['10.0.0.9', '10.0.0.1'], 'https'],
  ] as const)('ranks %s', async (kind, base, addresses, protocol) => {
    const { call } = await openFrames(TRAFFIC);
    await call('traffic.orderReport', { kind, base, seconds: 60, size: 5 });
    const [{ index, entries }] = await call('traffic.reports');
    expect(entries[0]).toEqual({ ends: addresses.map((address) => ({ address, name: '' })), protocol, value: 2000 });
    await call('traffic.deleteReport', { kind, index });
    expect(await call('traffic.reports')).toEqual([]);
  });
});
