import {
  DamagedRecord,
  impossibleLengths,
  MAX_BLOCK_LENGTH,
  MAX_CAPTURED_LENGTH,
  MAX_INTERFACES,
  MAX_ORIGINAL_LENGTH,
  RecordFormat,
  type RecordTarget,
} from './format.ts';
import { reconcileLengths } from './lengths.ts';
import {
  BlockType,
  BYTE_ORDER_MAGIC,
  END_OF_OPTIONS,
  errorsOfFlags,
  FCS_FLAG_SHIFT,
  PACKET_DATA_OFFSET,
  PacketOption,
  padded,
  StatisticsOption,
} from './pcapng-codes.ts';
import { integerOption, PcapngInterface, readOptions } from './pcapng-interface.ts';

/** Type, length and the length again. In a section header, the third word gives the byte order. */
const MIN_BLOCK_LENGTH = 12;
const UNKNOWN_DROPS = 0xffff;
/** A count above this is a writer's way to say "unknown". */
const MAX_DROPS = 2 ** 48;

export const startsPcapng = (head: DataView): boolean => head.getUint32(0) === BlockType.section;

interface Section {
  readonly fileOffset: number;
  readonly littleEndian: boolean;
  readonly interfaces: PcapngInterface[];
}

function requireLength(length: number, least: number): void {
  if (length < least) throw new DamagedRecord(`a block of ${length} octets is too short for what it holds`);
}

export class PcapngFormat extends RecordFormat {
  private sections: Section[] = [];
  private section: Section = { fileOffset: 0, littleEndian: true, interfaces: [] };
  /** Sections and interfaces are known from the first pass. */
  private isRewound = false;

  parse(start: number, end: number, fileOffset: number): number {
    const { view } = this.target.packet;
    let at = start;
    while (end - at >= MIN_BLOCK_LENGTH) {
      this.recordStart = at;
      let { littleEndian } = this.section;
      const type = view.getUint32(at, littleEndian);
      if (type === BlockType.section) littleEndian = this.isLittleEndian(at);
      const length = view.getUint32(at + 4, littleEndian);
      if (length < MIN_BLOCK_LENGTH || length > MAX_BLOCK_LENGTH || (length & 3) !== 0) {
        const rule = length > MAX_BLOCK_LENGTH ? `and the limit is ${MAX_BLOCK_LENGTH}` : 'which no block can have';
        throw new DamagedRecord(`a block claims ${length} octets, ${rule}`);
      }
      if (length > end - at) {
        this.wanted = length;
        return at;
      }
      if (view.getUint32(at + length - 4, littleEndian) !== length) {
        throw new DamagedRecord('the lengths at the two ends of a block differ');
      }
      this.recordLength = length;
      if (type === BlockType.enhancedPacket) this.parsePacket(at, length, view.getUint32(at + 8, littleEndian));
      else if (type === BlockType.section) this.parseSection(at, length, fileOffset + at, littleEndian);
      else this.parseRareBlock(type, at, length);
      at += length;
    }
    this.wanted = MIN_BLOCK_LENGTH;
    return at;
  }

  rewound(target: RecordTarget, fileOffset: number): RecordFormat {
    const format = new PcapngFormat(target);
    format.isRewound = true;
    format.sections = this.sections;
    format.enterSectionAt(fileOffset);
    return format;
  }

  private enterSectionAt(fileOffset: number): void {
    this.section = this.sections.findLast((section) => section.fileOffset <= fileOffset) ?? this.section;
  }

  private isLittleEndian(at: number): boolean {
    const { view } = this.target.packet;
    if (view.getUint32(at + 8, true) === BYTE_ORDER_MAGIC) return true;
    if (view.getUint32(at + 8) === BYTE_ORDER_MAGIC) return false;
    throw new DamagedRecord('a section header has no byte-order mark');
  }

  private parseSection(at: number, length: number, fileOffset: number, littleEndian: boolean): void {
    if (this.isRewound) return this.enterSectionAt(fileOffset);
    requireLength(length, 28);
    const major = this.target.packet.view.getUint16(at + 12, littleEndian);
    if (major !== 1) throw new DamagedRecord(`it claims pcapng version ${major}, and Remora reads version 1`);
    if (this.sections.length === MAX_INTERFACES) throw new DamagedRecord(`it has over ${MAX_INTERFACES} sections`);
    this.section = { fileOffset, littleEndian, interfaces: [] };
    this.sections.push(this.section);
  }

  private parseRareBlock(type: number, at: number, length: number): void {
    const { view } = this.target.packet;
    const { littleEndian, interfaces } = this.section;
    if (type === BlockType.simplePacket) {
      this.parseSimplePacket(at, length);
    } else if (type === BlockType.obsoletePacket) {
      const number = view.getUint16(at + 8, littleEndian);
      const drops = view.getUint16(at + 10, littleEndian);
      this.parsePacket(at, length, number);
      if (drops !== UNKNOWN_DROPS) this.addPacketDrops(interfaces[number], drops);
    } else if (type === BlockType.interface && !this.isRewound) {
      requireLength(length, 20);
      const added = new PcapngInterface(view, at, length, littleEndian);
      added.id = this.target.addInterface(added.description);
      interfaces.push(added);
    } else if (type === BlockType.statistics) {
      this.parseStatistics(at, length);
    }
  }

  private parsePacket(at: number, length: number, interfaceNumber: number): void {
    requireLength(length, PACKET_DATA_OFFSET + 4);
    const { packet, sink } = this.target;
    const { littleEndian } = this.section;
    const captured = packet.view.getUint32(at + 20, littleEndian);
    const original = packet.view.getUint32(at + 24, littleEndian);
    const source = this.fill(interfaceNumber, at + PACKET_DATA_OFFSET, captured, original);
    const optionsOffset = PACKET_DATA_OFFSET + padded(captured);
    requireLength(length, optionsOffset + 4);
    if (original < captured) reconcileLengths(packet);
    source.stamp(packet, at + 12, littleEndian);
    if (optionsOffset + 4 < length) this.parsePacketOptions(source, at + optionsOffset, at + length - 4);
    this.frames++;
    sink(packet);
  }

  private parseSimplePacket(at: number, length: number): void {
    requireLength(length, 16);
    const { packet, sink } = this.target;
    const original = packet.view.getUint32(at + 8, this.section.littleEndian);
    const snapLength = this.section.interfaces[0]?.description.snapLength || original;
    this.fill(0, at + 12, Math.min(original, snapLength, length - 16), original);
    packet.seconds = packet.nanoseconds = 0;
    this.frames++;
    sink(packet);
  }

  private fill(interfaceNumber: number, start: number, captured: number, original: number): PcapngInterface {
    if (captured > MAX_CAPTURED_LENGTH || original > MAX_ORIGINAL_LENGTH) throw impossibleLengths(captured, original);
    const { interfaces } = this.section;
    if (interfaceNumber >= interfaces.length) {
      throw new DamagedRecord(`a frame is from interface ${interfaceNumber}, which the file doesn't describe`);
    }
    const source = interfaces[interfaceNumber];
    const { packet } = this.target;
    packet.start = start;
    packet.capturedLength = captured;
    packet.originalLength = original;
    packet.linkType = source.description.linkType;
    packet.fcsLength = source.description.fcsLength;
    packet.errors = 0;
    packet.interfaceId = source.id;
    return source;
  }

  /** Some writers give every frame options, so this walks them in place. */
  private parsePacketOptions(source: PcapngInterface, start: number, end: number): void {
    const { packet } = this.target;
    const { view } = packet;
    const { littleEndian } = this.section;
    for (let at = start; at + 4 <= end;) {
      const code = view.getUint16(at, littleEndian);
      const length = view.getUint16(at + 2, littleEndian);
      if (code === END_OF_OPTIONS || at + 4 + length > end) return;
      if (code === PacketOption.flags && length === 4) {
        const flags = view.getUint32(at + 4, littleEndian);
        packet.fcsLength = (flags >>> FCS_FLAG_SHIFT) & 0xf || packet.fcsLength;
        packet.errors = errorsOfFlags(flags);
      } else if (code === PacketOption.drops && length === 8) {
        const high = view.getUint32(at + (littleEndian ? 8 : 4), littleEndian);
        if (high === 0) this.addPacketDrops(source, view.getUint32(at + (littleEndian ? 4 : 8), littleEndian));
      }
      at += 4 + padded(length);
    }
  }

  private parseStatistics(at: number, length: number): void {
    requireLength(length, 24);
    const { view } = this.target.packet;
    const { littleEndian, interfaces } = this.section;
    const source = interfaces.at(view.getUint32(at + 8, littleEndian));
    const options = readOptions(view, at + 20, at + length - 4, littleEndian);
    const total = Object.values(StatisticsOption)
      .map((code) => integerOption(options.get(code), littleEndian) ?? 0)
      .reduce((sum, drops) => (drops > 0 && drops < MAX_DROPS ? sum + drops : sum), 0);
    if (source) this.reportDrops(source, total);
  }

  private addPacketDrops(source: PcapngInterface, drops: number): void {
    if (!this.isRewound) this.reportDrops(source, (source.dropsInPackets += drops));
  }

  /** Packet blocks and statistics blocks tell of the same drops, so the larger total holds. */
  private reportDrops(source: PcapngInterface, total: number): void {
    if (total <= source.dropsReported) return;
    this.target.addDrops(total - source.dropsReported);
    source.dropsReported = total;
  }
}
