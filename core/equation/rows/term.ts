import type { Protocol } from '../../decode/directory/protocol.ts';
import type { Base, Pattern } from '../formula.ts';
import { areExclusive, isWithin, networkTypeOf } from '../protocols.ts';

/** Some bits of one octet. An empty mask says only that the octet is there. */
export interface Bits {
  readonly base: Base;
  readonly offset: number;
  readonly mask: number;
  readonly value: number;
}

const BASE_NUMBERS = { frame: -3, network: -2, ipv4Payload: -1 };
const OFFSETS_PER_BASE = 2 ** 17;

const keyOf = ({ base, offset }: Bits): number =>
  (typeof base === 'string' ? BASE_NUMBERS[base] : base.localIndex) * OFFSETS_PER_BASE + offset;

export const bitsOf = ({ base, offset, data, mask }: Pattern): Bits[] =>
  data.map((octet, i) => ({ base, offset: offset + i, mask: mask[i], value: octet & mask[i] }));

/** Each way in which one bit of the group can differ. */
export const flipsOf = (group: readonly Bits[]): Bits[] =>
  group.flatMap((bits) =>
    [128, 64, 32, 16, 8, 4, 2, 1]
      .filter((bit) => bits.mask & bit)
      .map((bit) => ({ ...bits, mask: bit, value: ~bits.value & bit })),
  );

/** One way to satisfy a formula: things that must all be so. Each `require…` returns false if they then can't be. */
export class Term {
  network: number | undefined;
  otherNetworks: readonly number[] = [];
  protocols: readonly Protocol[] = [];
  otherProtocols: readonly Protocol[] = [];
  shortest = 0;
  longest = Infinity;
  status = 0;
  statusMask = 0;
  equal = new Map<number, Bits>();
  /** In each group at least one bit differs. None of their bits is in `equal`. */
  different: readonly (readonly Bits[])[] = [];

  copy(): Term {
    return Object.assign(new Term(), this, { equal: new Map(this.equal) });
  }

  /** About how many octets it takes a look at to copy, narrow or compare it. */
  get size(): number {
    const differing = this.different.reduce((octets, group) => octets + group.length, 0);
    return 1 + this.equal.size + differing * (2 + this.different.length);
  }

  get bases(): Set<Base> {
    return new Set([...this.equal.values()].map(({ base }) => base));
  }

  requireNetwork(type: number, negated: boolean): boolean {
    if (this.network !== undefined) return (this.network === type) !== negated;
    if (negated) this.otherNetworks = [...this.otherNetworks, type];
    else if (this.otherNetworks.includes(type)) return false;
    else [this.network, this.otherNetworks] = [type, []];
    return true;
  }

  requireProtocol(protocol: Protocol): boolean {
    if (this.protocols.some((other) => areExclusive(other, protocol))) return false;
    if (this.otherProtocols.some((other) => isWithin(protocol, other))) return false;
    if (!this.has(protocol))
      this.protocols = [...this.protocols.filter((other) => !isWithin(protocol, other)), protocol];
    const type = networkTypeOf(protocol);
    return type === undefined || this.requireNetwork(type, false);
  }

  forbidProtocol(protocol: Protocol): boolean {
    if (!this.otherProtocols.includes(protocol)) this.otherProtocols = [...this.otherProtocols, protocol];
    return !this.has(protocol);
  }

  /** Whether the term's other demands already keep the protocol out. */
  rulesOut(protocol: Protocol): boolean {
    const type = networkTypeOf(protocol);
    if (type !== undefined && this.lacksNetwork(type)) return true;
    return this.protocols.some((other) => areExclusive(other, protocol));
  }

  requireLength(atLeast: number, negated: boolean): boolean {
    if (negated) this.longest = Math.min(this.longest, atLeast - 1);
    else this.shortest = Math.max(this.shortest, atLeast);
    return this.shortest <= this.longest;
  }

  requireStatus(bit: number, negated: boolean): boolean {
    if (this.statusMask & bit) return ((this.status & bit) === 0) === negated;
    this.statusMask |= bit;
    if (!negated) this.status |= bit;
    return true;
  }

  requireEqual(octets: readonly Bits[]): boolean {
    for (const bits of octets) {
      const known = this.equal.get(keyOf(bits));
      if (known && (known.value ^ bits.value) & known.mask & bits.mask) return false;
      const merged = known && { ...bits, mask: known.mask | bits.mask, value: known.value | bits.value };
      this.equal.set(keyOf(bits), merged ?? bits);
    }
    const groups = this.different;
    this.different = [];
    return groups.every((group) => this.addGroup(group));
  }

  requireDifferent(group: readonly Bits[]): boolean {
    for (const bits of group)
      if (!this.equal.has(keyOf(bits))) this.equal.set(keyOf(bits), { ...bits, mask: 0, value: 0 });
    return this.addGroup(group);
  }

  /** Whether every frame that satisfies `other` satisfies this. It may say no wrongly, which costs only a row. */
  covers(other: Term): boolean {
    if (this.network !== undefined && this.network !== other.network) return false;
    if (this.equal.size > other.equal.size || this.shortest > other.shortest || this.longest < other.longest)
      return false;
    for (const [key, { mask, value }] of this.equal) {
      const theirs = other.equal.get(key);
      if (!theirs || mask & ~theirs.mask || (value ^ theirs.value) & mask) return false;
    }
    return (
      (this.statusMask & (~other.statusMask | (this.status ^ other.status))) === 0 &&
      this.otherNetworks.every((type) => other.lacksNetwork(type)) &&
      this.protocols.every((protocol) => other.has(protocol)) &&
      this.otherProtocols.every((protocol) => other.otherProtocols.includes(protocol) || other.rulesOut(protocol)) &&
      this.different.every((group) => other.differsFrom(group))
    );
  }

  private has(protocol: Protocol): boolean {
    return this.protocols.some((other) => isWithin(other, protocol));
  }

  private lacksNetwork(type: number): boolean {
    return this.network === undefined ? this.otherNetworks.includes(type) : this.network !== type;
  }

  private differsFrom(group: readonly Bits[]): boolean {
    const contradicts = (bits: Bits): boolean => {
      const known = this.equal.get(keyOf(bits));
      return known !== undefined && ((known.value ^ bits.value) & known.mask & bits.mask) !== 0;
    };
    const isInGroup = (own: Bits): boolean =>
      group.some((bits) => keyOf(bits) === keyOf(own) && !(own.mask & (~bits.mask | (bits.value ^ own.value))));
    return group.some(contradicts) || this.different.some((own) => own.every(isInGroup));
  }

  private addGroup(group: readonly Bits[]): boolean {
    if (this.differsFrom(group)) return true;
    const open = group.flatMap((bits) => {
      const mask = bits.mask & ~(this.equal.get(keyOf(bits))?.mask ?? 0);
      return mask ? [{ ...bits, mask, value: bits.value & mask }] : [];
    });
    if (open.length === 0) return false;
    if (open.length === 1 && (open[0].mask & (open[0].mask - 1)) === 0) return this.requireEqual(flipsOf(open));
    this.different = [...this.different, open];
    return true;
  }
}
