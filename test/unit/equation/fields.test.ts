import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import type { Condition } from '../../../core/analysis/connections/condition.ts';
import type { Packet } from '../../../core/capture/packet.ts';
import { planChannel } from '../../../core/equation/channel.ts';
import { connectionCondition } from '../../../core/equation/connections.ts';
import { parseEquation } from '../../../core/equation/equation.ts';
import { compileEquation, packetFilter } from '../../../core/equation/filter.ts';
import { vocabulary } from '../../../core/equation/vocabulary.ts';
import { clientHello, tlsRecord } from '../../../core/sample/wire/tls.ts';
import { accepted, anyEquation, anyFrame, directory, rowMatcher } from '../../support/equations.ts';
import {
  arpFrame,
  at,
  bytes,
  DEFAULT_START,
  dnsQuery,
  dnsResponse,
  ethernet,
  host,
  host6,
  icmpFrame,
  ipFrame,
  packets,
  tcpFrame,
  u16,
  udpFrame,
  zeros,
} from '../../support/frames.ts';
import { FUZZ_SCALE } from '../../support/tools.ts';

function picked(text: string, traffic: readonly Packet[], surveys = true): number[] {
  const filter = compileEquation(text, directory);
  if (surveys) for (const packet of traffic) filter.survey?.(packet);
  const picks = packetFilter(filter, directory);
  return traffic.flatMap((packet, position) => (picks(packet) ? [position] : []));
}

const question = { id: 7, name: 'www.Example.org' };
const query = udpFrame({ from: host(1), to: host(4, 53) }, dnsQuery(question));
const inner = tcpFrame({ from: host(8), to: host(9, 22) }, 'inside');
const secure = { from: host(1, 40001), to: host(3, 443) };
const FRAMES = {
  early: udpFrame({ from: host(1), to: host(2, 9) }, [0x80, 0, 0xff, 0x22]),
  query,
  answer: udpFrame(
    { from: host(4, 53), to: host(1) },
    dnsResponse({ ...question, answers: [{ address: '10.0.0.2' }, { address: '17.0.0.1' }] }),
  ),
  get: tcpFrame(
    { from: host(1), to: host(5, 80) },
    Buffer.from('GET /a.PNG?x=1 HTTP/1.1\r\nHost: shop.example\r\nUser-Agent: "Café"\r\n\r\n'),
  ),
  syn: tcpFrame({ ...secure, flags: 2, sequence: 99 }),
  hello: tcpFrame({ ...secure, sequence: 100 }, tlsRecord(22, clientHello('video.example.net', 'h2', zeros))),
  tunnel: udpFrame({ from: host(6), to: host(7, 4789) }, bytes([8, 0, 0, 0, 0, 0, 1, 0], inner)),
  error: icmpFrame({ from: host(4), to: host(1), type: 3, code: 3 }, bytes(zeros(4), query.subarray(14, 42))),
  pppoe: ethernet(
    { from: host(8).mac, to: host(9).mac, type: 0x8864 },
    bytes([0x11, 0, 0, 5], u16(inner.length - 12), u16(0x21), inner.subarray(14)),
  ),
};
const TRAFFIC = packets(Object.values(FRAMES).flatMap((frame, i) => at(i === 0 ? 0 : 2 + i / 4, frame)));
const matching = (text: string, surveys = true): string =>
  picked(text, TRAFFIC, surveys)
    .map((position) => Object.keys(FRAMES)[position])
    .join(' ');

describe('tests of fields', () => {
  it.each([
    ['dns.qry.name contains "Example"', 'query answer'],
    ['dns.qry.name contains "example"', ''],
    ['lower(dns.qry.name) == www.example.org', 'query answer'],
    ['upper(http.host)[0:4] == "SHOP"', 'get'],
    ['http.request.uri matches "\\\\.(png|jpg)"', 'get'],
    ['http.request.uri ~ r"(?-i)\\.png"', ''],
    ['http.user_agent == "\\"Caf\\xc3\\251\\"" and http.user_agent contains "\\u00e9"', 'get'],
    ['http.request.method in {"POST", GET}', 'get'],
    ['http.request', 'get'],
    ['len(http.host) == 12', 'get'],
    ['dns.a == 17.0.0.0/8', 'answer'],
    ['dns.a != 17.0.0.1', ''],
    ['dns.a !== 17.0.0.1', 'answer'],
    ['dns.a in {17.0.0.0 .. 17.0.0.9}', 'answer'],
    ['count(dns.a) == 2 and dns.qry.type == A', 'answer'],
    ['dns.time == 0.25 and dns.response_to == 2', 'answer'],
    ['dns.response_in == 3', 'query'],
    ['http.request and not http.response_in', 'get'],
    ['tcp.completeness == 9', 'syn hello'],
    ['https contains "video" or https matches "inside"', 'hello'],
    ['tls.handshake.extension.type == "server_name" and tls.handshake.version == "TLS 1.2"', 'hello'],
    ['http.request.uri.query.parameter == "x=1"', 'get'],
    ['tcp.flags.str contains "S" and tcp.flags.ecn == 0', 'syn'],
    ['min(tcp.port, 80) == 22 and max(tcp.srcport, tcp.dstport) > 22', 'tunnel pppoe'],
    ['abs(udp.dstport - 11) == 2', 'early'],
    ['_ws.malformed', ''],
    ['data[0] == 0x80', 'early'],
    ['udp.payload[0:1] == 80', 'early'],
    ['udp.payload[-2:] == ff:22 and udp.payload[0,2-3] == 80:ff:22', 'early'],
    ['udp[8:3] == 80:00:ff', 'early'],
    ['udp.payload[0] & 0x80', 'early'],
    ['eth.src[4:2] == 00:04', 'answer error'],
    ['frame contains "inside"', 'tunnel pppoe'],
    ['tcp contains 47:45:54', 'get'],
    ['tcp.flags & 0x02', 'syn'],
    ['(tcp.flags & 0x12) == 2', 'syn'],
    ['tcp.seq == 1 and tcp.stream == 1', 'hello'],
    ['ssl.handshake.extensions_server_name contains "video"', 'hello'],
    ['frame.number in {1, 3..4}', 'early answer get'],
    ['frame.time_delta > 1', 'query'],
    ['frame.time_relative >= 3.75', 'error pppoe'],
    [`frame.time < "${new Date(1000 * (DEFAULT_START + 1)).toISOString()}"`, 'early'],
    ['ip.len - ip.hdr_len == udp.length and udp.length < 20', 'early'],
    ['ip.host matches "\\\\.5$"', 'get'],
    ['ip.addr == 10.0.0.9', 'tunnel pppoe'],
    ['ip.src#2 == 10.0.0.8', 'tunnel'],
    ['udp.port == 53', 'query answer error'],
    ['port 53', 'query answer'],
    ['host 10.0.0.9 or port 22', ''],
    ['pppoes and port 22', 'pppoe'],
    ['pppoes 6', ''],
    ['host www.example.org', 'early'],
    ['dst host shop.example or video.example.net', 'get syn hello'],
    ['site == "Video.example.net"', 'syn hello'],
    ['domain contains "example" and tcp.len == 0', 'syn'],
    ['tunnel == vxlan and serverPort == 22', 'tunnel'],
    ['server == 10.0.0.4/30 and not site', 'query answer'],
  ])('%s matches: %s', (text, names) => expect(matching(text)).toBe(names));

  it("look inside Geneve only after its number, since its name alone is the directory's", () => {
    const traffic = packets([
      udpFrame({ from: host(6), to: host(7, 6081) }, bytes([0, 0, 0x65, 0x58, 0, 0, 7, 0], inner)),
    ]);
    const equations = ['geneve 7 and port 22', 'geneve 8', 'geneve and host 10.0.0.6', 'geneve and port 22'];
    expect(equations.map((text) => picked(text, traffic).length)).toEqual([1, 0, 1, 0]);
  });

  it('that only later frames tell are refused in a live capture', () => {
    expect(() => planChannel(parseEquation('not dns.response_in', directory), directory)).toThrow('only later ones');
  });

  it('give IPv6 a version of IP, also in a tunnel', () => {
    const frame = udpFrame({ from: host6(1), to: host6(2, 9) }, 'text');
    const traffic = packets([query, frame, ipFrame({ from: host(1), to: host(2) }, 41, frame.subarray(14))]);
    expect([picked('ip.version == 6', traffic), picked('ip.version == 4', traffic)]).toEqual([
      [1, 2],
      [0, 2],
    ]);
  });

  it('tell a repeated query from a repeated response', () => {
    const traffic = packets([query, query, FRAMES.answer, FRAMES.answer]);
    expect([picked('dns.retransmit_request', traffic), picked('dns.retransmit_response', traffic)]).toEqual([[1], [3]]);
  });

  it('tell damage from the snap length', () => {
    const cut = query.subarray(0, 58);
    const traffic = packets([
      { time: 0, bytes: cut, originalLength: query.length },
      { time: 0, bytes: cut },
    ]);
    expect(picked('_ws.malformed', traffic)).toEqual([1]);
  });

  it('find an IP address that two MAC addresses claim', () => {
    const senders = [host(1), host(1), { ...host(1), mac: host(3).mac }, host(3)];
    const traffic = packets(senders.map((from) => arpFrame({ from, to: host(2) })));
    expect(picked('arp.duplicate-address-frame == 2', traffic)).toEqual([2]);
  });

  it('follow transfers to the ports that were announced', () => {
    const traffic = packets([
      udpFrame({ from: host(1, 5000), to: host(2, 69) }, '\0\x01a\0octet\0'),
      udpFrame({ from: host(2, 6000), to: host(1, 5000) }, '\0\x03\0\x01text'),
      tcpFrame({ from: host(1), to: host(2, 21) }, 'PORT 10,0,0,1,20,0\r\n'),
      tcpFrame({ from: host(2, 7000), to: host(1, 5120) }, 'text'),
    ]);
    expect([picked('tftp.block == 1', traffic), picked('ftp-data contains "text"', traffic)]).toEqual([[1], [3]]);
  });

  it('search a body in the segments after its header', () => {
    const ends = { from: host(5, 80), to: host(1) };
    const head = 'HTTP/1.1 200 OK\r\nContent-Length: 6\r\n\r\n';
    const traffic = packets([
      tcpFrame({ ...ends, sequence: 0 }, head),
      tcpFrame({ ...ends, sequence: head.length }, 'needle'),
    ]);
    expect(picked('http.file_data contains "needle"', traffic)).toEqual([1]);
  });

  it("don't take OpenVPN on port 443 for QUIC", () => {
    const traffic = packets(
      [0x38, 0x48].map((first) => udpFrame({ from: host(1), to: host(2, 443) }, bytes([first], zeros(40)))),
    );
    expect([picked('openvpn.opcode', traffic), picked('quic.header_form', traffic)]).toEqual([[0, 1], []]);
  });

  it('go by the frames so far where a capture is read once', () => {
    expect([matching('host video.example.net', false), matching('host www.example.org', false)]).toEqual(['hello', '']);
  });

  it('warn that a bare flag says nothing of its value', () => {
    expect(matching('tcp.flags.syn')).toBe('get syn hello tunnel pppoe');
    expect(parseEquation('tcp.flags.syn', directory).warnings).toMatchObject([{ replacement: 'tcp.flags.syn == 1' }]);
    expect(parseEquation('http.request', directory).warnings).toEqual([]);
  });

  it('can each be written as the editor offers it', () => {
    const fields = vocabulary(directory).filter(({ type }) => type === 'field');
    expect(fields.length).toBeGreaterThan(900);
    for (const { label } of fields) parseEquation(label, directory);
  });
});

describe('rows for what they cannot say', () => {
  const frames = packets(fc.sample(anyFrame, { seed: 3, numRuns: 150 }));
  // Rows look for ports only right behind IPv6's own header.
  const traffic = picked('not ip6[6] == 44', frames).map((position) => frames[position]);
  const beyond = fc.constantFrom(
    'tcp.len > 0',
    'udp.payload contains 47',
    'dns.id',
    'frame contains ff:ff',
    'count(udp.stream) == 0',
  );

  it('let through all that the equation picks', () => {
    let narrow = 0;
    const property = fc.property(
      anyEquation,
      fc.constantFrom('and', 'or', 'and not'),
      beyond,
      (outer, connective, test) => {
        const text = `(${outer}) ${connective} ${test}`;
        const passing = accepted(rowMatcher(planChannel(parseEquation(text, directory), directory).channel), traffic);
        expect(passing, text).toEqual(expect.arrayContaining(picked(text, traffic)));
        narrow += Number(passing.length < traffic.length);
      },
    );
    fc.assert(property, { seed: 16, numRuns: 60 * FUZZ_SCALE });
    expect(narrow).toBeGreaterThan(15);
  });
});

describe('an equation for connections', () => {
  const words = (condition: Condition): string => {
    if (condition.kind === 'not') return `not ${words(condition.of)}`;
    if ('of' in condition) return `${condition.kind}(${condition.of.map(words).join(', ')})`;
    return Object.values(condition).slice(1).join(' ');
  };

  it.each([
    ['country == de and not site', 'all(country == DE, not site)'],
    ['site matches "^a" or program contains "Fire"', 'any(site ^a, program Fire)'],
    ['asn != 1', 'all(asn, not asn == 1)'],
    ['src net 10', 'all(all(), client 10.0.0.0 8)'],
    ['tcp.dstport in {80..90}', 'all(transport == tcp, all(serverPort >= 80, serverPort <= 90))'],
    ['host a.example', 'all(all(), site == a.example)'],
    ['quic', 'any(application == quic, protocol == quic)'],
    ['vlan 10', 'vlan == 10'],
  ])('reads %s', (text, expected) => expect(words(connectionCondition(text))).toBe(expected));

  it('refuses what only packets have', () => {
    expect(() => connectionCondition('tcp and ip.ttl < 5')).toThrow(/^column 9: .*not of connections/);
    expect(() => connectionCondition('http.host == a')).toThrow('Write "site"');
  });
});
