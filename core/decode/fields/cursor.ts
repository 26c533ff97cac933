import { formatAddress, formatHex } from '../../base/text/addresses.ts';
import { printable } from '../../base/text/printable.ts';
import type { Field } from './field.ts';

/** The bytes break the protocol's rules. */
export class Malformed extends Error {}

/** One instance for all, since a short snap length makes every frame throw it and stack traces are slow. */
export const CUT_SHORT = new Malformed('it ends before its contents do');

/** Keeps the work for one frame small, however it was built. A full-sized frame of any real kind has a few hundred. */
export const MAX_FIELDS = 2048;
export const TOO_MANY_FIELDS = new Malformed('it has too many fields');

export type Names = Readonly<Record<number, string>>;
/** How a number reads: by a table of names, or by a function. */
export type Meaning = Names | ((value: number) => string);
export type Bits = readonly [mask: number, name: string, label: string, meaning?: Meaning];

const SHOWN_OCTETS = 48;
const SHOWN_CHARACTERS = 2048;
const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

export const hex = (value: number): string => `0x${value.toString(16).padStart(value > 0xffff ? 8 : 4, '0')}`;
export const flag = (value: number): string => (value === 0 ? 'Not set' : 'Set');
export const seconds = (value: number): string => `${value} s`;
export const octets = (value: number): string => (value === 1 ? '1 byte' : `${value} bytes`);
export const nameIn = (names: Names, value: number, kind: string): string => names[value] ?? `${kind} ${value}`;
export const hexNamed =
  (names: Names) =>
  (value: number): string =>
    value in names ? `${names[value]} (${hex(value)})` : hex(value);

export const textOf = (bytes: Uint8Array): string =>
  printable(utf8.decode(bytes.subarray(0, SHOWN_CHARACTERS))) + (bytes.length > SHOWN_CHARACTERS ? '…' : '');

export const hexOf = (bytes: Uint8Array): string =>
  formatHex(bytes.subarray(0, SHOWN_OCTETS), '') + (bytes.length > SHOWN_OCTETS ? '…' : '');

function describe(value: number, meaning: Meaning | undefined): string {
  if (typeof meaning === 'function') return meaning(value);
  return meaning && value in meaning ? `${meaning[value]} (${value})` : String(value);
}

/** Reads a frame from front to back, adding a field for each read. Reading past the end throws `CUT_SHORT`. */
export class Cursor {
  position = 0;
  /** Where the innermost thing being read ends, or the capture if that is sooner. */
  end: number;
  /** Where it ended on the wire. */
  wireEnd: number;
  /** The field that new ones are added to. */
  parent: Field;
  /** Adding more throws `TOO_MANY_FIELDS`. */
  fieldsLeft = MAX_FIELDS;

  constructor(
    readonly bytes: Uint8Array,
    wireLength: number,
    readonly root: Field,
  ) {
    this.end = bytes.length;
    this.wireEnd = wireLength;
    this.parent = root;
  }

  get remaining(): number {
    return this.end - this.position;
  }

  /** The unread octets. */
  get rest(): Uint8Array {
    return this.bytes.subarray(this.position, this.end);
  }

  /** Ends the frame, for this layer and all above it, `length` octets from here. */
  limit(length: number): void {
    this.wireEnd = Math.min(this.wireEnd, this.position + Math.max(length, 0));
    this.end = Math.min(this.end, this.wireEnd);
  }

  /** A big-endian number `ahead` octets from here. */
  peek(size: number, ahead = 0): number {
    if (ahead + size > this.remaining) throw CUT_SHORT;
    let value = 0;
    for (let i = 0; i < size; i++) value = value * 256 + this.bytes[this.position + ahead + i];
    return value;
  }

  /** Consumes octets without adding a field. */
  take(length: number): Uint8Array {
    if (length < 0 || length > this.remaining) throw CUT_SHORT;
    this.position += length;
    return this.bytes.subarray(this.position - length, this.position);
  }

  /** Adds a field for the `length` octets just consumed. */
  add(length: number, name: string, label: string, value: number | string, text = String(value)): Field {
    const field = { name, label, value, text, offset: this.position - length, length, children: [] };
    this.attach(field);
    return field;
  }

  uint(size: number, name: string, label: string, meaning?: Meaning): number {
    const value = this.peek(size);
    this.position += size;
    this.add(size, name, label, value, describe(value, meaning));
    return value;
  }

  /** Several fields that share up to four octets. Returns their values. */
  bits(size: number, ...parts: Bits[]): number[] {
    const word = this.peek(size);
    this.position += size;
    return parts.map(([mask, name, label, meaning]) => {
      const value = (word & mask) >>> (31 - Math.clz32(mask & -mask));
      this.add(size, name, label, value, describe(value, meaning));
      return value;
    });
  }

  /** A MAC, IPv4 or IPv6 address, by its size. */
  address(size: number, name: string, label: string): string {
    return this.converted(size, name, label, formatAddress);
  }

  text(length: number, name: string, label: string): string {
    return this.converted(length, name, label, textOf);
  }

  /** Text that ends at its first zero octet, if it has one. */
  paddedText(length: number, name: string, label: string): string {
    return this.converted(length, name, label, (bytes) =>
      textOf(bytes.includes(0) ? bytes.subarray(0, bytes.indexOf(0)) : bytes),
    );
  }

  /** Octets with no inner structure. Adds nothing when there are none. */
  opaque(length: number, name: string, label: string): string {
    return length === 0 ? '' : this.converted(length, name, label, hexOf);
  }

  converted(length: number, name: string, label: string, convert: (bytes: Uint8Array) => string): string {
    const value = convert(this.take(length));
    this.add(length, name, label, value);
    return value;
  }

  /** Gathers the fields that `read` adds under one line, whose text is what `read` returns. */
  group(name: string, label: string, read: (group: Field) => string | void): string {
    const outer = this.parent;
    const group: Field = { name, label, text: '', offset: this.position, length: 0, children: [] };
    this.attach(group);
    this.parent = group;
    try {
      group.text = read(group) ?? group.text;
      return group.text;
    } finally {
      group.length = this.position - group.offset;
      this.parent = outer;
    }
  }

  /** Confines `read` to the next `length` octets and moves past them. If some are missing, it reads before it throws. */
  within<Result>(length: number, read: () => Result): Result {
    if (length < 0) throw new Malformed('a length is too small');
    const { end, wireEnd } = this;
    const isWhole = length <= this.remaining;
    this.limit(length);
    try {
      const result = read();
      this.opaque(this.remaining, '', 'Data');
      if (!isWhole) throw CUT_SHORT;
      return result;
    } finally {
      this.end = end;
      this.wireEnd = wireEnd;
    }
  }

  /** Calls `read` until nothing remains. Each call must consume something. */
  repeat<Result>(read: () => Result): Result[] {
    const results: Result[] = [];
    while (this.remaining > 0) results.push(read());
    return results;
  }

  private attach(field: Field): void {
    if (--this.fieldsLeft < 0) throw TOO_MANY_FIELDS;
    this.parent.children.push(field);
  }
}
