import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { describe, expect, it, onTestFinished } from 'vitest';
import { MOST_NAMES } from '../../../../core/analysis/names/name-book.ts';
import { Names } from '../../../../core/analysis/names/names.ts';
import { dnsResolver } from '../../../../core/analysis/names/reverse-lookups.ts';
import { macVendor } from '../../../../core/analysis/names/vendors.ts';
import { dhcpMessage, DhcpType } from '../../../../core/sample/wire/services.ts';
import { clientHello, tlsRecord } from '../../../../core/sample/wire/tls.ts';
import * as wire from '../../../support/frames.ts';
import { learn } from '../../../support/names.ts';

const { host, host6, ipOctets, macOctets, udpFrame } = wire;

const hear = (...frames: Uint8Array[]): Names => learn(wire.packets(frames));
const answer = (name: string, ...answers: wire.DnsAnswer[]): Buffer =>
  udpFrame({ from: host(53, 53), to: host(1) }, wire.dnsResponse({ id: 1, name, answers }));
const hello = (name: string, server = host(2, 443), client = host(1)): Buffer =>
  wire.tcpFrame({ from: client, to: server }, tlsRecord(22, clientHello(name, 'h2', wire.zeros)));

describe('names from traffic', () => {
  it('gives addresses the name that was asked for, not its alias', () => {
    const names = hear(
      answer(
        'WWW.Example.org',
        { type: wire.DnsType.cname, target: 'edge.cdn.example' },
        { name: 'edge.cdn.example', address: '192.0.2.1' },
        { name: 'edge.cdn.example', address: '2001:db8::7' },
      ),
    );
    expect(names.find(ipOctets('192.0.2.1'))).toEqual({ name: 'www.example.org', origin: 'dns' });
    expect(names.nameOf(ipOctets('2001:db8::7'))).toBe('www.example.org');
    expect(names.nameOf(ipOctets('c000:201::'))).toBeUndefined();
  });

  it('reads DNS over TCP and mDNS', () => {
    const overTcp = wire.sized(
      2,
      wire.dnsResponse({ id: 1, name: 'big.example', answers: [{ address: '192.0.2.9' }] }),
    );
    const group = { ...host(2, 5353), ip: '224.0.0.251' };
    const names = hear(
      wire.tcpFrame({ from: host(53, 53), to: host(1) }, overTcp),
      udpFrame({ from: host(7, 5353), to: group }, wire.mdnsAnnouncement('printer.local', ['10.0.0.7'])),
    );
    expect(names.nameOf(ipOctets('192.0.2.9'))).toBe('big.example');
    expect(names.find(ipOctets('10.0.0.7'))).toEqual({ name: 'printer.local', origin: 'mdns' });
  });

  it('follows DNS over TCP where a length comes alone, and several messages in one segment', () => {
    const messages = [1, 2, 3].map((id) =>
      wire.sized(2, wire.dnsResponse({ id, name: `n${id}.example`, answers: [{ address: `192.0.2.${id}` }] })),
    );
    const all = Buffer.concat(messages);
    const tcp = new wire.TcpConversation({ client: host(1), server: host(53, 53) });
    const cuts = [all.subarray(0, 1), all.subarray(1, 2), all.subarray(2)];
    const names = hear(...tcp.open(), ...cuts.flatMap((cut) => tcp.send('server', cut)));
    expect([1, 2, 3].map((id) => names.nameOf([192, 0, 2, id]))).toEqual(['n1.example', 'n2.example', 'n3.example']);
  });

  it('carries a DHCP host name over to the address that is granted', () => {
    const { mac } = host(5);
    const lease = { ip: '10.0.0.55', server: '10.0.0.1' };
    const names = hear(
      udpFrame(
        { from: host(5, 68), to: host(1, 67) },
        dhcpMessage({ type: DhcpType.discover, id: 1, mac, hostName: 'desk-5' }),
      ),
      udpFrame({ from: host(1, 67), to: host(5, 68) }, dhcpMessage({ type: DhcpType.ack, id: 1, mac, lease })),
    );
    expect(names.nameOf(macOctets(mac))).toBe('desk-5');
    expect(names.find(ipOctets(lease.ip))).toEqual({ name: 'desk-5', origin: 'dhcp' });
  });

  it('takes TLS server names, but never over a name from DNS', () => {
    const names = hear(
      hello('six.example', host6(2, 443), host6(1)),
      answer('old.example', { address: '10.0.0.2' }),
      answer('new.example', { address: '10.0.0.2' }),
      hello('front.example'),
    );
    expect(names.find(ipOctets('2001:db8::2'))).toEqual({ name: 'six.example', origin: 'tls' });
    expect(names.nameOf(ipOctets('10.0.0.2'))).toBe('new.example');
  });

  it('ignores the answers of a blocking resolver', () => {
    const nobody = ['0.0.0.0', '127.0.0.1', '::', '::1'];
    const names = hear(answer('ads.example', ...nobody.map((address) => ({ address }))));
    expect(nobody.filter((address) => names.nameOf(ipOctets(address)))).toEqual([]);
  });

  it('spells out escape codes', () => {
    expect(hear(hello('\x1b[2j.example')).nameOf(ipOctets('10.0.0.2'))).toBe('\\x1b[2j.example');
  });

  it('forgets the names heard longest ago', () => {
    const address = (n: number): Buffer => wire.bytes(wire.u32(0xac100000 + n));
    const batch = (from: number): Buffer =>
      answer(`n${from}.example`, ...Array.from({ length: 64 }, (_, i) => ({ address: address(from + i) })));
    const names = hear(...Array.from({ length: MOST_NAMES / 64 + 1 }, (_, i) => batch(64 * i)));
    expect([63, 64, MOST_NAMES].map((n) => names.nameOf(address(n)))).toEqual([
      undefined,
      'n64.example',
      `n${MOST_NAMES}.example`,
    ]);
  });
});

describe('reverse look-ups', () => {
  async function namesWithMockResolver(): Promise<{ names: Names; questions: string[] }> {
    const questions: string[] = [];
    const server = createSocket('udp4').on('message', (query, { port }) => {
      const labels = [];
      for (let at = 12; query[at] > 0; at += 1 + query[at])
        labels.push(query.toString('latin1', at + 1, at + 1 + query[at]));
      const name = labels.join('.');
      questions.push(name);
      const isKnown = name === '1.2.0.192.in-addr.arpa';
      const { ptr } = wire.DnsType;
      const rest = isKnown
        ? { answers: [{ type: ptr, target: 'gateway.example' }] }
        : { code: wire.DnsCode.noSuchName };
      server.send(wire.dnsResponse({ id: query.readUInt16BE(), name, type: ptr, ...rest }), port, '127.0.0.1');
    });
    await once(server.bind(0, '127.0.0.1'), 'listening');
    onTestFinished(() => void server.close());
    return { names: new Names(dnsResolver([`127.0.0.1:${server.address().port}`])), questions };
  }

  it('are made only when switched on, and once for an address', async () => {
    const { names, questions } = await namesWithMockResolver();
    names.nameOf(ipOctets('192.0.2.3'));
    names.reverseLookups = true;
    const ask = (): unknown =>
      [macOctets(host(1).mac), ipOctets('192.0.2.2'), ipOctets('192.0.2.1')].map((a) => names.find(a));
    await expect.poll(ask).toEqual([undefined, undefined, { name: 'gateway.example', origin: 'lookup' }]);
    expect(questions.sort()).toEqual(['1.2.0.192.in-addr.arpa', '2.2.0.192.in-addr.arpa']);
  });

  it('go a few at a time, and stop when switched off', async () => {
    const pending: (() => void)[] = [];
    const names = new Names(() => new Promise((resolve) => pending.push(() => resolve(['late.example']))));
    names.reverseLookups = true;
    for (let n = 1; n < 1000; n++) names.nameOf(ipOctets(host(n).ip));
    expect(pending).toHaveLength(4);
    names.reverseLookups = false;
    pending.forEach((finish) => finish());
    await expect.poll(() => names.nameOf(ipOctets(host(4).ip))).toBe('late.example');
    expect(pending).toHaveLength(4);
  });
});

describe('MAC vendors', () => {
  it.each([
    ['00:00:0c:12:34:56', /^Cisco/],
    ['70:b3:d5:00:10:01', /^SOREDI/],
  ])('names %s by the smallest block that holds it', (mac, vendor) =>
    expect(macVendor(macOctets(mac))).toMatch(vendor),
  );

  it.each(['02:00:0c:12:34:56', '01:00:5e:00:00:fb', 'ff:ff:ff:ff:ff:ff'])('has none for %s', (mac) => {
    expect(macVendor(macOctets(mac))).toBeUndefined();
  });
});
