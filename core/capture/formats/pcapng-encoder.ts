import { VERSION } from '../../base/version.ts';
import { LinkType, type Packet } from '../packet.ts';
import { CaptureEncoder } from './encoder.ts';
import {
  BlockType,
  BYTE_ORDER_MAGIC,
  FCS_FLAG_SHIFT,
  flagsOfErrors,
  InterfaceOption,
  PACKET_DATA_OFFSET,
  PacketOption,
  padded,
  SectionOption,
  StatisticsOption,
} from './pcapng-codes.ts';

const NANOSECONDS = 9;
const MAX_OPTION_LENGTH = 0xfffc;
/** The flags option and the end of options. */
const FLAGS_LENGTH = 12;
const LINK_TYPES = 0x1_0000;

type Option = readonly [code: number, value: Buffer | string | undefined];

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, i) => bytes.writeUInt32LE(value, 4 * i));
  return bytes;
}

const uint64 = (value: number): Buffer => words(value % 2 ** 32, Math.floor(value / 2 ** 32));

function encodeOption([code, value]: Option): Buffer {
  if (!value) return Buffer.alloc(0);
  const bytes = Buffer.alloc(4 + Math.min(padded(Buffer.byteLength(value)), MAX_OPTION_LENGTH));
  bytes.writeUInt16LE(code);
  bytes.writeUInt16LE(typeof value === 'string' ? bytes.write(value, 4) : value.copy(bytes, 4), 2);
  return bytes;
}

/** Writes one pcapng section with nanosecond times. Interfaces are described as their first frames come. */
export class PcapngEncoder extends CaptureEncoder {
  /** The file's interface numbers, by a packet's interface and link type. */
  private readonly numbers = new Map<number, number>();
  private readonly drops = new Map<number, number>();
  private lastKey = -1;
  private lastNumber = 0;
  private timeHigh = 0;
  private timeLow = 0;

  add(packet: Packet): void {
    const key = packet.interfaceId * LINK_TYPES + packet.linkType;
    if (key !== this.lastKey) this.lastNumber = this.numberOf(packet.interfaceId, packet.linkType);
    this.lastKey = key;
    const flags = flagsOfErrors(packet.errors) | (packet.fcsLength << FCS_FLAG_SHIFT);
    const optionsOffset = PACKET_DATA_OFFSET + padded(packet.capturedLength);
    const length = optionsOffset + (flags === 0 ? 0 : FLAGS_LENGTH) + 4;
    const at = this.reserve(length);
    const { view } = this;
    this.setTime(packet);
    view.setUint32(at + optionsOffset - 4, 0, true);
    view.setUint32(at, BlockType.enhancedPacket, true);
    view.setUint32(at + 4, length, true);
    view.setUint32(at + 8, this.lastNumber, true);
    view.setUint32(at + 12, this.timeHigh, true);
    view.setUint32(at + 16, this.timeLow, true);
    view.setUint32(at + 20, packet.capturedLength, true);
    view.setUint32(at + 24, packet.originalLength, true);
    this.copyFrame(packet, at + PACKET_DATA_OFFSET);
    if (flags !== 0) {
      view.setUint32(at + optionsOffset, PacketOption.flags | (4 << 16), true);
      view.setInt32(at + optionsOffset + 4, flags, true);
      view.setUint32(at + optionsOffset + 8, 0, true);
    }
    view.setUint32(at + length - 4, length, true);
    this.frames++;
  }

  addDrops(frames: number, interfaceId = 0): void {
    this.drops.set(interfaceId, (this.drops.get(interfaceId) ?? 0) + frames);
  }

  end(): void {
    if (this.numbers.size === 0) this.anyNumberOf(0);
    for (const [interfaceId, frames] of this.drops) {
      const fields = words(this.anyNumberOf(interfaceId), this.timeHigh, this.timeLow);
      this.writeBlock(BlockType.statistics, fields, [[StatisticsOption.interfaceDrops, uint64(frames)]]);
    }
    this.flush();
  }

  /** Nanoseconds since 1970 need 61 bits, so the low word comes from wrapping arithmetic and the high from the rest. */
  private setTime({ seconds, nanoseconds }: Packet): void {
    this.timeLow = (Math.imul(seconds, 1e9) + nanoseconds) >>> 0;
    this.timeHigh = Math.round((seconds * 1e9 + nanoseconds - this.timeLow) / 2 ** 32);
  }

  private anyNumberOf(interfaceId: number): number {
    for (const [key, number] of this.numbers) if (Math.floor(key / LINK_TYPES) === interfaceId) return number;
    return this.numberOf(interfaceId, this.details.interfaces?.[interfaceId]?.linkType ?? LinkType.ethernet);
  }

  private numberOf(interfaceId: number, linkType: number): number {
    const key = interfaceId * LINK_TYPES + linkType;
    const known = this.numbers.get(key);
    if (known !== undefined) return known;
    const number = this.numbers.size;
    if (number === 0) this.writeSectionHeader();
    const { name, description, bitsPerSecond, snapLength = 0 } = this.details.interfaces?.[interfaceId] ?? {};
    this.writeBlock(BlockType.interface, words(linkType, snapLength), [
      [InterfaceOption.name, name],
      [InterfaceOption.description, description],
      [InterfaceOption.speed, bitsPerSecond ? uint64(bitsPerSecond) : undefined],
      [InterfaceOption.resolution, Buffer.of(NANOSECONDS)],
    ]);
    this.numbers.set(key, number);
    return number;
  }

  private writeSectionHeader(): void {
    const [version, unknownLength] = [1, 0xffff_ffff];
    this.writeBlock(BlockType.section, words(BYTE_ORDER_MAGIC, version, unknownLength, unknownLength), [
      [SectionOption.comment, this.details.comment],
      [SectionOption.application, `Remora ${VERSION}`],
    ]);
  }

  private writeBlock(type: number, fields: Buffer, options: readonly Option[]): void {
    const body = Buffer.concat([fields, ...options.map(encodeOption), words(0)]);
    const length = body.length + 12;
    const at = this.reserve(length);
    this.bytes.set(Buffer.concat([words(type, length), body, words(length)]), at);
  }
}
