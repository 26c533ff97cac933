import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { CaptureParser } from '../../core/capture/capture-parser.ts';
import type { Packet } from '../../core/capture/packet.ts';
import { readCapture } from '../../core/capture/read-capture.ts';
import { UserError } from '../../core/base/errors.ts';
import { fileWith, variedPcapng } from '../support/capture-files.ts';
import { host, pcapBytes, udpFrame } from '../support/frames.ts';
import { erfRecord, netmonFile, snoopHeader, snoopRecord } from '../support/other-formats.ts';
import { FUZZ_SCALE } from '../support/tools.ts';

const frame = udpFrame({ from: host(1), to: host(2) }, Buffer.alloc(5));
const pcap = pcapBytes([frame, frame, frame, frame]);

/** Lengths and counts go wrong at their edges, so whole words are replaced as well as single octets. */
const mutated = (seed: Buffer) =>
  fc
    .tuple(
      fc.array(fc.tuple(fc.nat(seed.length - 4), fc.oneof(fc.nat(255), fc.integer()), fc.boolean()), { maxLength: 5 }),
      fc.option(fc.nat(seed.length), { freq: 2 }),
    )
    .map(([edits, cut]) => {
      const bytes = Buffer.from(seed);
      for (const [at, value, isWord] of edits) {
        if (isWord) bytes.writeInt32LE(value, at & ~3);
        else bytes[at] = value;
      }
      return bytes.subarray(0, cut ?? undefined);
    });

function checkPacket(packet: Packet): void {
  const isSound =
    packet.start + packet.capturedLength <= packet.bytes.length &&
    packet.capturedLength >= 0 &&
    packet.capturedLength <= packet.originalLength &&
    Number.isInteger(packet.seconds) &&
    packet.seconds >= 0 &&
    packet.nanoseconds >= 0 &&
    packet.nanoseconds < 1e9;
  if (!isSound) throw new Error(`unsound packet: ${JSON.stringify({ ...packet, bytes: undefined })}`);
}

/** What a parser makes of the bytes: its counts and complaint, or that they are no capture. */
function outcome(bytes: Buffer, chunkLength: number): string {
  let drops = 0;
  const parser = new CaptureParser('it', checkPacket, { onDrops: (frames) => (drops += frames) });
  try {
    for (let at = 0; at < bytes.length; at += chunkLength) parser.push(bytes.subarray(at, at + chunkLength));
    parser.end();
    return `${parser.frames} ${drops} ${parser.problem}`;
  } catch (error) {
    if (error instanceof UserError) return 'foreign';
    throw error;
  }
}

it.each([
  ['pcap', pcap],
  ['pcapng', variedPcapng(frame)],
  ['snoop', Buffer.concat([snoopHeader(), ...[1, 2, 3].map((i) => snoopRecord(frame, i, i, i, i))])],
  ['ERF', Buffer.concat([2, 27, 1, 22, 16].map((type, i) => erfRecord(frame, { type, extensions: i % 3 })))],
])('a mutated %s gives sound packets, and the same outcome in any chunks', (_, seed) => {
  const property = fc.property(mutated(seed), fc.integer({ min: 1, max: 99 }), (bytes, chunkLength) => {
    expect(outcome(bytes, chunkLength)).toBe(outcome(bytes, Infinity));
  });
  fc.assert(property, { seed: 8, numRuns: 3000 * FUZZ_SCALE });
});

it.each([
  ['gzip', gzipSync(pcap)],
  ['Network Monitor', netmonFile([1, 6, 0xffff].map((medium) => ({ frame, seconds: 1e9, medium })))],
])('a mutated %s file is read or refused, and never hangs', async (_, seed) => {
  const property = fc.asyncProperty(mutated(seed), async (bytes) => {
    await readCapture(fileWith(bytes), checkPacket).catch((error) => expect(error).toBeInstanceOf(UserError));
  });
  await fc.assert(property, { seed: 8, numRuns: 100 * FUZZ_SCALE });
});
