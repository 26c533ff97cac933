import { ABSENT } from '../../decode/frame.ts';
import { BerReader, NO_LENGTH, Tag } from './ber.ts';

export const VERSION_3 = 3;
export const PduType = {
  get: 0xa0,
  getNext: 0xa1,
  response: 0xa2,
  set: 0xa3,
  trapV1: 0xa4,
  getBulk: 0xa5,
  inform: 0xa6,
  trap: 0xa7,
  report: 0xa8,
} as const;
export const isConfirmed = (pdu: number): boolean =>
  pdu >= PduType.get && pdu <= PduType.inform && pdu !== PduType.response && pdu !== PduType.trapV1;
export const MessageFlag = { authenticated: 1, encrypted: 2, reportable: 4 } as const;
const LONGEST_NUMBER = 5;

/** What a message says before its bindings. The same object is refilled for each. */
class Opening {
  /** Version 3's; `ABSENT` in the others. */
  flags = ABSENT;
  messageId = 0;
  /** The PDU's tag; `ABSENT` if it is encrypted or missing. */
  pdu = ABSENT;
  /** Whether the two numbers below were there. A trap of version 1 has neither. */
  hasNumbers = false;
  requestId = 0;
  errorStatus = 0;
  private readonly reader = new BerReader();
  private isSound = true;

  read(bytes: Uint8Array, start: number, end: number): this {
    const reader = this.reader.reset(bytes, start, end);
    this.flags = this.pdu = ABSENT;
    this.hasNumbers = false;
    this.isSound = true;
    this.open(Tag.Sequence);
    if (this.number(Tag.Integer32, bytes, end) === VERSION_3) {
      this.open(Tag.Sequence);
      this.messageId = this.number(Tag.Integer32, bytes, end);
      reader.skip();
      const flags = this.number(Tag.OctetString, bytes, end);
      if (this.isSound) this.flags = flags & 0xff;
      // The security model and its parameters, then the scoped PDU with its engine.
      reader.skip();
      reader.skip();
      this.open(Tag.Sequence);
      reader.skip();
    }
    if (!this.isSound || reader.nextTag !== Tag.OctetString) return this;
    reader.skip();
    const tag = reader.nextTag;
    if (reader.open() === NO_LENGTH) return this;
    this.pdu = tag;
    this.requestId = this.number(Tag.Integer32, bytes, end);
    this.errorStatus = this.number(Tag.Integer32, bytes, end);
    this.hasNumbers = this.isSound;
    return this;
  }

  private open(tag: number): number {
    const length = this.reader.nextTag === tag ? this.reader.open() : NO_LENGTH;
    if (length === NO_LENGTH) this.isSound = false;
    return length;
  }

  /** The low 32 bits of a short element's contents. */
  private number(tag: number, bytes: Uint8Array, end: number): number {
    const { reader } = this;
    let length = this.open(tag);
    if (length > LONGEST_NUMBER || reader.at + length > end) this.isSound = false;
    let value = 0;
    while (this.isSound && length-- > 0) value = (value << 8) | bytes[reader.at++];
    return value;
  }
}

export const opening = new Opening();
