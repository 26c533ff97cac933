import type { Oid } from '../../mibs/module.ts';
import { MAX_INTEGER32 } from '../rmon/mib/values.ts';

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
  Counter64: 0x46,
  noSuchObject: 0x80,
  noSuchInstance: 0x81,
  endOfMibView: 0x82,
} as const;

const MAX_ARC = 0xffffffff;
const MAX_ARCS = 128;

/** The bytes are not the BER that SNMP allows. */
export class BerError extends Error {
  override name = 'BerError';
}

/** Reads strictly: nothing may run past what encloses it, so a cut-off datagram is never taken for a shorter one. */
export class BerReader {
  private at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  get done(): boolean {
    return this.at >= this.bytes.length;
  }

  get nextTag(): number {
    return this.bytes[this.at];
  }

  /** The contents of the next element, as a view of the same memory. */
  contents(tag: number): Uint8Array {
    const { bytes } = this;
    if (bytes[this.at++] !== tag || this.done) throw new BerError('unexpected element');
    let length = bytes[this.at++];
    if (length === 0x80) throw new BerError('indefinite length');
    if (length > 0x80) {
      const end = this.at + length - 0x80;
      for (length = 0; this.at < end; this.at++) length = length * 256 + bytes[this.at];
    }
    if (!(this.at + length <= bytes.length)) throw new BerError('element runs past the end');
    return bytes.subarray(this.at, (this.at += length));
  }

  enter(tag: number = Tag.Sequence): BerReader {
    return new BerReader(this.contents(tag));
  }

  octets(maxLength = Infinity): Uint8Array {
    const octets = this.contents(Tag.OctetString);
    if (octets.length > maxLength) throw new BerError('string too long');
    return octets;
  }

  integer(min = -MAX_INTEGER32 - 1): number {
    const value = decodeInteger(this.contents(Tag.Integer32));
    if (value < min || value > MAX_INTEGER32) throw new BerError('integer out of range');
    return value;
  }

  oid(): Oid {
    return decodeOid(this.contents(Tag.ObjectIdentifier));
  }

  expectEnd(): void {
    if (!this.done) throw new BerError('bytes left over');
  }
}

/** Exact up to 2^53; anything larger is out of every range that it is checked against. */
export function decodeInteger(contents: Uint8Array): number {
  if (contents.length === 0) throw new BerError('empty integer');
  return contents.reduce((value, octet) => value * 256 + octet, contents[0] < 0x80 ? 0 : -1);
}

export function decodeOid(contents: Uint8Array): Oid {
  if (contents.length === 0 || contents[contents.length - 1] >= 0x80) throw new BerError('unfinished OID');
  const arcs: number[] = [];
  let arc = 0;
  for (const octet of contents) {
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

export class BerWriter {
  /** Lowering it takes back what was written since. */
  length = 0;
  private buffer = Buffer.allocUnsafe(512);

  get bytes(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  /** Starts an element, and returns what `close` needs to finish it. */
  open(tag: number = Tag.Sequence): number {
    this.reserve(2);
    this.buffer[this.length] = tag;
    return (this.length += 2);
  }

  close(start: number): this {
    const size = this.length - start;
    if (size < 0x80) {
      this.buffer[start - 1] = size;
      return this;
    }
    const extra = size < 0x100 ? 1 : size < 0x10000 ? 2 : 3;
    this.reserve(extra);
    this.buffer.copyWithin(start + extra, start, this.length);
    this.buffer[start - 1] = 0x80 | extra;
    this.buffer.writeUIntBE(size, start, extra);
    this.length += extra;
    return this;
  }

  nested(tag: number, write: () => void): this {
    const start = this.open(tag);
    write();
    return this.close(start);
  }

  octets(contents: ArrayLike<number>, tag: number = Tag.OctetString): this {
    const start = this.open(tag);
    return this.raw(contents).close(start);
  }

  raw(encoded: ArrayLike<number>): this {
    this.reserve(encoded.length);
    this.buffer.set(encoded, this.length);
    this.length += encoded.length;
    return this;
  }

  integer(value: number, tag: number = Tag.Integer32): this {
    let size = 1;
    for (let limit = 0x80; value >= limit || value < -limit; limit *= 256) size++;
    const start = this.open(tag);
    this.reserve(size);
    this.length = this.buffer.writeIntBE(value, start, size);
    return this.close(start);
  }

  counter64(value: bigint): this {
    const octets = Buffer.alloc(9);
    octets.writeBigUInt64BE(BigInt.asUintN(64, value), 1);
    let first = 0;
    while (first < 8 && octets[first] === 0 && octets[first + 1] < 0x80) first++;
    return this.octets(octets.subarray(first), Tag.Counter64);
  }

  oid(arcs: Oid): this {
    const start = this.open(Tag.ObjectIdentifier);
    this.reserve(5 * arcs.length + 1);
    this.arc((arcs[0] ?? 0) * 40 + (arcs[1] ?? 0));
    for (let i = 2; i < arcs.length; i++) this.arc(arcs[i]);
    return this.close(start);
  }

  private arc(arc: number): void {
    const { buffer } = this;
    if (arc >= 0x80) {
      for (let shift = 28; shift > 0; shift -= 7) if (arc >>> shift > 0) buffer[this.length++] = (arc >>> shift) | 0x80;
    }
    buffer[this.length++] = arc & 0x7f;
  }

  private reserve(size: number): void {
    if (this.length + size <= this.buffer.length) return;
    const larger = Buffer.allocUnsafe(2 * (this.length + size));
    this.buffer.copy(larger, 0, 0, this.length);
    this.buffer = larger;
  }
}
