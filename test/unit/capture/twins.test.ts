import { crc32, gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { readCapture } from '../../../core/capture/read-capture.ts';
import { Session } from '../../../core/probe/session.ts';
import { fileParts, fileWith } from '../../support/capture-files.ts';
import { host, host6, pcapBytes, udpFrame } from '../../support/frames.ts';
import { testProbe } from '../../support/probe.ts';

const frames = Array.from({ length: 60 }, (_, i) => {
  const end = i % 2 ? host : host6;
  return udpFrame({ from: end(1 + (i % 5)), to: end(9, 123) }, Buffer.alloc(20 * i));
});
const START = 1_700_000_000;
const YEAR = 31_536_000;
const { pcapHeader, pcapRecord } = fileParts(false);
const { section, link, enhanced, simple } = fileParts(true);

const pcapOf = (record: (frame: Buffer, i: number) => Buffer) => Buffer.concat([pcapHeader(), ...frames.map(record)]);

/** The same packet under a Linux cooked header. */
const cooked = (frame: Buffer) =>
  Buffer.concat([Buffer.of(0, 0, 0, 1, 0, 6), frame.subarray(6, 14), frame.subarray(12)]);

async function countsOf(bytes: Buffer, columns: string[]) {
  const probe = testProbe();
  await readCapture(fileWith(bytes), probe.sink);
  return { protocols: probe.protocols(), columns: columns.map(probe.walk) };
}

const PACKETS = ['etherStatsPkts', 'nlHostOutPkts', 'nlMatrixSDPkts'];
const ALL = [...PACKETS, 'etherStatsOctets', 'etherStatsPkts512to1023Octets', 'hostOutOctets', 'nlMatrixSDOctets'];

it.each([
  ['gzip', gzipSync(pcapBytes(frames))],
  ['a short snap length', pcapOf((frame) => pcapRecord(START, 0, frame.subarray(0, 64), frame.length))],
  ['original lengths of zero', pcapOf((frame) => pcapRecord(START, 0, frame, 0))],
  ['trailers past the original length', pcapOf((f) => pcapRecord(START, 0, Buffer.concat([f, f]), f.length))],
  ['times of zero', pcapOf((frame) => pcapRecord(0, 0, frame))],
  ['times that go backwards', pcapOf((frame, i) => pcapRecord(START - 100 * i, 0, frame))],
  ['a year between frames', pcapOf((frame, i) => pcapRecord(START + YEAR * i, 0, frame))],
  ['a section for each frame', Buffer.concat(frames.flatMap((frame) => [section(), link(1), simple(frame)]))],
  [
    'the FCS in every frame',
    Buffer.concat([
      pcapHeader(undefined, 0x2400_0001),
      ...frames.map((frame) => pcapRecord(START, 0, Buffer.concat([frame, fileParts(true).u32(crc32(frame))]))),
    ]),
  ],
])('counts a file with %s like its clean twin', async (_, bytes) => {
  const clean = await countsOf(pcapBytes(frames), ALL);
  expect(clean.columns[0].get('1')).toBe(frames.length);
  expect(await countsOf(bytes, ALL)).toEqual(clean);
});

it('counts the packets of a pcapng that mixes Ethernet and cooked captures like its clean twin', async () => {
  const blocks = frames.map((frame, i) => (i % 3 ? enhanced(0, 1n, frame) : enhanced(1, 1n, cooked(frame))));
  const mixed = await countsOf(Buffer.concat([section(), link(1), link(113), ...blocks]), PACKETS);
  expect(mixed.columns).toEqual((await countsOf(pcapBytes(frames), PACKETS)).columns);
});

it('counts frames of another link type in the totals, with one warning that names it', async () => {
  const session = new Session('test', 'file', 'ring.pcap', fileWith(pcapBytes(frames, { linkType: 6 })));
  session.read();
  await session.finished;
  session.close();
  expect(session.frames).toBe(frames.length);
  expect(session.warnings).toEqual([expect.stringContaining('Token Ring (link type 6)')]);
});
