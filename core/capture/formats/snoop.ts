import { UserError } from '../../base/errors.ts';
import { LinkType } from '../packet.ts';
import {
  DamagedRecord,
  impossibleLengths,
  MAX_CAPTURED_LENGTH,
  MAX_ORIGINAL_LENGTH,
  RecordFormat,
  type RecordTarget,
} from './format.ts';
import { reconcileLengths } from './lengths.ts';

export const SNOOP_MAGIC = 'snoop\0\0\0';
const HEADER_LENGTH = 16;
const RECORD_HEADER_LENGTH = 24;
const MOST_PADDING = 64 * 1024;
/** RFC 1761 has version 2. Shomiti's analyzers write up to 5, with their own data in the padding. */
const [FIRST_VERSION, LAST_VERSION] = [2, 5];

/** pcap's link types by RFC 1761's, and by those that Solaris has added. */
const LINK_TYPES: Readonly<Record<number, number | undefined>> = {
  0: LinkType.ethernet,
  2: 6,
  4: LinkType.ethernet,
  8: 10,
  0x8000_0001: LinkType.raw,
  0x8000_0002: LinkType.raw,
  0x8000_0004: 226,
};

/** Solaris snoop (RFC 1761). */
export class SnoopFormat extends RecordFormat {
  private link: { readonly linkType: number; readonly id: number } | undefined;
  private drops = 0;

  parse(start: number, end: number): number {
    let at = start;
    if (!this.link) {
      this.wanted = HEADER_LENGTH;
      if (end - at < HEADER_LENGTH) return at;
      this.link = this.parseHeader(at);
      at += HEADER_LENGTH;
    }
    const { packet, sink } = this.target;
    const { view } = packet;
    packet.linkType = this.link.linkType;
    packet.interfaceId = this.link.id;
    for (; end - at >= RECORD_HEADER_LENGTH; at += this.recordLength) {
      this.recordStart = at;
      const original = view.getUint32(at);
      const captured = view.getUint32(at + 4);
      if (captured > MAX_CAPTURED_LENGTH || original > MAX_ORIGINAL_LENGTH) throw impossibleLengths(captured, original);
      this.wanted = this.recordLength = view.getUint32(at + 8);
      const padding = this.recordLength - RECORD_HEADER_LENGTH - captured;
      if (padding < 0 || padding > MOST_PADDING) {
        throw new DamagedRecord(`a record of ${this.recordLength} octets claims to hold a frame of ${captured}`);
      }
      if (this.recordLength > end - at) return at;
      this.reportDrops(view.getUint32(at + 12));
      packet.start = at + RECORD_HEADER_LENGTH;
      packet.capturedLength = captured;
      packet.originalLength = original;
      if (original < captured) reconcileLengths(packet);
      packet.seconds = view.getUint32(at + 16);
      packet.nanoseconds = Math.min(view.getUint32(at + 20) * 1000, 999_999_999) | 0;
      this.frames++;
      sink(packet);
    }
    this.wanted = RECORD_HEADER_LENGTH;
    return at;
  }

  rewound(target: RecordTarget, fileOffset: number): RecordFormat {
    const format = new SnoopFormat(target);
    if (fileOffset > 0) format.link = this.link;
    return format;
  }

  private parseHeader(at: number): { linkType: number; id: number } {
    const { view } = this.target.packet;
    const version = view.getUint32(at + 8);
    if (version < FIRST_VERSION || version > LAST_VERSION)
      throw new DamagedRecord(`it claims snoop version ${version}`);
    const medium = view.getUint32(at + 12);
    const linkType = LINK_TYPES[medium];
    if (linkType === undefined) {
      throw new UserError(
        `${this.target.name} is a snoop capture of link type ${medium}, which Remora doesn't know; ` +
          'convert it with: editcap -F pcapng FILE out.pcapng',
      );
    }
    return { linkType, id: this.target.addInterface({ linkType, fcsLength: 0, snapLength: 0 }) };
  }

  private reportDrops(total: number): void {
    if (total <= this.drops) return;
    this.target.addDrops(total - this.drops);
    this.drops = total;
  }
}
