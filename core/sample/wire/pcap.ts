import { LinkType } from '../../capture/packet.ts';

export interface TimedFrame {
  /** Seconds after the capture's start, kept to the microsecond. */
  time: number;
  bytes: Uint8Array;
  /** For a frame that a snap length cut short. */
  originalLength?: number;
}

export interface PcapOptions {
  /** The capture's start in whole seconds since 1970; by default 2025-03-03 09:00 UTC. */
  start?: number;
  linkType?: number;
}

export const DEFAULT_START = Date.UTC(2025, 2, 3, 9) / 1000;
const RECORD_HEADER = 16;
const CHUNK = 1 << 20;

/** A classic pcap file, in pieces of about a megabyte. Each piece is overwritten by the next. */
export function* pcapChunks(frames: Iterable<TimedFrame>, options: PcapOptions = {}): Generator<Buffer> {
  const { start = DEFAULT_START, linkType = LinkType.ethernet } = options;
  let chunk = Buffer.allocUnsafe(CHUNK);
  let at = 0;
  for (const word of [0xa1b2c3d4, 0x00040002, 0, 0, 262144, linkType]) at = chunk.writeUInt32LE(word, at);
  for (const { time, bytes, originalLength = bytes.length } of frames) {
    if (at + RECORD_HEADER + bytes.length > chunk.length) {
      yield chunk.subarray(0, at);
      at = 0;
      if (RECORD_HEADER + bytes.length > chunk.length) chunk = Buffer.allocUnsafe(RECORD_HEADER + bytes.length);
    }
    const microseconds = Math.round(time * 1e6);
    const seconds = Math.floor(microseconds / 1e6);
    at = chunk.writeUInt32LE(start + seconds, at);
    at = chunk.writeUInt32LE(microseconds - seconds * 1e6, at);
    at = chunk.writeUInt32LE(bytes.length, at);
    at = chunk.writeUInt32LE(originalLength, at);
    chunk.set(bytes, at);
    at += bytes.length;
  }
  yield chunk.subarray(0, at);
}
