import type { Oid } from '../../mibs/module.ts';
import { Tag } from '../protocols/snmp/ber.ts';

export { BerError, BerReader, decodeInteger, decodeOid, Tag } from '../protocols/snmp/ber.ts';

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
    for (let at = start + size - 1, rest = value; at >= start; at--, rest = Math.floor(rest / 256))
      this.buffer[at] = rest;
    this.length += size;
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
    const { buffer } = this;
    for (let i = 2; i < arcs.length; i++) {
      if (arcs[i] < 0x80) buffer[this.length++] = arcs[i];
      else this.arc(arcs[i]);
    }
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
