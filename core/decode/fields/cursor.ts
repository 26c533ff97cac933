import { field, type FieldSpec, type Layout, type Meaning, unnamed, type Value } from './catalogue.ts';
import type { Field, Source } from './field.ts';
import type { Notes } from './journal.ts';
import type { Past, Recollection } from './memory.ts';
import { equationFor, numberText, octetsText } from './spelling.ts';

/** The bytes break the protocol's rules. */
export class Malformed extends Error {}

/** One instance for all, since a short snap length makes every frame throw it and stack traces are slow. */
export const CUT_SHORT = new Malformed('it ends before its contents do');

/** Keeps the work for one frame small, however it was built. A full-sized frame of any real kind has a few hundred. */
export const MAX_FIELDS = 2048;
export const TOO_MANY_FIELDS = new Malformed('it has too many fields');

const OCTETS = unnamed(field.bytes('Data'));
const NONE: readonly FieldSpec[] = [];

/** The values that one field has in the present frame: the first `count` of `values`. */
export class Found {
  count = 0;
  readonly values: Value[] = [];
}

const blankRoot = (): Field => ({ name: '', label: '', text: '', offset: 0, length: 0, children: [] });

/**
 * Reads a frame from front to back. Reading past the end throws `CUT_SHORT`.
 *
 * While `isShown`, each read adds a line to the tree. Otherwise only the fields that an equation asks for are kept, and
 * the texts that `read` returns are empty. So a tree must not choose what to read by `isShown` or by those texts.
 */
export class Cursor {
  bytes: Uint8Array = new Uint8Array();
  position = 0;
  /** Where the innermost thing being read ends, or the capture if that is sooner. */
  end = 0;
  /** Where it ended on the wire. */
  wireEnd = 0;
  root = blankRoot();
  /** The field that new ones are added to. */
  parent = this.root;
  sources: Source[] = [];
  /** Adding more throws `TOO_MANY_FIELDS`. */
  fieldsLeft = MAX_FIELDS;
  spellsEquations = false;
  /** No field is wanted: a tree may return once it has no more use for `recall` and `phase`, and names no next layer. */
  onlyRemembers = false;
  /** By field id. It must not change once a frame has been read. */
  readonly found: (Found | undefined)[] = [];

  /** Absent where a frame is read by itself. */
  past: Past | undefined;
  /** The frame's, where there is a past. */
  number = 0;
  /** The innermost IP header's source address, which its destination follows. */
  readonly ends = { bytes: this.bytes, at: 0, size: 0 };
  /** This is the start of another packet, in an error message. */
  isQuoted = false;
  /** This is the first of several fragments, and the one that completes them will be read as the datagram. */
  awaitsFragments = false;
  /** The rest of a message may well be in another frame. */
  isPartial = false;
  /** Towards a port of the tree's own, or else the way of the conversation's SYN or first frame. For a lone frame, towards the lower port. */
  fromClient = true;
  /** 30 bits that a tree may change, and finds again at the conversation's next message. 0 at first. */
  phase = 0;
  /** By layout. */
  private readonly needed: (readonly FieldSpec[] | undefined)[] = [];
  private source: number | undefined;
  private leftAt = 0;

  constructor(readonly isShown: boolean) {}

  start(bytes: Uint8Array, position: number, end: number, wireEnd: number): void {
    this.bytes = bytes;
    this.position = position;
    this.end = Math.min(end, wireEnd);
    this.wireEnd = wireEnd;
    this.isQuoted = this.awaitsFragments = this.isPartial = false;
    this.phase = this.ends.size = 0;
    this.fieldsLeft = MAX_FIELDS;
    if (!this.isShown) return;
    this.root = this.parent = blankRoot();
    this.sources = [];
    this.source = undefined;
  }

  get remaining(): number {
    return this.end - this.position;
  }

  /** The unread octets. */
  get rest(): Uint8Array {
    return this.bytes.subarray(this.position, this.end);
  }

  /** Whether a value that takes work to find would be used. */
  needs(spec: FieldSpec): boolean {
    return this.isShown || this.found[spec.id] !== undefined;
  }

  /** Whether any field of a header or list would be used. */
  needsAny({ inOrder, serial }: Layout): boolean {
    return (this.needed[serial] ?? this.sift(inOrder, serial)).length > 0;
  }

  /**
   * What earlier frames say about this one. `work` runs once for each frame, in order, and its notes are kept for when
   * the frame is shown. Nothing, where a frame is read by itself.
   */
  recall<Noted extends Notes>(work: Recollection<Noted>): Noted | undefined {
    return this.past?.recall(work);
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

  /** Consumes octets without adding a field, and returns where they start. */
  pass(length: number): number {
    if (length < 0 || length > this.remaining) throw CUT_SHORT;
    return (this.position += length) - length;
  }

  take(length: number): Uint8Array {
    return this.bytes.subarray(this.pass(length), this.position);
  }

  /** Adds a field for the `length` octets just consumed. */
  add(spec: FieldSpec, length: number, value: Value | string, text?: string): Field | undefined {
    if (!this.needs(spec)) return undefined;
    return this.put(spec, this.position - length, length, typeof value === 'string' ? Buffer.from(value) : value, text);
  }

  /** Adds a field that was worked out. A marker needs no value. */
  note(spec: FieldSpec, value: Value | string = 1, text?: string): void {
    if (this.needs(spec)) this.derive(spec, value, text);
  }

  private derive(spec: FieldSpec, value: Value | string, text?: string): void {
    const line = this.add(spec, 0, value, text);
    if (line) line.isDerived = true;
  }

  /** Adds a field for the unread octets, and leaves them unread. */
  preview(spec: FieldSpec, text?: string, length = this.remaining): void {
    if (this.needs(spec)) this.put(spec, this.position, length, this.valueAt(spec, this.position, length), text);
  }

  uint(spec: FieldSpec, meaning?: Meaning): number {
    const value = spec.numberAt(this.bytes, this.pass(spec.size));
    this.add(spec, spec.size, value, meaning && this.isShown ? numberText(value, meaning) : undefined);
    return value;
  }

  /** Any field, and its text. Of bytes, it adds nothing when there are none. */
  read(spec: FieldSpec, length = spec.size): string {
    const at = this.pass(length);
    if (!this.needs(spec) || (length === 0 && spec.type === 'bytes')) return '';
    return this.put(spec, at, length, this.valueAt(spec, at, length))?.text ?? '';
  }

  /** Text that ends at its first zero octet, if it has one. */
  paddedText(spec: FieldSpec, length = spec.size): string {
    const bytes = this.take(length);
    return this.add(spec, length, bytes.includes(0) ? bytes.subarray(0, bytes.indexOf(0)) : bytes)?.text ?? '';
  }

  /** Octets that have no name in equations. */
  opaque(length: number, label: string): void {
    this.read(OCTETS, length);
    if (this.isShown && length > 0) this.parent.children[this.parent.children.length - 1].label = label;
  }

  /** Reads every field of a header but those left out, and returns where it starts. */
  header({ inOrder, octets, serial }: Layout, leftOut = NONE): number {
    const { position: start, parent } = this;
    const needed = this.needed[serial] ?? this.sift(inOrder, serial);
    let covered = 0;
    for (const spec of needed) {
      if (leftOut.includes(spec)) continue;
      const at = start + spec.offset;
      const lastBit = 8 * (spec.offset + spec.size) - spec.shift;
      if (at + spec.size > this.end) continue;
      if (lastBit > covered) this.parent = parent;
      const line = this.put(spec, at, spec.size, this.valueAt(spec, at, spec.size));
      if (line && spec.shape.covers && lastBit > covered) [this.parent, covered] = [line, lastBit];
    }
    this.parent = parent;
    this.position = Math.min(start + octets, this.end);
    if (start + octets > this.end) throw CUT_SHORT;
    return start;
  }

  /** Gathers the fields that `read` adds under one line, whose text is what `read` returns. */
  group(what: FieldSpec | string, read: (group: Field) => string | void, label?: string): string {
    const outer = this.parent;
    const spec = typeof what === 'string' ? OCTETS : what;
    const group = this.needs(spec)
      ? this.put(spec, this.position, 0, spec === OCTETS ? 1 : this.rest, '', true)
      : undefined;
    if (!group) return read(outer) ?? '';
    group.label = label ?? (typeof what === 'string' ? what : what.label);
    this.parent = group;
    const { bytes } = this;
    try {
      group.text = read(group) ?? group.text;
      return group.text;
    } finally {
      group.length = (bytes === this.bytes ? this.position : this.leftAt) - group.offset;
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
      this.opaque(this.remaining, 'Data');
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

  /** Goes on in other octets, such as a datagram that was put together. `length` counts those that were not kept too. */
  moveTo(label: string, bytes: Uint8Array, length = bytes.length): void {
    if (this.isShown) this.source = this.sources.push({ label, bytes }) - 1;
    this.leftAt = this.position;
    this.bytes = bytes;
    this.position = 0;
    this.end = bytes.length;
    this.wireEnd = length;
  }

  /** The same for as long as `read` takes. */
  visit<Result>(label: string, other: Uint8Array, read: () => Result, length = other.length): Result {
    const { bytes, position, end, wireEnd, source } = this;
    this.moveTo(label, other, length);
    try {
      return read();
    } finally {
      this.bytes = bytes;
      this.position = position;
      this.end = end;
      this.wireEnd = wireEnd;
      this.source = source;
    }
  }

  private sift(specs: readonly FieldSpec[], serial: number): readonly FieldSpec[] {
    while (this.needed.length <= serial) this.needed.push(undefined);
    return (this.needed[serial] = specs.filter((spec) => this.needs(spec)));
  }

  private valueAt(spec: FieldSpec, at: number, length: number): Value {
    const isNumber = spec.type === 'number' || spec.type === 'flag';
    return isNumber ? spec.numberAt(this.bytes, at) : this.bytes.subarray(at, at + length);
  }

  private put(
    spec: FieldSpec,
    offset: number,
    length: number,
    value: Value,
    text?: string,
    isGroup = false,
  ): Field | undefined {
    const found = this.found[spec.id];
    if (found) found.values[found.count++] = value;
    if (!this.isShown) return undefined;
    if (--this.fieldsLeft < 0) throw TOO_MANY_FIELDS;
    const { name, label, shape } = spec;
    const line: Field = { name, label, text: text ?? '', offset, length, children: [] };
    if (!isGroup && spec.type !== 'marker') {
      line.value = typeof value === 'number' ? value : octetsText(spec, value);
      line.text = text ?? (typeof line.value === 'number' ? numberText(line.value, shape.meaning) : line.value);
    }
    if (this.source !== undefined) line.source = this.source;
    if (shape.isLink) line.isLink = true;
    if (this.spellsEquations) line.equation = equationFor(spec, isGroup ? undefined : value);
    this.parent.children.push(line);
    return line;
  }
}
