import type { Oid } from '../../../../mibs/module.ts';
import type { Protocol } from '../../../decode/directory/protocol.ts';
import { UserError } from '../../../errors.ts';
import { keyOctets, reverseSlot, type KeyedRow } from '../../../groups/patterns/keyed-rows.ts';
import { APPLICATION, FIRST_ADDRESS, PROTOCOL } from '../../../groups/rmon2/layered-tables.ts';
import type { Rows } from '../../../mib/rows.ts';
import type { ServedTable } from '../../../mib/served-table.ts';
import type { Probe } from '../../../probe/probe.ts';
import { NONE } from '../../../tables/counter-table.ts';
import { printable } from '../../../text/printable.ts';
import { servedTable } from '../tables/describe.ts';
import { collectionOn, counterOf } from './collections.ts';
import type { ProtocolCounts } from './protocols.ts';

/** RMON's tables go by MAC address, and RMON2's by IP address. The pages treat both alike. */
export type Layer = 'ip' | 'mac';
export type RowCounter = (row: KeyedRow) => number;

export interface Scope {
  readonly source: number;
  readonly layer: Layer;
  /** Counts only one protocol, given by name or dotted path. For IP addresses only. */
  readonly protocol?: string;
}

export const MAC_LENGTH = 6;
const EVERY_TIME = 0;
const NO_INDEX: Oid = [];

const TABLES = {
  host: { mac: 'host', ip: 'nlHost', application: 'alHost' },
  matrix: { mac: 'matrixSD', ip: 'nlMatrixSD', application: 'alMatrixSD' },
};
const CONTROL_TABLES = {
  host: { mac: 'hostControlTable', ip: 'hlHostControlTable' },
  matrix: { mac: 'matrixControlTable', ip: 'hlMatrixControlTable' },
};

/**
 * The host or matrix rows of one data source, at either layer. They come from the registry, but their addresses come
 * straight from their keys: building an index for each of 100,000 rows would take several times as long.
 */
export class AddressTable {
  readonly isMac: boolean;
  private readonly served: ServedTable;
  private readonly rows: Rows<KeyedRow>;
  private readonly prefix: Oid;
  /** IPv4 and IPv6, whatever the link's encapsulation. */
  private readonly networks: readonly Protocol[];
  private readonly wanted: readonly Protocol[] | undefined;

  constructor(
    private readonly probe: Probe,
    private readonly kind: keyof typeof TABLES,
    private readonly scope: Scope,
  ) {
    const { registry, directory } = probe;
    const { source, layer, protocol } = scope;
    const collection = collectionOn(registry, CONTROL_TABLES[kind][layer], source);
    this.isMac = layer === 'mac';
    this.served = servedTable(registry, `${TABLES[kind][layer]}Table`);
    this.rows = this.served.rows as Rows<KeyedRow>;
    this.prefix = this.isMac ? [collection] : [collection, EVERY_TIME];
    this.networks = directory.bases
      .flatMap((base) => base.children)
      .filter((one) => one.wildcard && one.addressLength > 0);
    this.wanted = protocol === undefined || this.isMac ? undefined : directory.named(protocol);
    if (this.wanted?.length === 0)
      throw new UserError(`The directory has no protocol named ${printable(protocol ?? '')}.`);
  }

  all(): KeyedRow[] {
    const found: KeyedRow[] = [];
    this.rows.scan(this.prefix, (row) => {
      if (this.isMac || this.networkOf(row)) found.push(row);
    });
    return found;
  }

  /** The row of one host, or of a sender and a receiver. */
  find(...addresses: Uint8Array[]): KeyedRow | undefined {
    const network = this.networks.find(({ addressLength }) => addressLength === addresses[0].length);
    const tail = addresses.flatMap((address) => [address.length, ...address]);
    return this.rows.get([...this.prefix, ...(network ? [network.localIndex] : []), ...tail]);
  }

  networkOf({ table, slot }: KeyedRow): Protocol | undefined {
    const localIndex = table.keyWord(slot, PROTOCOL);
    for (const network of this.networks) if (network.localIndex === localIndex) return network;
    return undefined;
  }

  /** A host's or sender's address at place 0, and a receiver's at place 1. */
  address(row: KeyedRow, place = 0): Uint8Array {
    if (this.isMac) return keyOctets(row, place * this.addressWords, MAC_LENGTH);
    return keyOctets(row, FIRST_ADDRESS + place * this.addressWords, this.networkOf(row)?.addressLength ?? 0);
  }

  holds(row: KeyedRow, place: number, address: Uint8Array): boolean {
    const own = this.address(row, place);
    return own.length === address.length && own.every((octet, at) => octet === address[at]);
  }

  /** The matrix row of the other direction. */
  reverse(row: KeyedRow): KeyedRow | undefined {
    const slot = reverseSlot(row, this.addressWords);
    return slot === NONE || slot === row.slot ? undefined : { table: row.table, slot };
  }

  /** Reads the column whose name ends in `suffix`, such as `InPkts`, for the protocol of the scope if it has one. */
  counter(suffix: string): RowCounter {
    const { wanted } = this;
    const whole = this.wholeCounter(suffix);
    if (!wanted) return whole;
    const eachProtocol = this.protocolReader(suffix);
    return (row) => {
      const network = this.networkOf(row);
      if (network && wanted.includes(network)) return whole(row);
      let sum = 0;
      eachProtocol(row, (protocol, count) => (sum += wanted.includes(protocol) ? count : 0));
      return sum;
    };
  }

  wholeCounter(suffix: string): RowCounter {
    const read = counterOf(this.served, TABLES[this.kind][this.scope.layer] + suffix);
    return (row) => read(row, NO_INDEX);
  }

  /** Adds what a row counts for its network protocol, and for each protocol above that. */
  protocolCounter(suffix: string): (row: KeyedRow, counts: ProtocolCounts) => void {
    const [whole, eachProtocol] = [this.wholeCounter(suffix), this.protocolReader(suffix)];
    return (row, counts) => {
      const add = (protocol: Protocol, count: number): unknown =>
        counts.set(protocol, (counts.get(protocol) ?? 0) + count);
      const network = this.isMac ? undefined : this.networkOf(row);
      if (network) add(network, whole(row));
      eachProtocol(row, add);
    };
  }

  private get addressWords(): number {
    return this.isMac ? 2 : 4;
  }

  private protocolReader(suffix: string): (row: KeyedRow, visit: (protocol: Protocol, count: number) => void) => void {
    const { registry, directory } = this.probe;
    const name = TABLES[this.kind].application;
    const read = counterOf(servedTable(registry, `${name}Table`), name + suffix);
    return ({ table: { children: table }, slot: parent }, visit) =>
      table?.forEachChild(parent, (slot) => {
        const protocol = directory.withLocalIndex(table.keyWord(slot, APPLICATION));
        if (protocol) visit(protocol, read({ table, slot }, NO_INDEX));
      });
  }
}
