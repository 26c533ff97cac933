// Every field that a tree can show and an equation can test. Each protocol declares its own, under Wireshark's names.

export type Names = Readonly<Record<number, string>>;
/** How a number reads: by a table of names, or by a function. */
export type Meaning = Names | (((value: number) => string) & { readonly names?: Names });

/** A `duration` is in seconds, and a `time` in seconds since 1970. A `marker` is there or not, and has no value. */
export type FieldType =
  | 'number'
  | 'flag'
  | 'duration'
  | 'time'
  | 'text'
  | 'bytes'
  | 'mac'
  | 'ipv4'
  | 'ipv6'
  | 'address'
  | 'marker'
  | 'protocol';

/** Text, addresses and whole protocols are octets; all else is a number. */
export type Value = number | Uint8Array;

export interface Shape {
  readonly type: FieldType;
  readonly label: string;
  /** 0 where the length varies, or the value is worked out. */
  readonly bits: number;
  readonly meaning?: Meaning;
  /** What one step of the bits stands for, as 4 in a length that counts words. */
  readonly unit?: number;
  readonly isLittleEndian?: boolean;
  /** In a header, it spans the fields after it. */
  readonly covers?: boolean;
  /** It stands for each of these, as `ip.addr` does for both addresses. */
  readonly anyOf?: readonly FieldSpec[];
  /** Only a later packet tells it. */
  readonly isForesight?: boolean;
  /** The name of the field by which that packet points back. */
  readonly toldBy?: string;
  readonly hasFractions?: boolean;
  /** It is the number of a frame. */
  readonly isLink?: boolean;
}

export const NOWHERE = -1;

const CATALOGUE = new Map<string, FieldSpec>();

export class FieldSpec {
  /** Small, and the same for all declarations of a name. 0 for a field without one. */
  readonly id: number;
  readonly type: FieldType;
  readonly label: string;
  /** From the start of its header; `NOWHERE` for a field that has no fixed place. */
  readonly offset: number;
  /** The octets that hold its bits. */
  readonly size: number;
  readonly unit: number;
  /** Bits to the right of it in those octets. */
  readonly shift: number;
  /** Its bits in those octets, for a field of up to 32. */
  readonly mask: number;
  /** As many low bits as it has. */
  private readonly low: number;
  private readonly isLittleEndian: boolean;

  constructor(
    readonly name: string,
    readonly shape: Shape,
    bit: number = NOWHERE,
  ) {
    const { type, label, bits, unit = 1, isLittleEndian = false } = shape;
    const used = Math.max(bit, 0) % 8;
    this.id = name === '' ? 0 : (CATALOGUE.get(name)?.id ?? CATALOGUE.size + 1);
    this.type = type;
    this.label = label;
    this.offset = bit >> 3;
    this.size = (used + bits + 7) >> 3;
    this.unit = unit;
    this.shift = 8 * this.size - used - bits;
    this.mask = bits > 32 ? 0 : (2 ** bits - 1) * 2 ** this.shift;
    this.low = bits > 32 ? 0 : (2 ** bits - 1) | 0;
    this.isLittleEndian = isLittleEndian;
    if (name !== '' && !CATALOGUE.has(name)) CATALOGUE.set(name, this);
  }

  /** Its number, if its octets start at `at`. */
  numberAt(bytes: Uint8Array, at: number): number {
    const { size, shift, low } = this;
    if (size === 1) return ((bytes[at] >> shift) & low) * this.unit;
    if (size === 2 && !this.isLittleEndian) return ((((bytes[at] << 8) | bytes[at + 1]) >> shift) & low) * this.unit;
    let word = 0;
    for (let i = 0; i < size; i++) word = word * 256 + bytes[at + (this.isLittleEndian ? size - 1 - i : i)];
    return low === 0 ? word : (((word >>> shift) & low) >>> 0) * this.unit;
  }

  /** Its number in the header that starts at `start`. */
  in(bytes: Uint8Array, start: number): number {
    return this.numberAt(bytes, start + this.offset);
  }
}

const shape = (type: FieldType, label: string, bits = 0, meaning?: Meaning): Shape => ({ type, label, bits, meaning });

export const field = {
  uint: (bits: number, label: string, meaning?: Meaning): Shape => shape('number', label, bits, meaning),
  littleEndian: (bits: number, label: string, meaning?: Meaning): Shape => ({
    ...shape('number', label, bits, meaning),
    isLittleEndian: true,
  }),
  /** A number that is made of the next fields of its header. */
  over: (bits: number, label: string, meaning?: Meaning): Shape => ({
    ...shape('number', label, bits, meaning),
    covers: true,
  }),
  /** One that is worked out, or whose size varies. */
  number: (label: string, meaning?: Meaning): Shape => shape('number', label, 0, meaning),
  flag: (label: string, meaning: Meaning = (value): string => (value ? 'Set' : 'Not set')): Shape =>
    shape('flag', label, 1, meaning),
  duration: (label: string): Shape => shape('duration', label, 0, (value) => `${Number(value.toFixed(9))} s`),
  time: (label: string, bits = 0): Shape => shape('time', label, bits),
  text: (label: string, octets = 0): Shape => shape('text', label, 8 * octets),
  bytes: (label: string, octets = 0): Shape => shape('bytes', label, 8 * octets),
  mac: (label: string): Shape => shape('mac', label, 48),
  ipv4: (label: string): Shape => shape('ipv4', label, 32),
  ipv6: (label: string): Shape => shape('ipv6', label, 128),
  /** Of either version of IP. */
  address: (label: string): Shape => shape('address', label),
  marker: (label: string): Shape => shape('marker', label),
  /** Bits of a header that the tree leaves out. */
  unused: (bits: number): Shape => shape('marker', '', bits),
  anyOf: (label: string, ...anyOf: FieldSpec[]): Shape => ({ ...anyOf[0].shape, label, anyOf }),
  earlierFrame: (label: string): Shape => ({ ...shape('number', label), isLink: true }),
  laterFrame: (label: string, toldBy: string): Shape => ({
    ...shape('number', label),
    isLink: true,
    isForesight: true,
    toldBy,
  }),
};

export type Fields<Key extends string> = Readonly<Record<Key, FieldSpec>>;

/** Unlike `Object.fromEntries`, it gives an object that V8 keeps out of dictionary mode. */
const objectOf = (entries: (readonly [string, unknown])[]): unknown =>
  entries.reduce((object, [key, value]) => Object.defineProperty(object, key, { value, enumerable: true }), {});

const nameOf = (protocol: string, key: string): string => (key.startsWith('_') ? '' : `${protocol}.${key}`);

/** Declares fields by the rest of their names. A key that starts with `_` gives a line that equations can't name. */
export function fields<Key extends string>(protocol: string, shapes: Record<Key, Shape>): Fields<Key> {
  const specs = Object.entries<Shape>(shapes).map(
    ([key, each]) => [key, new FieldSpec(nameOf(protocol, key), each)] as const,
  );
  return objectOf(specs) as Fields<Key>;
}

/** A line that equations can't name. */
export const unnamed = (each: Shape): FieldSpec => new FieldSpec('', each);

export interface Layout {
  readonly inOrder: readonly FieldSpec[];
  readonly octets: number;
  /** Small, and its own. */
  readonly serial: number;
}

let layouts = 0;

/** For `Cursor.needsAny`. */
export const listOf = (inOrder: readonly FieldSpec[]): Layout => ({ inOrder, octets: 0, serial: layouts++ });

/** The same for fields of fixed sizes that follow one another, bit by bit as in a standard's diagram. */
export function header<Key extends string>(protocol: string, shapes: Record<Key, Shape>): Fields<Key> & Layout {
  let bit = 0;
  const specs = Object.entries<Shape>(shapes).map(([key, each]): [string, FieldSpec] => {
    const spec = new FieldSpec(nameOf(protocol, key), each, bit);
    if (!each.covers) bit += each.bits;
    return [key, spec];
  });
  const inOrder = specs.map(([, spec]) => spec).filter(({ label }) => label !== '');
  return objectOf([...specs, ['inOrder', inOrder], ['octets', bit >> 3], ['serial', layouts++]]) as Fields<Key> &
    Layout;
}

/** A protocol's own name, which stands for all of its octets. */
export const protocolField = (name: string, title: string): FieldSpec => new FieldSpec(name, shape('protocol', title));

/** Whole once `protocols/pass/registry.ts` has been loaded. */
export const catalogue: ReadonlyMap<string, FieldSpec> = CATALOGUE;
