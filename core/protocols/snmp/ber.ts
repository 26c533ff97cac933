import type { Oid } from '../../../mibs/module.ts';

export const Tag = {
  Integer32: 0x02,
  OctetString: 0x04,
  Null: 0x05,
  ObjectIdentifier: 0x06,
  Sequence: 0x30,
  IpAddress: 0x40,
  Counter32: 0x41,
  Gauge32: 0x42,
  TimeTicks: 0x43,
  Opaque: 0x44,
  Counter64: 0x46,
  noSuchObject: 0x80,
  noSuchInstance: 0x81,
  endOfMibView: 0x82,
} as const;

const MAX_INTEGER32 = 0x7fffffff;
const MAX_ARC = 0xffffffff;
const MAX_ARCS = 128;

/** The bytes are not the BER that SNMP allows. */
export class BerError extends Error {
  override name = 'BerError';
}

/** What `open` gives for a length that is cut off or indefinite. */
export const NO_LENGTH = -1;

/**
 * `open` and `skip` allocate nothing, and bear with a message that the snap length has cut. The rest read strictly:
 * nothing may run past what encloses it, so a cut-off datagram is never taken for a shorter one.
 */
export class BerReader {
  at = 0;
  private end: number;

  constructor(private bytes: Uint8Array = new Uint8Array()) {
    this.end = bytes.length;
  }

  get done(): boolean {
    return this.at >= this.end;
  }

  /** 0 at the end. */
  get nextTag(): number {
    return this.done ? 0 : this.bytes[this.at];
  }

  reset(bytes: Uint8Array, start: number, end: number): this {
    this.bytes = bytes;
    this.at = start;
    this.end = end;
    return this;
  }

  /** Moves to the contents of the next element, and returns their length. Without one, it moves to the end. */
  open(): number {
    const { bytes, end } = this;
    const first = this.at + 1 < end ? bytes[this.at + 1] : 0x80;
    const contents = this.at + 2 + Math.max(first - 0x80, 0);
    let length = first < 0x80 ? first : 0;
    for (let at = this.at + 2; at < contents && at < end; at++) length = length * 256 + bytes[at];
    const isSound = first !== 0x80 && contents <= end;
    this.at = isSound ? contents : end;
    return isSound ? length : NO_LENGTH;
  }

  skip(): void {
    const length = this.open();
    this.at = Math.min(this.end, this.at + Math.max(length, 0));
  }

  /** The contents of the next element, as a view of the same memory. */
  contents(tag: number): Uint8Array {
    return this.bytes.subarray(this.pass(tag), this.at);
  }

  enter(tag: number = Tag.Sequence): BerReader {
    return new BerReader(this.bytes).reset(this.bytes, this.pass(tag), this.at);
  }

  octets(maxLength = Infinity): Uint8Array {
    const octets = this.contents(Tag.OctetString);
    if (octets.length > maxLength) throw new BerError('string too long');
    return octets;
  }

  integer(min = -MAX_INTEGER32 - 1): number {
    const value = decodeInteger(this.bytes, this.pass(Tag.Integer32), this.at);
    if (value < min || value > MAX_INTEGER32) throw new BerError('integer out of range');
    return value;
  }

  oid(): Oid {
    return decodeOid(this.bytes, this.pass(Tag.ObjectIdentifier), this.at);
  }

  expectEnd(): void {
    if (!this.done) throw new BerError('bytes left over');
  }

  /** Moves past the next element, and returns where its contents start. */
  private pass(tag: number): number {
    if (this.nextTag !== tag) throw new BerError('unexpected element');
    const length = this.open();
    if (length === NO_LENGTH || this.at + length > this.end) throw new BerError('element runs past the end');
    this.at += length;
    return this.at - length;
  }
}

/** Exact up to 2^53; anything larger is out of every range that it is checked against. */
export function decodeInteger(bytes: Uint8Array, start = 0, end = bytes.length): number {
  if (start === end) throw new BerError('empty integer');
  let value = bytes[start] < 0x80 ? 0 : -1;
  for (let at = start; at < end; at++) value = value * 256 + bytes[at];
  return value;
}

export function decodeOid(bytes: Uint8Array, start = 0, end = bytes.length): Oid {
  if (start === end || bytes[end - 1] >= 0x80) throw new BerError('unfinished OID');
  const arcs: number[] = [];
  let arc = 0;
  for (let at = start; at < end; at++) {
    const octet = bytes[at];
    arc = arc * 128 + (octet & 0x7f);
    if (arc > MAX_ARC || arcs.length >= MAX_ARCS) throw new BerError('OID too large');
    if (octet >= 0x80) continue;
    if (arcs.length > 0) arcs.push(arc);
    else if (arc < 80) arcs.push(Math.floor(arc / 40), arc % 40);
    else arcs.push(2, arc - 80);
    arc = 0;
  }
  return arcs;
}
