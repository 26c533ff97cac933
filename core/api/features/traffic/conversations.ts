import type { Probe } from '../../../probe/probe.ts';
import { NONE } from '../../../base/tables/counter-table.ts';
import type { ListView } from '../../views/list.ts';
import { inSlices } from '../../../base/time/slices.ts';
import { sortedRange, type SortKey } from '../../views/sort.ts';
import { Hosts } from './hosts.ts';
import { AddressTable, type Scope, type SlotCounter } from './layers.ts';
import { addressFinder, addressOrder, named, type Named } from './naming.ts';
import { sharesOf, type ProtocolCounts } from './protocols.ts';

const MOST_PROTOCOLS_SHOWN = 4;

type Count = 'octets' | 'packets' | 'octetsAToB' | 'octetsBToA';

export interface ConversationRow extends Readonly<Record<Count, number>> {
  readonly a: string;
  readonly aName: string;
  readonly b: string;
  readonly bName: string;
  /** The largest few. */
  readonly protocols: string;
}

/** The two directions between two hosts are two rows of the matrix. A conversation is its place in `aToB` and `bToA`. */
export class Conversations implements ListView<number, ConversationRow> {
  private readonly rows: AddressTable;
  /** One of a conversation's two slots may be `NONE`. */
  private readonly aToB: number[] = [];
  private readonly bToA: number[] = [];
  /** In one host's list, that host is in every row, and a search looks only at its peers. */
  private isOfOneHost = false;
  private readonly octetsOf: SlotCounter;
  private readonly packetsOf: SlotCounter;
  private readonly addProtocols: (slot: number, counts: ProtocolCounts) => void;
  private readonly counters: Readonly<Record<Count, (pair: number) => number>> = {
    octets: (pair) => this.octetsOf(this.aToB[pair]) + this.octetsOf(this.bToA[pair]),
    packets: (pair) => this.packetsOf(this.aToB[pair]) + this.packetsOf(this.bToA[pair]),
    octetsAToB: (pair) => this.octetsOf(this.aToB[pair]),
    octetsBToA: (pair) => this.octetsOf(this.bToA[pair]),
  };

  constructor(
    private readonly probe: Probe,
    private readonly scope: Scope,
  ) {
    this.rows = new AddressTable(probe, 'matrix', scope);
    this.octetsOf = this.rows.counter('Octets');
    this.packetsOf = this.rows.counter('Pkts');
    this.addProtocols = this.rows.protocolCounter('Octets');
  }

  /** A is the end that sent more. With `host`, these are that host's conversations only, and it is A in each. */
  async all(host?: Uint8Array): Promise<number[]> {
    const { rows, octetsOf, packetsOf } = this;
    this.isOfOneHost = host !== undefined;
    const isHost = host && rows.matcher(host);
    const reverse = isHost ? (slot: number) => rows.reverse(slot) : rows.reverser();
    await inSlices(rows.all(), (slot) => {
      if (isHost && !isHost(slot, 0) && !isHost(slot, 1)) return;
      const back = reverse(slot);
      if (back > slot || (this.scope.protocol !== undefined && packetsOf(slot) + packetsOf(back) === 0)) return;
      const leads = isHost ? isHost(slot, 0) : octetsOf(slot) >= octetsOf(back);
      this.aToB.push(leads ? slot : back);
      this.bToA.push(leads ? back : slot);
    });
    return this.aToB.map((_, pair) => pair);
  }

  readonly row = (pair: number): ConversationRow => {
    // In a flood, a slot may have gone to another pair of hosts since it was listed.
    if (this.aToB[pair] !== NONE) this.bToA[pair] = this.rows.reverse(this.aToB[pair]);
    const [a, b] = [0, 1].map((end) => named(this.probe, this.peek(pair, end)));
    const byProtocol: ProtocolCounts = new Map();
    this.addProtocols(this.aToB[pair], byProtocol);
    this.addProtocols(this.bToA[pair], byProtocol);
    const largest = sharesOf(byProtocol).slice(0, MOST_PROTOCOLS_SHOWN);
    return {
      a: a.address,
      aName: a.name,
      b: b.address,
      bName: b.name,
      protocols: largest.map(({ label }) => label).join(', '),
      octets: this.counters.octets(pair),
      packets: this.counters.packets(pair),
      octetsAToB: this.counters.octetsAToB(pair),
      octetsBToA: this.counters.octetsBToA(pair),
    };
  };

  readonly sortKey = (column: string): ((pair: number) => SortKey) =>
    Object.hasOwn(this.counters, column)
      ? this.counters[column as Count]
      : (pair) => addressOrder(this.peek(pair, column === 'b' ? 1 : 0));

  readonly finder = (word: string): ((pair: number) => boolean) => {
    const finds = addressFinder(this.probe, word);
    return (pair) => (!this.isOfOneHost && finds(this.peek(pair, 0))) || finds(this.peek(pair, 1));
  };

  private peek(pair: number, end: number): Uint8Array {
    return this.aToB[pair] === NONE ? this.rows.peek(this.bToA[pair], 1 - end) : this.rows.peek(this.aToB[pair], end);
  }
}

interface HeatMap {
  readonly hosts: readonly Named[];
  readonly hostCount: number;
  /** By sender, then by receiver. */
  readonly octets: readonly (readonly number[])[];
}

/** The traffic among the busiest hosts. */
export async function heatMap(probe: Probe, scope: Scope, size: number): Promise<HeatMap> {
  const hosts = new Hosts(probe, scope);
  const all = await hosts.all();
  const top = (await sortedRange(all, hosts.counters.octets, true, 0, size)).map((slot) => hosts.rows.address(slot));
  const matrix = new AddressTable(probe, 'matrix', scope);
  const octetsOf = matrix.counter('Octets');
  return {
    hosts: top.map((address) => named(probe, address)),
    hostCount: all.length,
    octets: top.map((from) => top.map((to) => octetsOf(matrix.find(from, to)))),
  };
}
