import { compareOids } from '../../rmon/mib/oid.ts';

/**
 * An array of whole numbers from zero up, such as an address or an index, sorts number by number. Rows without a key
 * come last, either way.
 */
export type SortKey = number | string | ArrayLike<number> | undefined;

/** Up to this many rows, text sorts as people expect (`eth2` before `eth10`); beyond, by code unit, which is far faster. */
const MOST_COLLATED = 5000;

/** In ascending order. */
const Kind = { number: 0, array: 1, text: 2, missing: 3 } as const;

/** So many digits of base 258 fit a double exactly. */
const LEAD_LENGTH = 6;
const PAST_AN_OCTET = 257;

let collator: Intl.Collator | undefined;
const collate = (a: string, b: string): number =>
  (collator ??= new Intl.Collator('en', { numeric: true })).compare(a, b);

/** The start of an array as one number. Where two leads differ, they are in the order of their arrays. */
function leadOf(array: ArrayLike<number>): number {
  let lead = 0;
  for (let i = 0, end = array.length; i < LEAD_LENGTH; i++) {
    const digit = i < end ? Math.min(array[i] + 1, PAST_AN_OCTET) : 0;
    if (digit === PAST_AN_OCTET) end = i;
    lead = lead * (PAST_AN_OCTET + 1) + digit;
  }
  return lead;
}

/** The keys of a list, by position. They are in flat arrays, which settle nearly every comparison. */
export class SortKeys {
  private readonly direction: number;
  private readonly kinds: Int8Array;
  private readonly leads: Float64Array;
  private readonly places: Int32Array;
  private readonly wholes: SortKey[];
  private count = 0;

  constructor(length: number, descending: boolean) {
    this.direction = descending ? -1 : 1;
    this.kinds = new Int8Array(length);
    this.leads = new Float64Array(length);
    this.places = new Int32Array(length);
    this.wholes = new Array<SortKey>(length);
  }

  /** `place` decides among equal keys. */
  add(key: SortKey, place = this.count): void {
    const { direction } = this;
    const position = this.count++;
    this.places[position] = place;
    if (key === undefined || key === '' || Number.isNaN(key)) {
      this.kinds[position] = Kind.missing;
    } else if (typeof key === 'number') {
      this.leads[position] = direction * key;
    } else {
      this.kinds[position] = direction * (typeof key === 'string' ? Kind.text : Kind.array);
      if (typeof key !== 'string') this.leads[position] = direction * leadOf(key);
      this.wholes[position] = key;
    }
  }

  precedes(first: number, second: number): boolean {
    const { kinds, leads, places } = this;
    const kind = kinds[first];
    if (kind !== kinds[second]) return kind < kinds[second];
    if (leads[first] !== leads[second]) return leads[first] < leads[second];
    const difference = kind === Kind.number || kind === Kind.missing ? 0 : this.compareWholes(first, second);
    return difference === 0 ? places[first] < places[second] : this.direction * difference < 0;
  }

  private compareWholes(first: number, second: number): number {
    const a = this.wholes[first];
    const b = this.wholes[second];
    if (typeof a === 'object' && typeof b === 'object') return compareOids(a, b);
    if (typeof a !== 'string' || typeof b !== 'string') return 0;
    if (this.wholes.length <= MOST_COLLATED) return collate(a, b);
    return a < b ? -1 : a > b ? 1 : 0;
  }
}
