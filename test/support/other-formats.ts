import { fileParts } from './capture-files.ts';

// Builders for snoop, ERF and Network Monitor files, with what editcap never writes.

const { u32: be32 } = fileParts(false);
const { u32, u64 } = fileParts(true);
const u16 = (value: number) => u32(value).subarray(0, 2);
const be16 = (value: number) => be32(value).subarray(2);

export const snoopHeader = (medium = 4) => Buffer.concat([Buffer.from('snoop\0\0\0'), be32(2), be32(medium)]);

export function snoopRecord(frame: Uint8Array, seconds: number, microseconds = 0, drops = 0, padding = 0) {
  const words = [frame.length, frame.length, 24 + frame.length + padding, drops, seconds, microseconds];
  return Buffer.concat([...words.map(be32), frame, Buffer.alloc(padding)]);
}

export function erfRecord(frame: Uint8Array, { seconds = 1e9, fraction = 0, type = 2, ...more } = {} as any) {
  const { flags = 4, lost = 0, extensions = 0, padding = 0 } = more;
  const body = Buffer.concat([
    ...Array.from({ length: extensions }, (_, i) => u64(i + 1 < extensions ? 0x8e : 0x0e)),
    Buffer.alloc([2, 11, 16, 20].includes(type) ? 2 : 0),
    frame,
    Buffer.alloc(padding),
  ]);
  const kind = Buffer.of(type | (extensions ? 0x80 : 0), flags);
  return Buffer.concat([
    u32(fraction),
    u32(seconds),
    kind,
    be16(16 + body.length),
    be16(lost),
    be16(frame.length),
    body,
  ]);
}

/** Version 2.3, with the records stored last first and with holes between them. */
export function netmonFile(records: { frame: Uint8Array; seconds: number; medium?: number }[]) {
  const stored = records.map(({ frame, seconds, medium = 1 }) => {
    const utc = (BigInt(seconds) + 11_644_473_600n) * 10_000_000n + 1234567n;
    const trailer = [u16(medium), u32(0xffff_ffff), u64(utc), Buffer.alloc(1)];
    return Buffer.concat([u64(0), u32(frame.length), u32(frame.length), frame, ...trailer, Buffer.alloc(5, 0xee)]);
  });
  const offsetAfter = (first: number) => 128 + Buffer.concat(stored.slice(first)).length;
  const table = Buffer.concat(stored.map((_, i) => u32(offsetAfter(i + 1))));
  const start = [2020, 1, 3, 1, 0, 0, 0, 0].map(u16);
  const header = [Buffer.from('GMBU\x03\x02'), u16(1), ...start, u32(offsetAfter(0)), u32(table.length)];
  return Buffer.concat([Buffer.concat(header, 128), ...stored.toReversed(), table]);
}
