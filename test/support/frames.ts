import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Packet, LinkType } from '../../core/capture/packet.ts';
import type { Endpoint } from '../../core/sample/wire/transport.ts';
import { DEFAULT_START, pcapChunks, type PcapOptions, type TimedFrame } from '../../core/sample/wire/pcap.ts';
import { scratchFolder } from './tools.ts';

export * from '../../core/sample/wire/bytes.ts';
export * from '../../core/sample/wire/conversation.ts';
export * from '../../core/sample/wire/dns.ts';
export * from '../../core/sample/wire/ip.ts';
export * from '../../core/sample/wire/link.ts';
export * from '../../core/sample/wire/pcap.ts';
export * from '../../core/sample/wire/transport.ts';

/** Frames without a time come a millisecond after the one before. */
export type Frames = Iterable<Uint8Array | TimedFrame>;

const macOf = (n: number): string => `02:00:00:00:${n.toString(16).padStart(4, '0').replace(/../, '$&:')}`;

/** Test host `n`: 02:00:00:00:00:0n at 10.0.0.n, up to 65535. */
export const host = (n: number, port = 40000): Endpoint => ({ mac: macOf(n), ip: `10.0.${n >> 8}.${n & 255}`, port });

/** The same host at 2001:db8::n. */
export const host6 = (n: number, port = 40000): Endpoint => ({ ...host(n, port), ip: `2001:db8::${n.toString(16)}` });

/** Frames that all come at `time`, in seconds. */
export const at = (time: number, ...frames: (Uint8Array | Uint8Array[])[]): TimedFrame[] =>
  frames.flat().map((bytes) => ({ time, bytes }));

function* timed(frames: Frames): Generator<TimedFrame> {
  let time = -0.001;
  for (const frame of frames) {
    const next = frame instanceof Uint8Array ? { time: time + 0.001, bytes: frame } : frame;
    time = next.time;
    yield next;
  }
}

export const pcapBytes = (frames: Frames, options?: PcapOptions): Buffer =>
  Buffer.concat(Array.from(pcapChunks(timed(frames), options), (chunk) => Buffer.from(chunk)));

/** Writes a pcap file to `path`, or to one that goes when the test run ends, and returns where. */
export function pcapFile(frames: Frames, options: PcapOptions & { path?: string } = {}): string {
  const path = options.path ?? join(scratchFolder(), 'frames.pcap');
  writeFileSync(path, pcapBytes(frames, options));
  return path;
}

/** The frames as a reader would hand them to the decoder. */
export function packets(frames: Frames, options: PcapOptions = {}): Packet[] {
  const { start = DEFAULT_START, linkType = LinkType.ethernet } = options;
  return Array.from(timed(frames), ({ time, bytes, originalLength = bytes.length }) => {
    const microseconds = Math.round(time * 1e6);
    const seconds = Math.floor(microseconds / 1e6);
    const packet = Object.assign(new Packet(), {
      capturedLength: bytes.length,
      originalLength,
      seconds: start + seconds,
      nanoseconds: (microseconds - seconds * 1e6) * 1000,
      linkType,
    });
    packet.useBytes(bytes);
    return packet;
  });
}
