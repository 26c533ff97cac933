import { type Parser, Role } from '../../decode/readers/message.ts';

const Tag = { integer: 0x02, octets: 0x04, sequence: 0x30, response: 0xa2 } as const;
/** Get, GetNext, Set, GetBulk and Inform. */
const CONFIRMED = [0xa0, 0xa1, 0xa3, 0xa5, 0xa6];
const VERSION_3 = 3;
const Flag = { encrypted: 2, reportable: 4 } as const;

/** Steps through BER. Past the end, or at a wrong tag, it stays broken and reads zeros. */
class Cursor {
  private view: DataView = new DataView(new ArrayBuffer(0));
  private at = 0;
  private end = 0;
  broken = false;

  reset(view: DataView, start: number, end: number): void {
    this.view = view;
    this.at = start;
    this.end = end;
    this.broken = false;
  }

  get tag(): number {
    return this.at < this.end ? this.view.getUint8(this.at) : 0;
  }

  /** Moves to the contents of the next element, and returns their length. */
  enter(tag: number): number {
    if (this.octet() !== tag) this.broken = true;
    const first = this.octet();
    if (first < 0x80) return first;
    if (first > 0x84) this.broken = true;
    return this.number(first & 7) & 0xffff;
  }

  skip(tag: number): void {
    const length = this.enter(tag);
    this.at += length;
  }

  /** The low 32 bits of a short element's contents. */
  value(tag: number): number {
    const length = this.enter(tag);
    if (length > 5) this.broken = true;
    return this.broken ? 0 : this.number(length);
  }

  private number(octets: number): number {
    let value = 0;
    while (octets-- > 0) value = (value << 8) | this.octet();
    return value;
  }

  private octet(): number {
    if (this.at < this.end) return this.view.getUint8(this.at++);
    this.broken = true;
    return 0;
  }
}

const cursor = new Cursor();

/** Versions 1 and 2c match by request ID. Version 3 matches by message ID, which is in the clear when the PDU is not. */
export const parseSnmp: Parser = (message, view, start, end) => {
  cursor.reset(view, start, end);
  cursor.enter(Tag.sequence);
  const isV3 = cursor.value(Tag.integer) === VERSION_3;
  let role: number = Role.none;
  if (isV3) {
    cursor.enter(Tag.sequence);
    message.id = cursor.value(Tag.integer);
    cursor.skip(Tag.integer);
    const flags = cursor.value(Tag.octets);
    if (cursor.broken) return Role.none;
    role = (flags & Flag.reportable) !== 0 ? Role.request : Role.response;
    if ((flags & Flag.encrypted) !== 0) return role;
    cursor.skip(Tag.integer);
    cursor.skip(Tag.octets);
    cursor.enter(Tag.sequence);
    cursor.skip(Tag.octets);
  }
  cursor.skip(Tag.octets);
  const { tag } = cursor;
  cursor.enter(tag);
  const requestId = cursor.value(Tag.integer);
  const errorStatus = cursor.value(Tag.integer);
  if (cursor.broken) return role;
  if (!isV3) message.id = requestId;
  if (CONFIRMED.includes(tag)) {
    message.verb = tag;
    return Role.request;
  }
  if (tag !== Tag.response) return role === Role.response ? role : Role.none;
  message.code = errorStatus;
  message.failed = errorStatus !== 0;
  return Role.response;
};
