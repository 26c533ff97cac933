import { closeSync, fstatSync, lstatSync, openSync, readdirSync, readSync, truncateSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { BlockType } from '../formats/pcapng-codes.ts';

const NAME = /^remora-\d{8}T\d{6}Z-([0-9a-f]{8})-(\d+)\.pcapng$/;
const HEAD_LENGTH = 256;
/** A block's type and length, and in a packet's or statistics block the interface and the time. */
const BLOCK_HEAD = 20;
const SHORTEST_BLOCK = 12;

/** Which frame a file starts with: the probe's run, and how many frames that run had seen by then. */
export interface Place {
  readonly run: string;
  readonly frame: number;
}

/** Times are in milliseconds since 1970. */
export interface RecordedFile extends Place {
  readonly path: string;
  bytes: number;
  /** Of its first and last frames. */
  readonly from: number;
  to: number;
  writtenAt: number;
}

export function nameFor(time: number, { run, frame }: Place): string {
  return `remora-${new Date(time).toISOString().replace(/[-:]|\.\d+/g, '')}-${run}-${frame}.pcapng`;
}

/** The section's comment. A file is the ring's only while this holds its own name, which a copy's doesn't. */
export const markOf = (name: string): string => `Remora recording, version 1: ${name}`;

function readAt(descriptor: number, offset: number, length: number): Buffer {
  const bytes = Buffer.alloc(length);
  readSync(descriptor, bytes, 0, length, offset);
  return bytes;
}

interface Block {
  readonly end: number;
  /** Of a packet, or of the statistics that follow the last one. */
  readonly time: number | undefined;
}

function wholeBlockAt(descriptor: number, start: number, size: number): Block | undefined {
  if (start < 0 || start % 4 !== 0) return undefined;
  const head = readAt(descriptor, start, BLOCK_HEAD);
  const [type, length] = [head.readUInt32LE(0), head.readUInt32LE(4)];
  const end = start + length;
  if (length < SHORTEST_BLOCK || end > size || readAt(descriptor, end - 4, 4).readUInt32LE() !== length) return;
  const hasTime = type === BlockType.enhancedPacket || type === BlockType.statistics;
  return { end, time: hasTime ? (head.readUInt32LE(12) * 2 ** 32 + head.readUInt32LE(16)) / 1e6 : undefined };
}

/** Only a file that a crash has cut is walked to its end. */
function extentOf(descriptor: number, size: number): Pick<RecordedFile, 'bytes' | 'from' | 'to'> {
  const last = wholeBlockAt(descriptor, size - readAt(descriptor, size - 4, 4).readUInt32LE(), size);
  const extent = { bytes: 0, from: Infinity, to: -Infinity };
  for (let block; (block = wholeBlockAt(descriptor, extent.bytes, size)); extent.bytes = block.end) {
    if (block.time === undefined) continue;
    extent.from = Math.min(extent.from, block.time);
    extent.to = block.time;
    if (last?.end === size && last.time !== undefined) return { bytes: size, from: extent.from, to: last.time };
  }
  return extent;
}

function inspect(folder: string, name: string, mends: boolean): RecordedFile | undefined {
  const [, run, frame] = NAME.exec(name) ?? [];
  const path = join(folder, name);
  if (run === undefined || !lstatSync(path).isFile()) return undefined;
  const descriptor = openSync(path, 'r');
  try {
    if (!readAt(descriptor, 0, HEAD_LENGTH).includes(markOf(name))) return undefined;
    const { size, atime, mtime, mtimeMs } = fstatSync(descriptor);
    const extent = extentOf(descriptor, size);
    if (mends && extent.bytes < size) {
      truncateSync(path, extent.bytes);
      utimesSync(path, atime, mtime);
    }
    return { path, run, frame: Number(frame), writtenAt: mtimeMs, ...extent };
  } finally {
    closeSync(descriptor);
  }
}

/** The files that a recording has left in a folder, oldest first. To `mend` is to cut off a half-written frame. */
export function recordedFilesIn(folder: string, { mend = false } = {}): RecordedFile[] {
  const files = readdirSync(folder).flatMap((name) => {
    try {
      return inspect(folder, name, mend) ?? [];
    } catch {
      // What can't be read can't be shown to be ours.
      return [];
    }
  });
  return files.sort((a, b) => a.writtenAt - b.writtenAt || a.frame - b.frame);
}
