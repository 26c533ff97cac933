import type { Packet, PacketSink } from '../packet.ts';

/** The most octets that one record may hold of a frame. Linux's largest offloaded frames have 512 KiB. */
export const MAX_CAPTURED_LENGTH = 1024 * 1024;
export const MAX_ORIGINAL_LENGTH = 64 * 1024 * 1024;
export const MAX_BLOCK_LENGTH = 16 * 1024 * 1024;
export const MAX_INTERFACES = 65_536;
/** Times are kept between 1970 and 2106, the range of a pcap file. */
export const MAX_SECONDS = 0xffff_ffff;

export interface CaptureInterface {
  readonly linkType: number;
  /** 0 when there is no limit. */
  readonly snapLength: number;
  readonly fcsLength: number;
  readonly name?: string;
  readonly description?: string;
  readonly bitsPerSecond?: number;
}

/** Where a format delivers what it reads. */
export interface RecordTarget {
  /** The stream's, for messages. */
  readonly name: string;
  readonly packet: Packet;
  readonly sink: PacketSink;
  addInterface(description: CaptureInterface): number;
  addDrops(frames: number): void;
}

/** A record that can't be right. Nothing after it can be trusted, since records are found by their lengths. */
export class DamagedRecord extends Error {}

/** Parses the records of one file format out of `target.packet.bytes`. */
export abstract class RecordFormat {
  frames = 0;
  /** After `parse`: how many octets the first unparsed record needs, as far as is known. */
  wanted = 0;
  /** Where the record being parsed starts in the bytes. */
  recordStart = 0;
  recordLength = 0;

  constructor(protected readonly target: RecordTarget) {}

  /** Parses the whole records from `start` on and returns where the rest begins. `bytes[0]` is at `fileOffset`. */
  abstract parse(start: number, end: number, fileOffset: number): number;

  /** A parser for records that this one has passed already, from `fileOffset` on. */
  abstract rewound(target: RecordTarget, fileOffset: number): RecordFormat;
}

export function impossibleLengths(capturedLength: number, originalLength: number): DamagedRecord {
  const [length, limit] =
    capturedLength > MAX_CAPTURED_LENGTH
      ? [capturedLength, MAX_CAPTURED_LENGTH]
      : [originalLength, MAX_ORIGINAL_LENGTH];
  return new DamagedRecord(`a frame claims ${length} octets, and the limit is ${limit}`);
}
