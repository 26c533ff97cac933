import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { LinkError, LinkType } from '../../../core/capture/packet.ts';
import { fileParts, parseBytes, snapshot, type Snapshot, variedPcapng } from '../../support/capture-files.ts';
import { host, pcapBytes, udpFrame } from '../../support/frames.ts';

const frame = udpFrame({ from: host(1), to: host(2), vlan: 7 }, Buffer.alloc(61, 1));
const pcapng = variedPcapng(frame);
const pcap = pcapBytes([frame, frame.subarray(0, 20), Buffer.alloc(9000, 2), frame]);

describe.each([true, false])('with little-endian %s', (littleEndian) => {
  const { pcapHeader, pcapRecord, section, link, option, enhanced, u32 } = fileParts(littleEndian);
  const parse = (...parts: Buffer[]) => parseBytes(Buffer.concat(parts));

  it('reads pcap times in microseconds and in nanoseconds', () => {
    const record = pcapRecord(0xffff_fffe, 999_999, frame, 1500);
    const expected = { bytes: frame, originalLength: 1500, seconds: 0xffff_fffe };
    expect(parse(pcapHeader(), record).records).toMatchObject([{ ...expected, nanoseconds: 999_999_000 }]);
    expect(parse(pcapHeader(0xa1b23c4d), record).records).toMatchObject([{ ...expected, nanoseconds: 999_999 }]);
  });

  it("reads the longer records of Kuznetzov's tcpdump", () => {
    const head = pcapRecord(1, 0, frame).subarray(0, 16);
    expect(parse(pcapHeader(0xa1b2cd34), head, Buffer.alloc(8), frame).records).toMatchObject([{ bytes: frame }]);
  });

  it("takes the FCS length from pcap's link type field", () => {
    const { records } = parse(pcapHeader(undefined, 0x2400_0001), pcapRecord(1, 0, frame));
    expect(records).toMatchObject([{ linkType: LinkType.ethernet, fcsLength: 4 }]);
  });

  it('repairs a captured length above the original length, whichever is wrong', () => {
    const { records } = parse(
      pcapHeader(),
      pcapRecord(1, 0, frame),
      pcapRecord(1, 0, frame, 0),
      pcapRecord(1, 0, frame, frame.length - 4),
      pcapRecord(1, 0, Buffer.concat([frame, Buffer.alloc(12)]), frame.length),
    );
    expect(records).toEqual(Array(4).fill(records[0]));
  });

  it('splits 64-bit times exactly at every resolution', () => {
    const resolutions = fc.constantFrom(0, 3, 6, 9, 0x80, 0x8a, 0x94);
    const property = fc.property(resolutions, fc.nat(2 ** 31), fc.nat(2 ** 30), (resolution, seconds, part) => {
      const perSecond = resolution & 0x80 ? 2n ** BigInt(resolution & 0x7f) : 10n ** BigInt(resolution);
      const fraction = BigInt(part) % perSecond;
      const ticks = BigInt(seconds) * perSecond + fraction;
      const { records } = parse(section(), link(1, option(9, Buffer.of(resolution))), enhanced(0, ticks, frame));
      expect(records).toMatchObject([{ seconds, nanoseconds: Number((fraction * 1_000_000_000n) / perSecond) }]);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it.each([
    ['a record past the limit', u32(2 ** 20 + 1), /claims 1048577 octets, and the limit is 1048576/],
    ['a tail of zeros', u32(0), /all zeros/],
  ])('stops a pcap at %s, without waiting for more', (_, word, reason) => {
    const { records, parser } = parse(pcapHeader(), pcapRecord(1, 0, frame), word, word, word, word);
    expect(records).toHaveLength(1);
    expect(parser.problem).toContain(`damaged at offset ${24 + 16 + frame.length}`);
    expect(parser.problem).toMatch(reason);
  });

  it.each([
    [/the limit is 16777216/, [u32(6), u32(2 ** 24 + 4), u32(0)]],
    [/which no block can have/, [u32(6), u32(33), u32(0)]],
    [/two ends/, [enhanced(0, 0n, frame).subarray(0, -4), u32(8)]],
    [/interface 1, which/, [enhanced(1, 0n, frame)]],
    [/too short/, [u32(6), u32(12), u32(12)]],
  ])('stops a pcapng at a block that is %s', (reason, damage) => {
    const start = Buffer.concat([section(), link(1), enhanced(0, 0n, frame)]);
    const { records, parser } = parse(start, ...damage, enhanced(0, 0n, frame));
    expect(records).toHaveLength(1);
    expect(parser.problem).toContain(`damaged at offset ${start.length}`);
    expect(parser.problem).toMatch(reason);
  });
});

it('reads sections, mixed links, every packet block, time offsets, FCS lengths, errors and drops', () => {
  const { records, drops, parser } = parseBytes(pcapng);
  expect(records).toMatchObject([
    { interfaceId: 0, linkType: 1, seconds: 1.7e9, nanoseconds: 123_456_789, fcsLength: 4, errors: LinkError.crc },
    { interfaceId: 1, linkType: 113, seconds: 101, nanoseconds: 5e8, fcsLength: 0, errors: 0 },
    { interfaceId: 0, seconds: 0, fcsLength: 2, errors: 0 },
    { interfaceId: 2, linkType: 101, bytes: frame },
    { interfaceId: 2, seconds: 7, nanoseconds: 1000, bytes: frame },
  ]);
  expect(drops).toBe(7);
  expect(parser.interfaces.map(({ name }) => name)).toEqual(['eth0', undefined, undefined]);
  expect(parser.problem).toBeUndefined();
});

describe.each([
  ['pcap', pcap],
  ['pcapng', pcapng],
])('%s', (_, bytes) => {
  const whole = parseBytes(bytes);

  it('gives the same records and offsets however the stream is chunked', () => {
    const sizes = fc.array(fc.integer({ min: 1, max: 300 }), { minLength: 1 });
    const property = fc.property(sizes, (chunks) => {
      const { records, places, parser } = parseBytes(bytes, chunks);
      expect(JSON.stringify([records, places, parser.problem])).toBe(
        JSON.stringify([whole.records, whole.places, null]),
      );
    });
    fc.assert(property, { seed: 2, numRuns: 60 });
  });

  it('keeps the records before a cut, and names where the cut record starts', () => {
    whole.places.forEach(({ offset, length }, i) => {
      for (const kept of [1, 15, length - 1]) {
        const { records, parser } = parseBytes(bytes.subarray(0, offset + kept));
        expect(records).toHaveLength(i);
        expect(parser.problem).toBe(`is cut off in a record at offset ${offset}`);
      }
    });
  });

  it('reads back from any record by its offset', () => {
    whole.places.forEach(({ offset }, i) => {
      const again: Snapshot[] = [];
      whole.parser.rewound(offset, (packet) => again.push(snapshot(packet))).push(bytes.subarray(offset));
      expect(again).toEqual(whole.records.slice(i));
    });
  });
});
