import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CaptureParser } from '../../core/capture/capture-parser.ts';
import type { Packet } from '../../core/capture/packet.ts';
import { readCapture } from '../../core/capture/read-capture.ts';
import { scratchFolder } from './tools.ts';

/** A lasting copy of a packet, for comparing. */
export const snapshot = (packet: Packet) => ({
  bytes: Buffer.from(packet.bytes.subarray(packet.start, packet.start + packet.capturedLength)),
  originalLength: packet.originalLength,
  seconds: packet.seconds,
  nanoseconds: packet.nanoseconds,
  linkType: packet.linkType,
  fcsLength: packet.fcsLength,
  errors: packet.errors,
  interfaceId: packet.interfaceId,
});

export type Snapshot = ReturnType<typeof snapshot>;

/** Parses a capture that arrives in chunks of these sizes, over and over, through one reused buffer. */
export function parseBytes(bytes: Buffer, sizes: readonly number[] = [bytes.length]) {
  const records: Snapshot[] = [];
  const places: { offset: number; length: number }[] = [];
  let drops = 0;
  const parser = new CaptureParser(
    'the file',
    (packet) => {
      records.push(snapshot(packet));
      places.push({ offset: parser.recordOffset, length: parser.recordLength });
    },
    { onDrops: (frames) => (drops += frames) },
  );
  const reused = Buffer.alloc(Math.max(...sizes));
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const length = bytes.copy(reused, 0, at, at + sizes[turn % sizes.length]);
    parser.push(reused.subarray(0, length));
    at += length;
  }
  parser.end();
  return { records, places, drops, parser };
}

export async function readAll(path: string | string[]) {
  const records: Snapshot[] = [];
  const warnings: string[] = [];
  await readCapture(path, (packet) => records.push(snapshot(packet)), { onWarning: (text) => warnings.push(text) });
  return { records, warnings };
}

export function fileWith(bytes: Uint8Array | string, name = 'capture'): string {
  const path = join(scratchFolder(), name);
  writeFileSync(path, bytes);
  return path;
}

const pad = (bytes: Uint8Array): Buffer => Buffer.concat([bytes], (bytes.length + 3) & ~3);

/** Builds the parts of capture files in one byte order, apart from Remora's writers. */
export function fileParts(littleEndian: boolean) {
  const number = (size: number) => (value: number | bigint) => {
    const bytes = Buffer.alloc(8);
    bytes.writeBigUInt64BE(BigInt.asUintN(64, BigInt(value)));
    return littleEndian ? bytes.subarray(8 - size).reverse() : bytes.subarray(8 - size);
  };
  const [u16, u32, u64] = [2, 4, 8].map(number);
  const block = (type: number, ...parts: Uint8Array[]) => {
    const body = pad(Buffer.concat(parts));
    return Buffer.concat([u32(type), u32(body.length + 12), body, u32(body.length + 12)]);
  };
  const timedFrame = (ticks: bigint, frame: Uint8Array) =>
    Buffer.concat([u32(ticks >> 32n), u32(ticks), u32(frame.length), u32(frame.length), pad(frame)]);
  return {
    u32,
    u64,
    block,
    option: (code: number, value: Uint8Array) => Buffer.concat([u16(code), u16(value.length), pad(value)]),
    section: () => block(0x0a0d0d0a, u32(0x1a2b3c4d), u16(1), u16(0), u64(-1)),
    link: (linkType: number, ...options: Buffer[]) => block(1, u16(linkType), u16(0), u32(0), ...options),
    enhanced: (link: number, ticks: bigint, frame: Uint8Array, ...options: Buffer[]) =>
      block(6, u32(link), timedFrame(ticks, frame), ...options),
    obsolete: (link: number, drops: number, ticks: bigint, frame: Uint8Array) =>
      block(2, u16(link), u16(drops), timedFrame(ticks, frame)),
    simple: (frame: Uint8Array) => block(3, u32(frame.length), frame),
    statistics: (link: number, ...options: Buffer[]) => block(5, u32(link), u64(0), ...options),
    pcapHeader: (magic = 0xa1b2c3d4, linkField = 1) =>
      Buffer.concat([u32(magic), u16(2), u16(4), u64(0), u32(65535), u32(linkField)]),
    pcapRecord: (seconds: number, fraction: number, frame: Uint8Array, originalLength = frame.length) =>
      Buffer.concat([u32(seconds), u32(fraction), u32(frame.length), u32(originalLength), frame]),
  };
}

/** Two sections in opposite byte orders, with every kind of block that Remora reads. Five frames, seven drops. */
export function variedPcapng(frame: Uint8Array): Buffer {
  return Buffer.concat(
    [true, false].flatMap((littleEndian) => {
      const { section, link, option, enhanced, obsolete, simple, statistics, block, u32, u64 } =
        fileParts(littleEndian);
      if (!littleEndian) return [section(), link(101), simple(frame), obsolete(0, 2, 7_000_001n, frame)];
      return [
        section(),
        link(1, option(2, Buffer.from('eth0')), option(9, Buffer.of(9)), option(13, Buffer.of(32))),
        enhanced(0, 1_700_000_000_123_456_789n, frame, option(2, u32(0x0100_0000)), option(4, u64(3))),
        block(0xbad, u32(32473)),
        link(113, option(9, Buffer.of(0x8a)), option(14, u64(100))),
        enhanced(1, 1024n + 512n, frame),
        enhanced(0, 0n, frame, option(2, u32(2 << 5))),
        statistics(0, option(5, u64(5))),
      ];
    }),
  );
}
