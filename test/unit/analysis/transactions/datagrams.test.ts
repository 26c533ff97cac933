import { describe, expect, it } from 'vitest';
import { IpProtocol } from '../../../../core/decode/frame.ts';
import { clientOctets, serverOctets } from '../../../../core/rmon/apm/addresses.ts';
import {
  dhcpMessage,
  DhcpType,
  ntpRequest,
  ntpResponse,
  snmpMessage,
  SnmpPdu,
} from '../../../../core/sample/wire/services.ts';
import { callFrames, dnsExchange, inOrder } from '../../../support/exchanges.ts';
import {
  at,
  BROADCAST_MAC,
  type Bytes,
  bytes,
  DnsCode,
  dnsQuery,
  dnsResponse,
  echoFrame,
  host,
  host6,
  icmpFrame,
  ipPacket,
  sized,
  u16,
  udp,
  udpFrame,
  zeros,
} from '../../../support/frames.ts';
import { brief, briefs, milliseconds, track } from '../../../support/transactions.ts';

function ends(port: number, end = host, clientPort = 40000) {
  const [client, server] = [end(1, clientPort), end(2, port)];
  return {
    ask: (time: number, payload: Bytes) => at(time, udpFrame({ from: client, to: server }, payload)),
    answer: (time: number, payload: Bytes) => at(time, udpFrame({ from: server, to: client }, payload)),
  };
}

const VERSIONS = [
  ['IPv4', host],
  ['IPv6', host6],
] as const;

describe.each(VERSIONS)('DNS over %s', (version, end) => {
  const { ask, answer } = ends(53, end);
  const query = (id: number) => dnsQuery({ id, name: 'example.com' });
  const reply = (id: number, code?: number) => dnsResponse({ id, name: 'example.com', code });

  it('matches by ID and port, in any order, and once', () => {
    const otherPort = ends(53, end, 40001).answer(0.015, reply(1));
    const frames = inOrder(
      ask(0, query(1)),
      ask(0.01, query(2)),
      otherPort,
      answer(0.02, reply(2)),
      answer(0.05, reply(1)),
      answer(0.06, reply(1)),
    );
    expect(briefs(frames)).toEqual(['dns 10 ms OK', 'dns 50 ms OK']);
  });

  it('counts from the first try, and gives each repeat its own ten seconds', () => {
    const [one, ...more] = track(inOrder(ask(0, query(1)), ask(8, query(1)), answer(16, reply(1))));
    expect([brief(one), one.retransmissions, more]).toEqual(['dns 16000 ms OK', 1, []]);
    expect(briefs(inOrder(ask(0, query(1)), answer(12, reply(1))))).toEqual(['dns 10000 ms Timed out']);
  });

  it('fails on an error, but not on a name that does not exist', () => {
    const codes = [DnsCode.noSuchName, DnsCode.serverFailure, DnsCode.refused];
    const frames = codes.flatMap((code, id) => inOrder(ask(id, query(id)), answer(id + 0.01, reply(id, code))));
    expect(briefs(frames)).toEqual(['dns 10 ms OK', 'dns 10 ms Error reply', 'dns 10 ms Error reply']);
  });

  it('fails when ICMP says that the port is closed', () => {
    const route = { from: end(1), to: end(2, 53) };
    const quoted = bytes(zeros(4), ipPacket(route, IpProtocol.udp, udp(route, query(1))));
    const kind = version === 'IPv4' ? { type: 3, code: 3 } : { type: 1, code: 4 };
    const frames = inOrder(ask(0, query(1)), at(0.004, icmpFrame({ from: end(2), to: end(1), ...kind }, quoted)));
    expect(briefs(frames)).toEqual(['dns 4 ms Unreachable']);
  });
});

describe.each(VERSIONS)('ping over %s', (version, end) => {
  const name = version === 'IPv4' ? 'icmp' : 'icmp6';
  const ping = (time: number, sequence: number) => at(time, echoFrame({ from: end(1), to: end(2), sequence }));
  const pong = (time: number, sequence: number) =>
    at(time, echoFrame({ from: end(2), to: end(1), sequence, reply: true }));

  it('matches by sequence number', () => {
    expect(briefs(inOrder(ping(0, 1), ping(1, 2), pong(1.03, 2)))).toEqual([
      `${name} 30 ms OK`,
      `${name} 10000 ms Timed out`,
    ]);
  });

  it("tells the network's part of a later DNS query to that host", () => {
    const lookUp = (start: number) => dnsExchange({ start, seconds: 0.1, client: end(1), server: end(2) });
    const all = track(inOrder(lookUp(0), ping(1, 1), pong(1.03, 1), lookUp(2)));
    expect(all.map(({ serverTime }) => milliseconds(serverTime))).toEqual([undefined, 0, 70]);
  });
});

describe('SNMP', () => {
  const { ask, answer } = ends(161);
  const message = (pdu: number, id: number, errorStatus = 0) =>
    snmpMessage({ pdu, id, errorStatus, varbinds: [{ oid: '1.3.6.1' }] });

  it('has a verb per PDU, and fails on an error status', () => {
    const frames = inOrder(
      ask(0, message(SnmpPdu.getBulk, 70_000)),
      ask(0.01, message(SnmpPdu.set, 2)),
      answer(0.02, message(SnmpPdu.response, 2, 17)),
      answer(0.03, message(SnmpPdu.response, 70_000)),
    );
    expect(briefs(frames)).toEqual(['snmp set 10 ms Error reply', 'snmp get-bulk 30 ms OK']);
  });

  it('matches encrypted version 3 by message ID', () => {
    const element = (tag: number, ...parts: Bytes[]) => bytes([tag], sized(1, ...parts));
    const header = (id: number, flags: number) => element(0x30, [2, 1, id], [2, 2, 5, 220], [4, 1, flags], [2, 1, 3]);
    const v3 = (id: number, flags: number) =>
      element(0x30, [2, 1, 3], header(id, flags), element(4, zeros(20)), element(4, zeros(40)));
    expect(briefs(inOrder(ask(0, v3(9, 7)), answer(0.01, v3(8, 3)), answer(0.02, v3(9, 3))))).toEqual([
      'snmp 20 ms OK',
    ]);
  });

  it('expects no answer to a trap', () => expect(briefs(ends(162).ask(0, message(0xa7, 1)))).toEqual([]));
});

describe('NTP', () => {
  const { ask, answer } = ends(123, host, 123);

  it('matches by the time that the server echoes, and fails on a kiss of death', () => {
    const kiss = ntpResponse(2e9, 2e9).fill(0, 1, 2);
    const frames = inOrder(
      ask(0, ntpRequest(1e9)),
      answer(0.01, ntpResponse(5, 5)),
      answer(0.02, ntpResponse(1e9, 1e9)),
      ask(1, ntpRequest(2e9)),
      answer(1.03, kiss),
    );
    expect(briefs(frames)).toEqual(['ntp 20 ms OK', 'ntp 30 ms Error reply']);
  });
});

describe('DHCP', () => {
  const lease = { ip: '10.0.0.77', server: '10.0.0.2' };
  const everybody = (port: number) => ({ mac: BROADCAST_MAC, ip: '255.255.255.255', port });
  const message = (type: number) =>
    dhcpMessage({ type, id: 5, mac: host(1).mac, lease: type === DhcpType.discover ? undefined : lease });
  const ask = (time: number, type: number) =>
    at(time, udpFrame({ from: { ...host(1, 68), ip: '0.0.0.0' }, to: everybody(67) }, message(type)));
  const answer = (time: number, type: number) =>
    at(time, udpFrame({ from: host(2, 67), to: everybody(68) }, message(type)));

  it('has two transactions a lease, between the server and the address that it gives', () => {
    const all = track(
      inOrder(
        ask(0, DhcpType.discover),
        answer(0.2, DhcpType.offer),
        ask(0.3, DhcpType.request),
        answer(0.35, DhcpType.ack),
      ),
    );
    expect(all.map((one) => `${brief(one)} ${serverOctets(one)} ${clientOctets(one)}`)).toEqual([
      'dhcp 200 ms OK 10,0,0,2 10,0,0,77',
      'dhcp 50 ms OK 10,0,0,2 10,0,0,77',
    ]);
  });

  it('fails on a NAK and on silence', () => {
    const frames = inOrder(ask(0, DhcpType.request), answer(0.01, DhcpType.nak), ask(1, DhcpType.discover));
    expect(briefs(frames)).toEqual(['dhcp 10 ms Error reply', 'dhcp 10000 ms Timed out']);
  });

  it('follows DHCPv6 from the multicast group to the server that answers', () => {
    const group = { mac: '33:33:00:01:00:02', ip: 'ff02::1:2', port: 547 };
    const solicit = (time: number, id: number) => at(time, udpFrame({ from: host6(1, 546), to: group }, [1, 0, 0, id]));
    const advertise = (time: number, id: number, status: number) =>
      ends(547, host6, 546).answer(time, bytes([2, 0, 0, id], u16(13), sized(2, u16(status))));
    const all = track(inOrder(solicit(0, 1), advertise(0.02, 1, 0), solicit(1, 2), advertise(1.03, 2, 2)));
    expect(all.map((one) => [brief(one).replace(/^\S+ /, ''), serverOctets(one).at(0)])).toEqual([
      ['20 ms OK', 0x20],
      ['30 ms Error reply', 0x20],
    ]);
  });
});

it('expects no answer to a question that goes to a group', () => {
  const query = dnsQuery({ id: 0, name: 'printer.local' });
  const group = (port: number) => ({ mac: '01:00:5e:00:00:fb', ip: '224.0.0.251', port });
  const frames = [53, 5353].map((port) => udpFrame({ from: host(1), to: group(port) }, query));
  expect(briefs(at(0, frames, echoFrame({ from: host(1), to: group(0) })))).toEqual([]);
});

describe('RTP', () => {
  const degradation = (arrival: (packet: number) => number | undefined, firstSequence?: number) => {
    const [stream, ...more] = track(callFrames(501, arrival, firstSequence));
    expect(more).toEqual([]);
    return Math.round(stream.degradation);
  };

  it('is one transaction a stream, whose server is the sender', () => {
    const [stream] = track(callFrames(501));
    expect([brief(stream), serverOctets(stream), stream.degradation]).toEqual(['rtp 10000 ms OK', [10, 0, 0, 2], 0]);
  });

  it('is degraded by the share of packets that are lost, also where the numbers wrap', () => {
    expect(degradation((n) => (n % 100 === 50 ? undefined : n * 0.02), 65_400)).toBe(Math.round(5e6 / 501));
  });

  it("is degraded by delay beyond a receiver's buffer, and not by less", () => {
    expect(degradation((n) => (n >= 100 && n < 128 ? 2.56 : n * 0.02))).toBe(50_000);
    expect(degradation((n) => n * 0.02 + (n === 100 ? 0.03 : 0))).toBe(0);
  });

  it('takes two stray datagrams for no stream', () => expect(track(callFrames(2))).toEqual([]));
});
