import fc from 'fast-check';
import type { Packet } from '../../core/capture/packet.ts';
import { Classifier } from '../../core/decode/classifier.ts';
import { Directory } from '../../core/decode/directory/directory.ts';
import { CATALOG } from '../../core/protocols/index.ts';
import type { Matcher } from '../../core/equation/matcher.ts';
import { ChannelMatcher } from '../../core/equation/rows/channel-matcher.ts';
import type { ChannelRows } from '../../core/equation/rows/filter-row.ts';
import { arpFrame, bytes, echoFrame, ethernet, host, host6, ipFrame, tcpFrame, udp, udpFrame } from './frames.ts';

export const directory = new Directory(CATALOG);

/** The positions of the packets that a matcher accepts. */
export function accepted(matches: Matcher, packets: readonly Packet[]): number[] {
  const classifier = new Classifier(directory);
  return packets.flatMap((packet, position) =>
    matches(classifier.frame, classifier.classify(packet)) ? [position] : [],
  );
}

export function rowMatcher(channel: ChannelRows): Matcher {
  const matcher = new ChannelMatcher([channel], directory);
  return (frame, flow) => matcher.match(frame, flow.stack) === 1;
}

const hostNumber = fc.integer({ min: 1, max: 3 });
const port = fc.constantFrom(22, 53, 54, 80, 443, 1023, 1024, 40000);
const vlanId = fc.constantFrom(1, 10, 20);

const tag = fc.record({ id: vlanId, priority: fc.constantFrom(0, 5), type: fc.constantFrom(0x8100, 0x88a8, 0x9100) });

/** Frames from few hosts and ports, so that equations over the same few often match. */
export const anyFrame: fc.Arbitrary<Buffer> = fc
  .record({
    kind: fc.constantFrom(
      'tcp',
      'tcp',
      'udp',
      'udp',
      'sctp',
      'echo',
      'arp',
      'gre',
      'lldp',
      'llc',
      'other',
      'fragment6',
    ),
    ends: fc.tuple(fc.constantFrom(host, host, host6), hostNumber, hostNumber, port, port),
    vlan: fc.oneof(fc.constant([]), fc.array(tag, { maxLength: 2 })),
    optionWords: fc.oneof(fc.constant(0), fc.integer({ min: 0, max: 10 })),
    fragment: fc.constantFrom(
      undefined,
      undefined,
      undefined,
      { offset: 0, more: true },
      { offset: 1480, more: false },
    ),
    flags: fc.constantFrom(2, 18, 16, 4, 24),
    ttl: fc.constantFrom(1, 63, 64, 255),
    dscp: fc.constantFrom(0, 46),
    length: fc.constantFrom(0, 1, 30, 58, 59, 200, 1600),
    filler: fc.constantFrom(0, 0x47, 0xff),
  })
  .map(({ kind, ends: [end, a, b, portA, portB], optionWords, length, filler, ...rest }) => {
    const route = { ...rest, from: end(a, portA), to: end(b, portB), ipOptions: Buffer.alloc(4 * optionWords, 1) };
    const payload = Buffer.alloc(length, filler);
    const link = { from: route.from.mac, to: '01:80:c2:00:00:0e', vlan: route.vlan };
    if (kind === 'tcp') return tcpFrame(route, payload);
    if (kind === 'udp') return udpFrame(route, payload);
    if (kind === 'echo') return echoFrame(route, payload);
    if (kind === 'arp') return arpFrame({ from: host(a), to: host(b), vlan: route.vlan, reply: filler === 0 });
    if (kind === 'llc') return ethernet(link, bytes([0x42, 0x42, 3], payload.subarray(0, 200)));
    if (kind === 'lldp' || kind === 'other')
      return ethernet({ ...link, type: kind === 'lldp' ? 0x88cc : 0x88b5 }, payload);
    if (kind !== 'fragment6') return ipFrame(route, kind === 'sctp' ? 132 : 47, udp(route, payload));
    const route6 = { ...route, from: host6(a, portA), to: host6(b, portB) };
    return ipFrame(route6, 44, bytes([17, 0, 0, route.fragment?.offset ? 8 : 1, 0, 0, 0, 1], udp(route6, payload)));
  });

const spelled = (...parts: (string | fc.Arbitrary<string | number>)[]): fc.Arbitrary<string> =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part))).map((all) => all.join(''));

const direction = fc.constantFrom('', 'src ', 'dst ', 'src and dst ');
const comparison = fc.constantFrom(' == ', ' != ', ' < ', ' <= ', ' > ', ' >= ');
const equality = fc.constantFrom(' == ', ' != ');

const primitive = fc.oneof(
  fc.constantFrom('ip', 'ip6', 'arp', 'tcp', 'udp', 'icmp', 'icmp6', 'vlan', 'broadcast', 'multicast', 'ip multicast'),
  fc.constantFrom('dns', 'http', 'ssh', 'lldp', 'stp', 'gre', 'ether2.ip.udp', 'ether proto 0x88b5', 'ip proto 47'),
  spelled(direction, fc.constantFrom('host 10.0.0.', 'host 2001:db8::', 'ether host 2:0:0:0:0:'), hostNumber).map(
    (text) => text.replace(/^(.+) ether/, 'ether $1'),
  ),
  spelled(direction, fc.constantFrom('net 10.0.0.0/31', 'net 10', 'net 2001:db8::2/127')),
  spelled(fc.constantFrom('', 'tcp ', 'udp '), direction, 'port ', port),
  spelled(fc.constantFrom('tcp ', 'udp '), direction, 'portrange ', port, '-', port),
  spelled('vlan ', vlanId),
  spelled(fc.constantFrom('vlan.id', 'vlan.priority'), equality, fc.constantFrom(1, 5)),
  spelled(fc.constantFrom('ip.addr', 'ip.src'), equality, '10.0.0.', hostNumber),
  spelled(fc.constantFrom('tcp.port', 'udp.dstport'), comparison, port),
  spelled(
    fc.constantFrom('ip.ttl', 'ip[8]', 'ipv6.hlim', 'ip.dsfield.dscp', 'ip.hdr_len'),
    comparison,
    fc.constantFrom(20, 46, 60),
  ),
  spelled(
    fc.constantFrom('tcp[13] & 18', 'tcp[13] >> 1', 'ip[6:2] & 0x1fff', 'udp[8]', 'dns[0]'),
    comparison,
    fc.constantFrom(0, 2, 0x47),
  ),
  spelled(fc.constantFrom('tcp.flags.syn', 'ip.flags.mf', 'frame.oversize'), equality, fc.constantFrom(0, 1)),
  spelled('frame.len', comparison, fc.constantFrom(60, 100, 101)),
);

export const anyEquation: fc.Arbitrary<string> = fc.letrec<{ equation: string }>((tie) => ({
  equation: fc.oneof(
    { maxDepth: 3, depthSize: 'medium' },
    primitive,
    spelled('not ', tie('equation')),
    spelled('(', tie('equation'), ' and ', tie('equation'), ')'),
    spelled('(', tie('equation'), ' or ', tie('equation'), ')'),
  ),
})).equation;
