import { formatCount } from '../../base/text/units.ts';
import { canonicalLinkType } from '../link-types.ts';
import { LinkType, Packet } from '../packet.ts';
import { BrokenStream } from '../packing/broken-stream.ts';
import { impossibleLengths, MAX_CAPTURED_LENGTH, MAX_ORIGINAL_LENGTH, MAX_SECONDS } from './format.ts';
import { reconcileLengths } from './lengths.ts';
import { PcapngEncoder } from './pcapng-encoder.ts';

/** Fewer octets than asked for only at the file's end. They are valid until the next call. */
export type ReadAt = (offset: number, length: number) => Buffer;

const HEADER_LENGTH = 32;
/** Where the first frame lies, unless the frame table says otherwise. */
const USUAL_START = 128;
const TABLE_STEP = 4096;
/** What follows a frame in versions 2.0 to 2.3: its medium, then its process, then its time in UTC. */
const TRAILER_LENGTHS = [0, 2, 6, 15];
const UTC_OFFSET = 6;
const TICKS_PER_SECOND = 10_000_000n;
const SECONDS_1601_TO_1970 = 11_644_473_600;
const WIFI = 6;
/** With a pcap link type in the low twelve bits. */
const FROM_PCAP = 0xe;
/** From here on, records describe the capture: its filter, its adapters, names. */
const FIRST_NOTE = 0xfffb;
const LINK_TYPES: Readonly<Record<number, number | undefined>> = {
  1: LinkType.ethernet,
  2: 6,
  3: 10,
  [WIFI]: LinkType.ieee80211,
  7: LinkType.raw,
  8: LinkType.raw,
  9: LinkType.raw,
};

/** A Microsoft Network Monitor file. A table at its end says where the frames lie, so it can't be parsed as a stream. */
export class NetmonFile {
  /** Records that are neither frames of a known medium nor notes, such as Windows events. */
  private skipped = 0;
  private readonly packet = new Packet();
  private readonly isFirstVersion: boolean;
  private readonly trailerLength: number;
  private readonly medium: number;
  private readonly startMs: number;
  private readonly tableStart: number;
  private readonly tableEnd: number;

  constructor(
    private readonly readAt: ReadAt,
    private readonly length: number,
  ) {
    const header = readAt(0, HEADER_LENGTH);
    if (header.length < HEADER_LENGTH) throw new BrokenStream('is cut off in its header at offset 0');
    const [minor, major] = [header[4], header[5]];
    if (major !== 1 && major !== 2) throw new BrokenStream(`claims Network Monitor version ${major}`);
    this.isFirstVersion = major === 1;
    this.trailerLength = major === 1 ? 0 : TRAILER_LENGTHS[Math.min(minor, 3)];
    this.medium = header.readUInt16LE(6);
    const [year, month, , day, ...time] = Array.from({ length: 8 }, (_, i) => header.readUInt16LE(8 + 2 * i));
    // The file doesn't say in which zone.
    this.startMs = new Date(year, month - 1, day, ...time).getTime();
    this.tableStart = header.readUInt32LE(24);
    this.tableEnd = this.tableStart + (header.readUInt32LE(28) >>> 2) * 4;
  }

  /** The same frames as a pcapng stream. */
  *asPcapng(onProgress: (share: number) => void, onWarning: (predicate: string) => void): Generator<Buffer> {
    const chunks: Buffer[] = [];
    const encoder = new PcapngEncoder((bytes) => chunks.push(Buffer.from(bytes)));
    let fault: BrokenStream | undefined;
    let records = 0;
    try {
      for (const offset of this.offsets()) {
        if (this.readFrame(offset)) encoder.add(this.packet);
        if (++records % TABLE_STEP === 0) encoder.flush();
        if (chunks.length === 0 && records % TABLE_STEP !== 0) continue;
        onProgress(offset / this.length);
        yield Buffer.concat(chunks.splice(0));
      }
    } catch (error) {
      if (!(error instanceof BrokenStream)) throw error;
      fault = error;
    }
    encoder.end();
    onProgress(1);
    yield* chunks;
    if (this.skipped > 0) onWarning(`has records that are no frames of a known medium: ${formatCount(this.skipped)}`);
    if (fault) throw fault;
  }

  private get recordHeaderLength(): number {
    return this.isFirstVersion ? 8 : 16;
  }

  private *offsets(): Generator<number> {
    if (this.tableStart < HEADER_LENGTH || this.tableEnd > this.length) return yield* this.offsetsWithoutTable();
    for (let at = this.tableStart; at < this.tableEnd; at += TABLE_STEP) {
      const table = Buffer.from(this.readAt(at, Math.min(TABLE_STEP, this.tableEnd - at)));
      for (let entry = 0; entry + 4 <= table.length; entry += 4) yield table.readUInt32LE(entry);
    }
  }

  /** A file that is cut off has lost its table, and its frames mostly follow one another. */
  private *offsetsWithoutTable(): Generator<number> {
    const end = this.tableStart < HEADER_LENGTH ? this.length : Math.min(this.tableStart, this.length);
    for (let at = USUAL_START; at + this.recordHeaderLength <= end;) {
      yield at;
      at += this.recordHeaderLength + this.lengthsAt(at).captured + this.trailerLength;
    }
    if (this.tableEnd > this.tableStart || this.length !== USUAL_START) {
      throw new BrokenStream(`is cut off at offset ${this.length}, before the end of its table of frames`);
    }
  }

  private record(offset: number, length: number): Buffer {
    const bytes = this.readAt(offset, length);
    if (bytes.length < length) throw new BrokenStream(`is cut off in a record at offset ${offset}`);
    return bytes;
  }

  private lengthsAt(offset: number): { original: number; captured: number } {
    const header = this.record(offset, this.recordHeaderLength);
    if (this.isFirstVersion) return { original: header.readUInt16LE(4), captured: header.readUInt16LE(6) };
    const [original, captured] = [header.readUInt32LE(8), header.readUInt32LE(12)];
    if (captured <= MAX_CAPTURED_LENGTH && original <= MAX_ORIGINAL_LENGTH) return { original, captured };
    throw new BrokenStream(`is damaged at offset ${offset}: ${impossibleLengths(captured, original).message}`);
  }

  /** Fills the packet, unless the record is no frame. */
  private readFrame(offset: number): boolean {
    const { packet, recordHeaderLength, trailerLength } = this;
    const { original, captured } = this.lengthsAt(offset);
    const trailer = recordHeaderLength + captured;
    const record = this.record(offset, trailer + trailerLength);
    const medium = trailerLength > 0 ? record.readUInt16LE(trailer) : this.medium;
    const linkType = medium >> 12 === FROM_PCAP ? canonicalLinkType(medium & 0xfff) : LINK_TYPES[medium];
    if (linkType === undefined) {
      if (medium < FIRST_NOTE) this.skipped++;
      return false;
    }
    // The radio's readings come first, after a version and their own length.
    const radio =
      medium === WIFI && captured >= 3 ? Math.min(record.readUInt16LE(recordHeaderLength + 1), captured) : 0;
    packet.useBytes(record);
    packet.linkType = linkType;
    packet.start = recordHeaderLength + radio;
    packet.capturedLength = captured - radio;
    packet.originalLength = Math.max(0, original - radio);
    if (original < captured) reconcileLengths(packet);
    this.stamp(record, trailerLength > UTC_OFFSET ? record.readBigUInt64LE(trailer + UTC_OFFSET) : 0n);
    return true;
  }

  private stamp(record: Buffer, utcTicks: bigint): void {
    let seconds: number;
    if (utcTicks > 0n) {
      seconds = Number(utcTicks / TICKS_PER_SECOND) - SECONDS_1601_TO_1970;
      this.packet.nanoseconds = Number(utcTicks % TICKS_PER_SECOND) * 100;
    } else {
      const sinceStart = this.isFirstVersion ? record.readUInt32LE() * 1000 : Number(record.readBigInt64LE());
      const microseconds = Math.max(0, this.startMs * 1000 + sinceStart);
      seconds = Math.floor(microseconds / 1e6);
      this.packet.nanoseconds = (microseconds % 1e6) * 1000;
    }
    this.packet.seconds = Math.max(0, Math.min(seconds, MAX_SECONDS));
  }
}
