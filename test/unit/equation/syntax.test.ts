import { describe, expect, it } from 'vitest';
import { parseEquation } from '../../../core/equation/equation.ts';
import { compileEquation } from '../../../core/equation/filter.ts';
import { EquationError } from '../../../core/equation/error.ts';
import { MAX_EQUATION_LENGTH, MAX_NESTING } from '../../../core/equation/limits.ts';
import { accepted, directory } from '../../support/equations.ts';
import { arpFrame, echoFrame, host, host6, packets, tcpFrame, udpFrame } from '../../support/frames.ts';

const FRAMES = {
  syn: tcpFrame({ from: host(1), to: host(2, 443), flags: 2 }),
  tagged: tcpFrame({ from: host(3), to: host(2, 443), vlan: { id: 10, priority: 5 }, dscp: 46 }, Buffer.alloc(1000)),
  qinq: udpFrame({ from: host(1), to: host(4, 53), vlan: [10, 20], ipOptions: [1, 1, 1, 1] }, 'query'),
  v6: udpFrame({ from: host6(1), to: host6(4, 53) }, 'query'),
  ping: echoFrame({ from: host(300), to: host(1) }),
  arp: arpFrame({ from: host(1), to: host(2) }),
};

const matching = (text: string): string =>
  accepted(compileEquation(text, directory), packets(Object.values(FRAMES)))
    .map((position) => Object.keys(FRAMES)[position])
    .join(' ');

function mistakeIn(text: string): EquationError {
  try {
    parseEquation(text, directory);
  } catch (error) {
    if (error instanceof EquationError) return error;
    throw error;
  }
  throw new Error(`${text} was accepted`);
}

describe('equations', () => {
  it.each([
    ['  ', 'syn tagged qinq v6 ping arp'],
    ['tcp port 443', 'syn tagged'],
    ['udp dst port 53', 'qinq v6'],
    ['vlan', 'tagged qinq'],
    ['vlan 20', ''],
    ['vlan 10 and vlan 20', 'qinq'],
    ['vlan 20 or vlan 10', 'tagged qinq'],
    ['vlan.id == 20', 'qinq'],
    ['vlan.priority >= 5', 'tagged'],
    ['dns', 'qinq v6'],
    ['ip6.udp.dns', 'v6'],
    ['ether2.802-1Q', 'tagged qinq'],
    ['dns[0] == 0x71', 'qinq v6'],
    ['HTTPS && !VLAN', 'syn'],
    ['ip.addr == 10.0.0.1', 'syn qinq ping'],
    ['ip.addr != 10.0.0.1', 'tagged'],
    ['ip.src == 10.0.1.7/24', 'ping'],
    ['ipv6.dst eq 2001:db8::/32', 'v6'],
    ['ipv6', 'v6'],
    ['eth.src == 02-00-00-00-00-03', 'tagged'],
    ['tcp.flags.syn == 1', 'syn'],
    ['tcp.flags.syn == false', 'tagged'],
    ['frame.len > 1000', 'tagged'],
    ['ip.hdr_len > 20', 'qinq'],
    ['ip.dsfield.dscp == 46', 'tagged'],
    ['udp.port in {1, 50..60}', 'qinq v6'],
    ['ip.dst not in {10.0.0.2 10.0.0.4}', 'ping'],
    ['icmp.type', 'ping'],
    ['tcp[13] & 2', 'syn'],
    ['vlan xor tcp', 'syn qinq'],
    ['tcp[13] & 2 ^^ tcp', 'tagged'],
    ['eth.src.oui == 0x020000 and icmp', 'ping'],
    ['eth.dst.oui == 0xffffff', 'arp'],
    ['eth.addr.oui == 0xffffff', 'arp'],
  ])('%s matches: %s', (text, names) => {
    expect(matching(text)).toBe(names);
  });

  it('point out an "and" that Wireshark would bind first', () => {
    expect(matching('arp or tcp and vlan')).toBe('tagged');
    expect(parseEquation('arp or tcp and vlan', directory).warnings).toMatchObject([{ from: 11, to: 14 }]);
    expect(parseEquation('arp or (tcp and vlan)', directory).warnings).toEqual([]);
  });
});

describe('mistakes', () => {
  it.each([
    ['tcp and prot 80', 9, 'tcp and port 80'],
    ['tcp prot 80', 5, 'tcp port 80'],
    ['hots 10.0.0.1', 1, 'host 10.0.0.1'],
    ['tcp adn udp', 5, 'tcp and udp'],
    ['ip.adr == 10.0.0.1', 1, 'ip.addr == 10.0.0.1'],
    ['10.0.0.1', 1, 'host 10.0.0.1'],
    ['tcp or 10.0.0.0/8', 8, 'tcp or net 10.0.0.0/8'],
    ['host 10.0.0.1 port 80', 15, 'host 10.0.0.1 and port 80'],
    ['tcp & udp', 5, 'tcp && udp'],
    ['tcp host 10.0.0.1', 1, 'tcp and host 10.0.0.1'],
    ['net 10.1.2.3/8', 5, 'net 10.0.0.0/8'],
    ['port == 80', 6, 'port 80'],
    ['port htpp', 6, 'port http'],
    ['ip.src == ::1', 1, 'ipv6.src == ::1'],
    ['tpc.port == 80', 1, 'tcp.port == 80'],
    ['http.useragent', 1, 'http.user_agent'],
    ['http.host == “a”', 14, 'http.host == "a"'],
    ['frame contains GET', 16, 'frame contains "GET"'],
    ['www.example.org', 1, 'host www.example.org'],
    ['tcp[13] & tcp-sny != 0', 11, 'tcp[13] & tcp-syn != 0'],
    ['(tcp))', 6, '(tcp)'],
  ])('%s is mended at column %i', (text, column, mended) => {
    const { from, to, replacement, message } = mistakeIn(text);
    expect(message).toMatch(new RegExp(`^column ${column}: `));
    expect(text.slice(0, from) + replacement + text.slice(to)).toBe(mended);
  });

  it.each([
    ['tcp and', 'column 8: a condition is missing'],
    ['(tcp or udp', 'column 1: this "(" is never closed. Add ")".'],
    ['port 70000', 'column 6: "70000" is not a port. Write a number from 0 to 65535.'],
    ['port 1-10', 'Write "portrange 1-10"'],
    ['ip.addr == example.org', '"host example.org" for those that the capture gives that name'],
    ['host 10.0.0.256', 'column 6: "10.0.0.256" is not an IP address'],
    ['host 02:00:00:00:00:01', 'Write "ether host 02:00:00:00:00:01"'],
    ['vlan 5000', 'from 0 to 4095'],
    ['tcp[13]', 'column 8: a comparison is missing'],
    ['tcp[1+1:3] = 1', 'column 9: a test reads 1, 2 or 4 octets'],
    ['len > 1 / 0', 'divides by zero'],
    ['ip.ttl > 300', 'from 0 to 255'],
    ['tcp.port contains "x"', '"contains" needs text or octets'],
    ['http.request.nothing', 'Write "http" for all its packets'],
    ['udp.seq == 1', 'Write "udp" for all its packets'],
    ['tls.handshake.ja4', 'Write "tls" for all its packets'],
    ['dns.mb', 'Write "dns" for all its packets'],
    ['ip.src[0] == 192', 'Write "0xc0"'],
    ['abs(http.host) > 1', 'abs needs a number'],
    ['arp xor '.repeat(5) + 'arp', 'at most 4'],
    ['_ws.expert', 'tcp.analysis.flags'],
    ['http.host matches "(?<!www)x"', 'no look-around'],
    ['http.host == "a', 'this text is never closed'],
    ['frame.time > "noon"', 'is not a time'],
    ['frame[0:0] == 1:2:3', 'not a range of octets'],
    ['tcp.analysis.flags == 1', 'has no value'],
    ['tcp.port == ip.src', 'another type'],
    ['vci 5', 'is for ATM'],
  ])('%s is explained', (text, message) => {
    expect(mistakeIn(text).message).toContain(message);
  });

  it('include too much text or nesting', () => {
    const nested = (depth: number): string => `${'('.repeat(depth)}tcp${')'.repeat(depth)}`;
    expect(matching(nested(MAX_NESTING))).toBe('syn tagged');
    expect(mistakeIn(nested(MAX_NESTING + 1)).message).toContain('column 33: this is nested more than 32 deep');
    expect(matching('arp'.padEnd(MAX_EQUATION_LENGTH))).toBe('arp');
    expect(mistakeIn('arp'.padEnd(MAX_EQUATION_LENGTH + 1)).message).toContain('at most 4096 characters');
  });
});
