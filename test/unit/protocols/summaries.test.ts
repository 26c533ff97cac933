import { describe, expect, it } from 'vitest';
import { MAX_FIELDS } from '../../../core/decode/fields/cursor.ts';
import { dissect, MAX_LAYERS, MAX_SUMMARY_LENGTH } from '../../../core/protocols/pass/dissect.ts';
import { type Dissection, eachField } from '../../../core/decode/fields/field.ts';
import { clientHello, tlsRecord } from '../../../core/sample/wire/tls.ts';
import { bytes, dnsQuery, host, packets, tcpFrame, u16, udpFrame, zeros } from '../../support/frames.ts';
import { specimens } from '../../support/specimens.ts';

const toPort = (port: number) => ({ from: host(1), to: host(2, port) });
const dissectFrame = (frame: Uint8Array, originalLength = frame.length): Dissection =>
  dissect(packets([{ time: 0, bytes: frame, originalLength }])[0]);

describe('summaries', () => {
  const lines = specimens()
    .map(dissect)
    .map(({ protocol, summary, tone }) => `${protocol} | ${summary} | ${tone}`);

  it.each([
    'ARP | Who has 10.0.0.2? Tell 10.0.0.1 | link',
    'LLDP | core-switch, port Gi1/0/7 | link',
    'ICMP | Echo request id=7 seq=9 | control',
    'ICMP | Destination unreachable (fragmentation needed) for UDP to 10.0.0.2 | problem',
    'ICMPv6 | Neighbor advertisement for 2001:db8::2 | control',
    'DNS | Query 0x0007 A www.example.org | naming',
    'DNS | Response 0x0007 A www.example.org → A 192.0.2.1, MX 10 mail.example.org, TXT v=spf1, SOA example.org | naming',
    'DHCP | Request 0x004d laptop | naming',
    'NTP | Version 4, server, stratum 2 | udp',
    'SNMP | v2c response 1.3.6.1.2.1.16.1.1.1.5.1 = 4000000000 | udp',
    'HTTP | GET /a HTTP/1.1 (www.example.org) | web',
    'HTTP | HTTP/1.1 404 Not Found | problem',
    'TLS | Client Hello (www.example.org) | encrypted',
    'TLS | Alert (handshake failure) | problem',
    'QUIC | Version negotiation | encrypted',
    'SMTP | EHLO laptop | tcp',
    'NBNS | Query PRINTER<20> | naming',
    'SYSLOG | LOCAL7.ERR: link down | problem',
    'TFTP | Read request boot.img blksize=1428 | udp',
    'STP | Root 02:00:00:00:00:01, cost 4, topology change | link',
    'Kerberos | AS-REQ (10) printer krbtgt | tcp',
    'SMB2 | Create request plan.txt | tcp',
    'SMB2 | Create response Access denied | problem',
    'PostgreSQL | Error bad | problem',
  ])('include %s', (line) => expect(lines).toContain(line));

  it('find no fault in sound frames', () => {
    expect(lines.filter((line) => /\[(Malformed|Cut|Continues)/.test(line))).toEqual([]);
  });
});

describe('incomplete and hostile frames', () => {
  const query = udpFrame(toPort(53), dnsQuery({ id: 1, name: 'www.example.org' }));

  it('tell the snap length from damage', () => {
    expect(dissectFrame(query.subarray(0, 58), query.length)).toMatchObject({
      summary: 'Query 0x0001 [Cut short by the snap length]',
      tone: 'naming',
    });
    expect(dissectFrame(query.subarray(0, 58))).toMatchObject({
      summary: 'Query 0x0001 [Malformed DNS: it ends before its contents do]',
      tone: 'problem',
    });
  });

  it('show the server name of a hello that continues in the next segment', () => {
    const hello = tlsRecord(22, clientHello('big.example.org', 'h2', zeros));
    expect(dissectFrame(tcpFrame(toPort(443), hello.subarray(0, -20))).summary).toBe('Client Hello (big.example.org)');
  });

  it('end a DNS name that points to itself', () => {
    const looping = bytes(query.subarray(42, 54), u16(0xc00c), zeros(4));
    expect(dissectFrame(udpFrame(toPort(53), looping)).summary).toContain('points to itself');
  });

  it('spell out escape codes and keep summaries short', () => {
    const { summary } = dissectFrame(tcpFrame(toPort(80), `GET /\x1b[2J${'a'.repeat(400)} HTTP/1.1\r\n\r\n`));
    expect(summary).toMatch(/^GET \/\\x1b\[2Ja+…$/);
    expect(summary).toHaveLength(MAX_SUMMARY_LENGTH);
  });

  it.each([
    ['lines', tcpFrame(toPort(25), '\n'.repeat(60_000))],
    ['headers', tcpFrame(toPort(80), `GET / HTTP/1.1\r\n${'a:b\n'.repeat(15_000)}`)],
    ['records', tcpFrame(toPort(443), Buffer.alloc(60_000, Buffer.from([23, 3, 3, 0, 0])))],
    ['questions', udpFrame(toPort(53), bytes(u16(1), zeros(2), u16(12_000), zeros(60_006)))],
  ])('stop at a limit of fields with thousands of %s', (_, frame) => {
    const { layers, tone } = dissectFrame(frame);
    expect([...eachField(layers)]).toHaveLength(MAX_FIELDS + 1);
    expect(layers.at(-1)?.label).toBe('Too many fields to show');
    expect(tone).not.toBe('problem');
  });

  it('stop at a limit of layers', () => {
    const tags = Array.from({ length: 100 }, () => 5);
    expect(dissectFrame(udpFrame({ ...toPort(9), vlan: tags })).layers).toHaveLength(MAX_LAYERS + 1);
  });
});
