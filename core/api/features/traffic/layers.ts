import type { Oid } from '../../../../mibs/module.ts';
import type { Protocol } from '../../../decode/directory/protocol.ts';
import { UserError } from '../../../base/errors.ts';
import { keyOctets, reverseSlot } from '../../../rmon/patterns/keyed-rows.ts';
import { APPLICATION, FIRST_ADDRESS, PROTOCOL } from '../../../rmon/rmon2/layered-tables.ts';
import type { ServedTable } from '../../../rmon/mib/served-table.ts';
import type { Probe } from '../../../probe/probe.ts';
import { NONE, type CounterTable } from '../../../base/tables/counter-table.ts';
import { printable } from '../../../base/text/printable.ts';
import { servedTable } from '../tables/describe.ts';
import { collectionOn, counterOf } from './collections.ts';
import type { ProtocolCounts } from './protocols.ts';
import { slotsOf, slotWithKey, tableBehind } from './slots.ts';

/** RMON's tables go by MAC address, and RMON2's by IP address. The pages treat both alike. */
export type Layer = 'ip' | 'mac';
/** Zero for `NONE`. */
export type SlotCounter = (slot: number) => number;

export interface Scope {
  readonly source: number;
  readonly layer: Layer;
  /** Counts only one protocol, given by name or dotted path. For IP addresses only. */
  readonly protocol?: string;
}

export const MAC_LENGTH = 6;
const EVERY_TIME = 0;
const NO_INDEX: Oid = [];
/** A mark is a hash that is the same in both directions. */
const MARKS_PER_ROW = 4;
const GOLDEN_RATIO = 0x9e3779b1;

const TABLES = {
  host: { mac: 'host', ip: 'nlHost', application: 'alHost' },
  matrix: { mac: 'matrixSD', ip: 'nlMatrixSD', application: 'alMatrixSD' },
};
const CONTROL_TABLES = {
  host: { mac: 'hostControlTable', ip: 'hlHostControlTable' },
  matrix: { mac: 'matrixControlTable', ip: 'hlMatrixControlTable' },
};

/** The host or matrix rows of one data source, at either layer, by slot. */
export class AddressTable {
  readonly isMac: boolean;
  readonly table: CounterTable;
  private readonly addressWords: number;
  private readonly served: ServedTable;
  /** IPv4 and IPv6, whatever the link's encapsulation. */
  private readonly networks: readonly Protocol[];
  private readonly wanted: readonly Protocol[] | undefined;
  private readonly peeked = new DataView(new ArrayBuffer(16));
  private readonly peekedByLength: (Uint8Array | undefined)[] = [];

  constructor(
    private readonly probe: Probe,
    private readonly kind: keyof typeof TABLES,
    private readonly scope: Scope,
  ) {
    const { registry, directory } = probe;
    const { source, layer, protocol } = scope;
    const control = CONTROL_TABLES[kind][layer];
    const collection = collectionOn(registry, control, source);
    const { state } = servedTable(registry, control).rows.get([collection]) as { state: object };
    this.isMac = layer === 'mac';
    this.addressWords = this.isMac ? 2 : 4;
    this.served = servedTable(registry, `${TABLES[kind][layer]}Table`);
    this.table = tableBehind(this.served.rows, this.isMac ? [collection] : [collection, EVERY_TIME], state);
    this.networks = directory.bases
      .flatMap((base) => base.children)
      .filter((one) => one.wildcard && one.addressLength > 0);
    this.wanted = protocol === undefined || this.isMac ? undefined : directory.named(protocol);
    if (this.wanted?.length === 0)
      throw new UserError(`The directory has no protocol named ${printable(protocol ?? '')}.`);
  }

  all(): number[] {
    return slotsOf(this.table, (slot) => this.isMac || this.networkOf(slot) !== undefined);
  }

  /** A host's or sender's address at place 0, and a receiver's at place 1. */
  address(slot: number, place = 0): Uint8Array {
    const length = this.isMac ? MAC_LENGTH : (this.networkOf(slot)?.addressLength ?? 0);
    return keyOctets({ table: this.table, slot }, this.firstWord(place), length);
  }

  /** `address` for going through a whole list: the octets are valid only until the next call. */
  peek(slot: number, place = 0): Uint8Array {
    const first = this.firstWord(place);
    const length = this.isMac ? MAC_LENGTH : (this.networkOf(slot)?.addressLength ?? 0);
    for (let at = 0; at < length; at += 4) this.peeked.setInt32(at, this.table.keyWord(slot, first + (at >> 2)));
    return (this.peekedByLength[length] ??= new Uint8Array(this.peeked.buffer, -length & 3, length));
  }

  /** The row of a host, or of a sender and a receiver, or `NONE`. */
  find(...addresses: Uint8Array[]): number {
    const { length } = addresses[0];
    const network = this.networks.find(({ addressLength }) => addressLength === length);
    if (addresses.some((other) => other.length !== length) || (this.isMac ? length !== MAC_LENGTH : !network))
      return NONE;
    const words = addresses.flatMap((address) => this.wordsOf(address));
    return slotWithKey(this.table, network ? [network.localIndex, ...words] : words);
  }

  /** Tells whether a row has this address at a place. */
  matcher(address: Uint8Array): (slot: number, place: number) => boolean {
    const words = this.wordsOf(address);
    return (slot, place) => {
      const first = this.firstWord(place);
      for (let at = 0; at < words.length; at++) if (this.table.keyWord(slot, first + at) !== words[at]) return false;
      return this.address(slot, place).length === address.length;
    };
  }

  /** The matrix row of the other direction, or `NONE`. */
  reverse(slot: number): number {
    const other = reverseSlot({ table: this.table, slot }, this.addressWords);
    return other === slot ? NONE : other;
  }

  /**
   * `reverse` for going through the whole matrix. In a flood hardly any row has one, and a pass over the keys rules most
   * out for far less than a look-up each. A row that comes after this call may be missed.
   */
  reverser(): (slot: number) => number {
    const { table, addressWords } = this;
    const [from, to] = [this.firstWord(0), this.firstWord(1)];
    const shift = Math.clz32(MARKS_PER_ROW * (table.size + 1));
    const markOf = (slot: number): number => {
      let sum = 0;
      for (let at = 0; at < addressWords; at++)
        sum = Math.imul(sum + table.keyWord(slot, from + at) + table.keyWord(slot, to + at), GOLDEN_RATIO);
      return sum >>> shift;
    };
    const rowsByMark = new Uint8ClampedArray(2 ** (32 - shift));
    table.forEach((slot) => rowsByMark[markOf(slot)]++);
    return (slot) => (rowsByMark[markOf(slot)] > 1 ? this.reverse(slot) : NONE);
  }

  /** Reads the column whose name ends in `suffix`, such as `InPkts`, for the protocol of the scope if it has one. */
  counter(suffix: string): SlotCounter {
    const { wanted } = this;
    const whole = this.wholeCounter(suffix);
    if (!wanted) return whole;
    const eachProtocol = this.protocolReader(suffix);
    return (slot) => {
      const network = this.networkOf(slot);
      if (network && wanted.includes(network)) return whole(slot);
      let sum = 0;
      eachProtocol(slot, (protocol, count) => (sum += wanted.includes(protocol) ? count : 0));
      return sum;
    };
  }

  wholeCounter(suffix: string): SlotCounter {
    const read = counterOf(this.served, TABLES[this.kind][this.scope.layer] + suffix);
    const row = { table: this.table, slot: NONE };
    return (slot) => {
      row.slot = slot;
      return slot === NONE ? 0 : read(row, NO_INDEX);
    };
  }

  /** Adds what a row counts for its network protocol, and for each protocol above that. */
  protocolCounter(suffix: string): (slot: number, counts: ProtocolCounts) => void {
    const [whole, eachProtocol] = [this.wholeCounter(suffix), this.protocolReader(suffix)];
    return (slot, counts) => {
      const add = (protocol: Protocol, count: number): unknown =>
        counts.set(protocol, (counts.get(protocol) ?? 0) + count);
      const network = this.networkOf(slot);
      if (network) add(network, whole(slot));
      eachProtocol(slot, add);
    };
  }

  private networkOf(slot: number): Protocol | undefined {
    if (this.isMac || slot === NONE) return undefined;
    const localIndex = this.table.keyWord(slot, PROTOCOL);
    for (let at = 0; at < this.networks.length; at++)
      if (this.networks[at].localIndex === localIndex) return this.networks[at];
    return undefined;
  }

  private firstWord(place: number): number {
    return (this.isMac ? 0 : FIRST_ADDRESS) + place * this.addressWords;
  }

  /** The reverse of `keyOctets`. */
  private wordsOf(address: Uint8Array): number[] {
    const padded = Buffer.alloc(16);
    padded.set(address, -address.length & 3);
    return Array.from({ length: this.addressWords }, (_, word) => padded.readInt32BE(4 * word));
  }

  private protocolReader(suffix: string): (slot: number, visit: (protocol: Protocol, count: number) => void) => void {
    const { registry, directory } = this.probe;
    const name = TABLES[this.kind].application;
    const read = counterOf(servedTable(registry, `${name}Table`), name + suffix);
    const table = this.table.children;
    return (parent, visit) => {
      if (parent === NONE) return;
      table?.forEachChild(parent, (slot) => {
        const protocol = directory.withLocalIndex(table.keyWord(slot, APPLICATION));
        if (protocol) visit(protocol, read({ table, slot }, NO_INDEX));
      });
    };
  }
}
