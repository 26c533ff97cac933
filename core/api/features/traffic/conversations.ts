import type { KeyedRow } from '../../../groups/patterns/keyed-rows.ts';
import type { Probe } from '../../../probe/probe.ts';
import type { ListView } from '../../views/list.ts';
import { inSlices } from '../../views/slices.ts';
import { sortedRange, type SortKey } from '../../views/sort.ts';
import { Hosts } from './hosts.ts';
import { AddressTable, type RowCounter, type Scope } from './layers.ts';
import { addressOrder, named, searchTextOf, type Named } from './naming.ts';
import { sharesOf, type ProtocolCounts } from './protocols.ts';

const MOST_PROTOCOLS_SHOWN = 4;

/** The matrix rows of both directions between two hosts. At least one of them is there. */
interface Pair {
  readonly aToB: KeyedRow | undefined;
  readonly bToA: KeyedRow | undefined;
}

type Count = 'octets' | 'packets' | 'octetsAToB' | 'octetsBToA';

export interface ConversationRow extends Readonly<Record<Count, number>> {
  readonly a: string;
  readonly aName: string;
  readonly b: string;
  readonly bName: string;
  /** The largest few. */
  readonly protocols: string;
}

const countOf = (read: RowCounter, row: KeyedRow | undefined): number => (row ? read(row) : 0);

export class Conversations implements ListView<Pair, ConversationRow> {
  private readonly table: AddressTable;
  private readonly octetsOf: RowCounter;
  private readonly counters: Readonly<Record<Count, (pair: Pair) => number>>;
  private readonly addProtocols: (row: KeyedRow, counts: ProtocolCounts) => void;

  constructor(
    private readonly probe: Probe,
    private readonly scope: Scope,
  ) {
    const table = (this.table = new AddressTable(probe, 'matrix', scope));
    const [octets, packets] = [table.counter('Octets'), table.counter('Pkts')];
    this.octetsOf = octets;
    this.addProtocols = table.protocolCounter('Octets');
    this.counters = {
      octets: ({ aToB, bToA }) => countOf(octets, aToB) + countOf(octets, bToA),
      packets: ({ aToB, bToA }) => countOf(packets, aToB) + countOf(packets, bToA),
      octetsAToB: ({ aToB }) => countOf(octets, aToB),
      octetsBToA: ({ bToA }) => countOf(octets, bToA),
    };
  }

  /** A is the end that sent more. With `host`, these are that host's conversations only, and it is A in each. */
  async all(host?: Uint8Array): Promise<Pair[]> {
    const { table, octetsOf } = this;
    const isHost = (row: KeyedRow, place: number): boolean => !host || table.holds(row, place, host);
    const pairs: Pair[] = [];
    await inSlices(table.all(), (row) => {
      if (!isHost(row, 0) && !isHost(row, 1)) return;
      const back = table.reverse(row);
      if (back && back.slot < row.slot) return;
      const leads = host ? isHost(row, 0) : octetsOf(row) >= countOf(octetsOf, back);
      const pair = leads ? { aToB: row, bToA: back } : { aToB: back, bToA: row };
      if (this.scope.protocol === undefined || this.counters.packets(pair) > 0) pairs.push(pair);
    });
    return pairs;
  }

  readonly row = (pair: Pair): ConversationRow => {
    const [a, b] = [0, 1].map((end) => named(this.probe, this.address(pair, end)));
    const byProtocol: ProtocolCounts = new Map();
    for (const row of [pair.aToB, pair.bToA]) if (row) this.addProtocols(row, byProtocol);
    const protocols = sharesOf(byProtocol)
      .slice(0, MOST_PROTOCOLS_SHOWN)
      .map(({ label }) => label)
      .join(', ');
    const counts = Object.fromEntries(Object.entries(this.counters).map(([name, read]) => [name, read(pair)]));
    return {
      a: a.address,
      aName: a.name,
      b: b.address,
      bName: b.name,
      protocols,
      ...(counts as Record<Count, number>),
    };
  };

  readonly sortKey = (column: string): ((pair: Pair) => SortKey) =>
    Object.hasOwn(this.counters, column)
      ? this.counters[column as Count]
      : (pair) => addressOrder(this.address(pair, column === 'b' ? 1 : 0));

  readonly searchText = (pair: Pair): string =>
    `${searchTextOf(this.probe, this.address(pair, 0))}\n${searchTextOf(this.probe, this.address(pair, 1))}`;

  private address({ aToB, bToA }: Pair, end: number): Uint8Array {
    return aToB ? this.table.address(aToB, end) : this.table.address(bToA as KeyedRow, 1 - end);
  }
}

export interface HeatMap {
  readonly hosts: readonly Named[];
  readonly hostCount: number;
  /** By sender, then by receiver. */
  readonly octets: readonly (readonly number[])[];
}

/** The traffic among the busiest hosts. */
export async function heatMap(probe: Probe, scope: Scope, size: number): Promise<HeatMap> {
  const hosts = new Hosts(probe, scope);
  const all = await hosts.all();
  const top = (await sortedRange(all, hosts.counters.octets, true, 0, size)).map((row) => hosts.table.address(row));
  const matrix = new AddressTable(probe, 'matrix', scope);
  const octetsOf = matrix.counter('Octets');
  return {
    hosts: top.map((address) => named(probe, address)),
    hostCount: all.length,
    octets: top.map((from) => top.map((to) => countOf(octetsOf, matrix.find(from, to)))),
  };
}
