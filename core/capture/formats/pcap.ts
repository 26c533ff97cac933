import { canonicalLinkType } from '../link-types.ts';
import {
  DamagedRecord,
  impossibleLengths,
  MAX_CAPTURED_LENGTH,
  MAX_ORIGINAL_LENGTH,
  RecordFormat,
  type RecordTarget,
} from './format.ts';
import { reconcileLengths } from './lengths.ts';

export const PCAP_HEADER_LENGTH = 24;
export const PCAP_RECORD_HEADER_LENGTH = 16;
export const PcapMagic = { microseconds: 0xa1b2c3d4, nanoseconds: 0xa1b23c4d, kuznetzov: 0xa1b2cd34 } as const;
/** Set in the link type field when its top four bits give the FCS length, in 16-bit words. */
export const PCAP_FCS_KNOWN = 0x0400_0000;

const isMagic = (value: number): boolean => Object.values<number>(PcapMagic).includes(value);

export const startsPcap = (head: DataView): boolean => isMagic(head.getUint32(0)) || isMagic(head.getUint32(0, true));

interface Layout {
  readonly littleEndian: boolean;
  readonly nanosecondsPerTick: number;
  readonly recordHeaderLength: number;
  readonly linkType: number;
  readonly fcsLength: number;
  readonly interfaceId: number;
}

export class PcapFormat extends RecordFormat {
  private layout: Layout | undefined;

  parse(start: number, end: number): number {
    if (this.layout) return this.parseRecords(this.layout, start, end);
    this.wanted = PCAP_HEADER_LENGTH;
    if (end - start < PCAP_HEADER_LENGTH) return start;
    this.layout = this.parseHeader(start);
    return this.parseRecords(this.layout, start + PCAP_HEADER_LENGTH, end);
  }

  rewound(target: RecordTarget, fileOffset: number): RecordFormat {
    const format = new PcapFormat(target);
    if (fileOffset > 0) format.layout = this.layout;
    return format;
  }

  private parseHeader(at: number): Layout {
    const { view } = this.target.packet;
    const littleEndian = isMagic(view.getUint32(at, true));
    const magic = view.getUint32(at, littleEndian);
    const major = view.getUint16(at + 4, littleEndian);
    if (major !== 2) throw new DamagedRecord(`it claims pcap version ${major}, and only version 2 exists`);
    const linkField = view.getUint32(at + 20, littleEndian);
    const linkType = canonicalLinkType(linkField & 0xffff);
    const fcsLength = linkField & PCAP_FCS_KNOWN ? (linkField >>> 28) * 2 : 0;
    const snapLength = view.getUint32(at + 16, littleEndian);
    return {
      interfaceId: this.target.addInterface({ linkType, fcsLength, snapLength }),
      littleEndian,
      nanosecondsPerTick: magic === PcapMagic.nanoseconds ? 1 : 1000,
      recordHeaderLength: PCAP_RECORD_HEADER_LENGTH + (magic === PcapMagic.kuznetzov ? 8 : 0),
      linkType,
      fcsLength,
    };
  }

  private parseRecords(layout: Layout, start: number, end: number): number {
    const { littleEndian, nanosecondsPerTick, recordHeaderLength } = layout;
    const { packet, sink } = this.target;
    const { view } = packet;
    packet.linkType = layout.linkType;
    packet.fcsLength = layout.fcsLength;
    packet.interfaceId = layout.interfaceId;
    let at = start;
    while (end - at >= recordHeaderLength) {
      this.recordStart = at;
      const captured = view.getUint32(at + 8, littleEndian);
      const original = view.getUint32(at + 12, littleEndian);
      if (captured > MAX_CAPTURED_LENGTH || original > MAX_ORIGINAL_LENGTH) throw impossibleLengths(captured, original);
      const length = recordHeaderLength + captured;
      if (length > end - at) {
        this.wanted = length;
        return at;
      }
      const seconds = view.getUint32(at, littleEndian);
      const nanoseconds = view.getUint32(at + 4, littleEndian) * nanosecondsPerTick;
      // A crash leaves the end of a file filled with zeros.
      if (captured === 0 && original === 0 && seconds === 0) throw new DamagedRecord('a record is all zeros');
      this.recordLength = length;
      packet.start = at + recordHeaderLength;
      packet.capturedLength = captured;
      packet.originalLength = original;
      if (original < captured) reconcileLengths(packet);
      packet.seconds = seconds;
      packet.nanoseconds = nanoseconds < 1e9 ? nanoseconds | 0 : 999_999_999;
      this.frames++;
      sink(packet);
      at += length;
    }
    this.wanted = recordHeaderLength;
    return at;
  }
}
