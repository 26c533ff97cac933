import { LinkError, LinkType } from '../packet.ts';
import { DamagedRecord, MAX_SECONDS, RecordFormat, type RecordTarget } from './format.ts';

const HEADER_LENGTH = 16;
const EXTENSION_LENGTH = 8;
/** In the type, and in an extension header's first octet: another extension header follows. */
const EXTENDED = 0x80;
const PORT_BITS = 3;
const RECEIVE_ERROR = 0x10;
const Type = { ipv4: 22, ipv6: 23, provenance: 27, pad: 48 } as const;
const LAST_TRAFFIC_TYPE = 29;
const ETHERNET_TYPES = [2, 11, 16, 20];
const HDLC_TYPES = [1, 10, 15, 17];
/** These keep a colour or a hash where the others count lost frames. */
const COLOURED_TYPES = [10, 11, 15, 16, 17, 19, 20];
const ETHERNET_PAD = 2;
const ETHERNET_FCS = 4;
const PPP_ADDRESS = 0xff;
/** pcap's link type for a whole ERF record. */
const ERF_LINK_TYPE = 197;
const RECORDS_TO_TELL = 3;
const MOST_SECONDS_APART = 366 * 86_400;

const isKnown = (type: number): boolean => (type >= 1 && type <= LAST_TRAFFIC_TYPE) || type === Type.pad;

/** ERF has no magic number, so its first records have to make sense. Undefined while more must be seen. */
export function startsErf(head: Buffer, isWhole: boolean): boolean | undefined {
  let firstSeconds: number | undefined;
  let at = 0;
  for (let records = 0; records < RECORDS_TO_TELL; records++) {
    if (at + HEADER_LENGTH > head.length)
      return isWhole ? records > 1 || (records > 0 && at === head.length) : undefined;
    const type = head[at + 8] & ~EXTENDED;
    const length = head.readUInt16BE(at + 10);
    if (!isKnown(type) || length < HEADER_LENGTH) return false;
    if (/^[\t\r\n -~]+$/.test(head.toString('latin1', at, at + HEADER_LENGTH))) return false;
    if (type !== Type.pad) {
      const seconds = head.readUInt32LE(at + 4);
      if (Math.abs(seconds - (firstSeconds ??= seconds)) > MOST_SECONDS_APART) return false;
    }
    at += length;
  }
  return true;
}

/** Endace's Extensible Record Format. Each of a card's four ports is an interface. */
export class ErfFormat extends RecordFormat {
  /** By link type and port. */
  private interfaceIds = new Map<number, number>();

  parse(start: number, end: number): number {
    const { view } = this.target.packet;
    let at = start;
    for (; end - at >= HEADER_LENGTH; at += this.recordLength) {
      this.recordStart = at;
      const type = view.getUint8(at + 8) & ~EXTENDED;
      this.wanted = this.recordLength = view.getUint16(at + 10);
      if (!isKnown(type)) throw new DamagedRecord(`a record is of type ${type}, which ERF doesn't have`);
      if (this.recordLength < HEADER_LENGTH) throw this.tooShort();
      if (this.recordLength > end - at) return at;
      if (type !== Type.pad && type !== Type.provenance) this.parseFrame(type, at, at + this.recordLength);
    }
    this.wanted = HEADER_LENGTH;
    return at;
  }

  rewound(target: RecordTarget): RecordFormat {
    const format = new ErfFormat(target);
    format.interfaceIds = this.interfaceIds;
    return format;
  }

  private parseFrame(type: number, at: number, end: number): void {
    const { packet, sink } = this.target;
    const { bytes, view } = packet;
    let start = at + HEADER_LENGTH;
    for (let last = at + 8; bytes[last] & EXTENDED && start <= end; start += EXTENSION_LENGTH) last = start;
    const isEthernet = ETHERNET_TYPES.includes(type);
    if (isEthernet) start += ETHERNET_PAD;
    if (start > end) throw this.tooShort();
    packet.linkType = isEthernet ? LinkType.ethernet : linkTypeOf(type, start < end ? bytes[start] : 0);
    packet.start = packet.linkType === ERF_LINK_TYPE ? at : start;
    packet.originalLength = view.getUint16(at + 14) + start - packet.start;
    packet.capturedLength = Math.min(end - packet.start, packet.originalLength);
    packet.fcsLength = isEthernet ? ETHERNET_FCS : 0;
    packet.errors = bytes[at + 9] & RECEIVE_ERROR ? LinkError.crc : 0;
    packet.interfaceId = this.interfaceOf(bytes[at + 9] & PORT_BITS);
    const nanoseconds = Math.round((view.getUint32(at, true) / 2 ** 32) * 1e9);
    packet.seconds = Math.min(view.getUint32(at + 4, true) + (nanoseconds === 1e9 ? 1 : 0), MAX_SECONDS);
    packet.nanoseconds = (nanoseconds % 1e9) | 0;
    const lost = view.getUint16(at + 12);
    if (lost > 0 && !COLOURED_TYPES.includes(type)) this.target.addDrops(lost);
    this.frames++;
    sink(packet);
  }

  private interfaceOf(port: number): number {
    const { linkType, fcsLength } = this.target.packet;
    const key = linkType * (PORT_BITS + 1) + port;
    let id = this.interfaceIds.get(key);
    if (id === undefined) {
      id = this.target.addInterface({ linkType, fcsLength, snapLength: 0, name: `Port ${'ABCD'[port]}` });
      this.interfaceIds.set(key, id);
    }
    return id;
  }

  private tooShort(): DamagedRecord {
    return new DamagedRecord(`a record of ${this.recordLength} octets is too short for its headers`);
  }
}

function linkTypeOf(type: number, firstOctet: number): number {
  if (type === Type.ipv4) return LinkType.ipv4;
  if (type === Type.ipv6) return LinkType.ipv6;
  if (!HDLC_TYPES.includes(type)) return ERF_LINK_TYPE;
  return firstOctet === PPP_ADDRESS ? LinkType.pppSerial : LinkType.ciscoHdlc;
}
