import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { LinkType } from '../../../core/capture/packet.ts';
import { ABSENT } from '../../../core/decode/frame.ts';
import { parseEquation } from '../../../core/equation/equation.ts';
import { type Matcher, matcherOf } from '../../../core/equation/matcher.ts';
import { NotExpressibleError } from '../../../core/equation/error.ts';
import { statusOf } from '../../../core/equation/frame-access.ts';
import { ChannelMatcher } from '../../../core/equation/rows/channel-matcher.ts';
import { compileRows } from '../../../core/equation/rows/compile.ts';
import { describeRows } from '../../../core/equation/rows/describe.ts';
import { BLANK_ROW, type ChannelRows, type FilterRow } from '../../../core/equation/rows/filter-row.ts';
import { accepted, anyEquation, anyFrame, directory, rowMatcher } from '../../support/equations.ts';
import { host, packets, udpFrame } from '../../support/frames.ts';
import { FUZZ_SCALE } from '../../support/tools.ts';

const rowsOf = (text: string, onEthernet = true): ChannelRows =>
  compileRows(parseEquation(text, directory), directory, onEthernet);

function ofOuterHeaders(text: string): Matcher {
  const { formula, acceptFailed } = parseEquation(text, directory);
  return matcherOf(formula, !acceptFailed);
}

const indexOf = (path: string): number => directory.all().find((protocol) => protocol.path === path)?.localIndex ?? NaN;

/** RFC 2819's and RFC 4502's rules, octet by octet and with no shortcuts. */
function byTheBook({ acceptFailed, rows }: ChannelRows): Matcher {
  const passesBits = (differences: number[], masks: number[], notMasks: number[]): boolean =>
    differences.every((bits, i) => (bits & masks[i] & ~notMasks[i]) === 0) &&
    (masks.every((mask, i) => (mask & notMasks[i]) === 0) ||
      differences.some((bits, i) => bits & masks[i] & notMasks[i]));
  return (frame, { stack }) => {
    const has = (index: number): boolean => index === 0 || stack.protocols.some((each) => each.localIndex === index);
    const passes = (row: FilterRow): boolean => {
      if (!has(row.dataProtocol) || !has(row.protocol)) return false;
      const start = directory.withLocalIndex(row.dataProtocol)?.dataOffset(frame) ?? frame.packet.start;
      if (row.data.length > 0 && (start === ABSENT || start + row.offset + row.data.length > frame.end)) return false;
      const differences = row.data.map((octet, i) => octet ^ frame.packet.bytes[start + row.offset + i]);
      return (
        passesBits(
          differences,
          row.data.map((_, i) => row.mask[i] ?? 0xff),
          row.data.map((_, i) => row.notMask[i] ?? 0),
        ) && passesBits([statusOf(frame) ^ row.status], [row.statusMask], [row.statusNotMask])
      );
    };
    return rows.some(passes) !== acceptFailed;
  };
}

const whole = fc.sample(anyFrame, { seed: 2819, numRuns: 400 });
const WHOLE = packets(whole);
/** The same, and runts that end anywhere in their headers. */
const TRAFFIC = packets([...whole, ...whole.slice(0, 180).map((frame, i) => frame.subarray(0, i % 90))]);

describe('an equation and its rows', () => {
  it('accept the same frames', () => {
    const seen = { compiled: 0, selective: 0, inverted: 0 };
    const property = fc.property(anyEquation, (text) => {
      let channel: ChannelRows;
      try {
        channel = rowsOf(text);
      } catch (error) {
        if (error instanceof NotExpressibleError) return;
        throw error;
      }
      const expected = accepted(ofOuterHeaders(text), TRAFFIC);
      expect(accepted(rowMatcher(channel), TRAFFIC)).toEqual(expected);
      if (channel.rows.length < 30) expect(accepted(byTheBook(channel), TRAFFIC)).toEqual(expected);
      seen.compiled++;
      seen.selective += Number(expected.length > 0 && expected.length < TRAFFIC.length);
      seen.inverted += Number(channel.acceptFailed);
    });
    fc.assert(property, { seed: 4502, numRuns: 300 * FUZZ_SCALE });
    expect(seen.compiled).toBeGreaterThan(180);
    expect(seen.selective).toBeGreaterThan(150);
    expect(seen.inverted).toBeGreaterThan(25);
  });

  it('follow VLAN tags and IP options by counting from the transport header', () => {
    const port = { data: [1, 187], mask: [255, 255], offset: 2, dataProtocol: indexOf('any.ip.tcp') };
    expect(rowsOf('ip and tcp dst port 443').rows).toEqual([{ ...BLANK_ROW, ...port }]);
  });

  it('use the not-mask for an inequality and acceptFailed for an exclusion', () => {
    expect(rowsOf('ip.ttl != 64').rows).toMatchObject([{ offset: 8, data: [64], notMask: [255] }]);
    expect(rowsOf('not arp')).toEqual({ acceptFailed: true, rows: [{ ...BLANK_ROW, protocol: indexOf('any.arp') }] });
    expect(rowsOf('')).toEqual({ acceptFailed: false, rows: [BLANK_ROW] });
  });

  it.each([
    'host 10.0.0.1 and not port 22',
    'broadcast and not arp',
    'tcp and not port 22 and not port 443',
    'ip.hdr_len == 20 and not host 10.0.0.1 and port 80',
    '(not vlan or vlan 0 or vlan 1) and host 10.0.0.1 and host 10.0.0.2 and tcp port 443 and tcp port 40000',
    'vlan 10 and host 10.0.0.1 and host 10.0.0.2 and tcp port 443',
    '(not vlan or vlan 0 or vlan 1) and host 10.0.0.1',
    'ether host 02:00:00:00:00:01 and port 53',
    'tcp and frame.len > 1400',
    'dns and host 10.0.0.1',
    'less 100',
  ])('can express %s', (text) => {
    expect(accepted(rowMatcher(rowsOf(text)), TRAFFIC)).toEqual(accepted(ofOuterHeaders(text), TRAFFIC));
  });

  it('compare the length on the wire, whatever the snap length', () => {
    const bytes = udpFrame({ from: host(1), to: host(2, 53) }, Buffer.alloc(60));
    const sliced = packets([1000, 1001].map((originalLength) => ({ time: 0, bytes, originalLength })));
    expect(accepted(rowMatcher(rowsOf('udp port 53 and frame.len > 1000')), sliced)).toEqual([1]);
  });

  it('leave out link tests on a link without them', () => {
    const raw = packets([udpFrame({ from: host(1), to: host(2) }).subarray(14)], { linkType: LinkType.raw });
    expect(accepted(rowMatcher(rowsOf('multicast', false)), raw)).toEqual([]);
    expect(accepted(rowMatcher(rowsOf('udp and not multicast', false)), raw)).toEqual([0]);
  });

  it.each([
    ['udp and not dns', /leave out "dns" by name/],
    ['tcp and less 100', /greatest one only on its own/],
    ['ip[2:2] - ip[0] > 100', /can't calculate/],
    ['not tcp[20] = 1', /too short/],
    ['host 10.0.0.1 and dns[2] = 1', /application's octets/],
    ['ip[0] = 0x45 and ip[3000] = 1', /more than 2048 apart/],
    ['net 10 and portrange 1-65534', /too many alternatives for 1,024 filter rows/],
  ])('are refused for %s', (text, reason) => {
    expect(() => rowsOf(text)).toThrow(reason);
  });

  it('are allowed up to 1,024', () => {
    const ids = (count: number): string => `ip.id in {${Array.from({ length: count }, (_, i) => i).join(' ')}}`;
    expect(rowsOf(ids(1024)).rows).toHaveLength(1024);
    expect(() => rowsOf(ids(1025))).toThrow(/1,024/);
  });
});

describe("a manager's rows", () => {
  const octets = (...values: number[]): fc.Arbitrary<number[]> =>
    fc.array(fc.constantFrom(...values), { maxLength: 5 });
  const protocol = (...paths: string[]): fc.Arbitrary<number> => fc.constantFrom(0, 0, ...paths.map(indexOf));
  const anyRow: fc.Arbitrary<FilterRow> = fc.record({
    dataProtocol: protocol(
      'any.ip',
      'any.ip6',
      'any.arp',
      'any.ip.tcp',
      'any.ip6.udp',
      'any.ip.udp.dns',
      'ether2.802-1Q',
    ),
    protocol: fc.oneof(fc.constant(0), protocol('any.ip.udp', 'ether2.ip', 'any.ip.icmp')),
    offset: fc.constantFrom(0, 1, 2, 6, 9, 12, 13, 16, 40),
    data: octets(0, 1, 2, 8, 10, 17, 0x45),
    mask: octets(0, 1, 0x0f, 0xf0, 0xff),
    notMask: octets(0, 0, 0x0f, 0xff),
    status: fc.constantFrom(0, 1, 8),
    statusMask: fc.constantFrom(0, 0, 0, 1, 7, 9),
    statusNotMask: fc.constantFrom(0, 1, 6, 8),
  });
  const anyChannel = fc.record({ acceptFailed: fc.boolean(), rows: fc.array(anyRow, { maxLength: 4 }) });

  it('match by the rules of RFC 2819, many channels at once', () => {
    const property = fc.property(fc.array(anyChannel, { minLength: 1, maxLength: 6 }), (channels) => {
      const matcher = new ChannelMatcher(channels, directory);
      channels.forEach((channel, bit) => {
        const shared: Matcher = (frame, flow) => ((matcher.match(frame, flow.stack) >> bit) & 1) === 1;
        expect(accepted(shared, TRAFFIC)).toEqual(accepted(byTheBook(channel), TRAFFIC));
      });
    });
    fc.assert(property, { seed: 1757, numRuns: 50 * FUZZ_SCALE });
  });

  it('match by every octet of a long pattern, among many that differ in one', () => {
    const frames = Array.from({ length: 40 }, (_, i) =>
      udpFrame({ from: host(1, 40_000), to: host(2, 9) }, `${'a'.repeat(i)}b`.padEnd(40, 'a')),
    );
    const rows = frames.flatMap((frame, i) =>
      i % 3 === 0 ? { ...BLANK_ROW, offset: 42, data: [...frame.subarray(42)] } : [],
    );
    const channel = { acceptFailed: false, rows };
    const expected = accepted(byTheBook(channel), packets(frames));
    expect(expected).toHaveLength(14);
    expect(accepted(rowMatcher(channel), packets(frames))).toEqual(expected);
  });

  it('are shown as an equation that accepts the same frames', () => {
    const property = fc.property(fc.array(anyRow, { maxLength: 4 }), (rows) => {
      const channel = { acceptFailed: false, rows };
      const text = describeRows(channel, directory);
      expect(accepted(ofOuterHeaders(text), WHOLE), text).toEqual(accepted(byTheBook(channel), WHOLE));
    });
    fc.assert(property, { seed: 1271, numRuns: 150 * FUZZ_SCALE });
  });

  it.each([
    'ip.src == 192.0.2.0/24 and ip.ttl != 64',
    'eth.src == 02:00:00:00:00:01',
    'eth.type == 0x0806',
    'ip.tcp and tcp.dstport == 443',
    'not (arp or lldp)',
    'frame.len >= 1001',
    'ip6[44:2] & 0x0ff0 == 0x0120',
    'frame.corrupt == 1',
  ])('are shown by field names: %s', (text) => {
    expect(describeRows(rowsOf(text), directory)).toBe(text);
  });
});
