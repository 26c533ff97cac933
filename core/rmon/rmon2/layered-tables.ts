import type { Directory } from '../../decode/directory/directory.ts';
import { Collection, type Protocol } from '../../decode/directory/protocol.ts';
import type { Grant } from '../mib/budget.ts';
import type { CounterTable, TableShape } from '../../base/tables/counter-table.ts';
import { addressPart, grantedTable, numberPart, type IndexPart } from '../patterns/keyed-rows.ts';

/** A network-layer key starts with the protocol, and its addresses follow. */
export const PROTOCOL = 0;
export const FIRST_ADDRESS = 1;
export const SECOND_ADDRESS = 5;
/** An application-layer key is the network-layer row and the protocol above it. */
export const NETWORK_ROW = 0;
export const APPLICATION = 1;

/** What the default rows ask for, and what -1 stands for. */
export const DEFAULT_NETWORK_ROWS = 100_000;
export const DEFAULT_APPLICATION_ROWS = 300_000;
const MOST_ROWS = 4_000_000;

/** The network-layer and the application-layer table of one hlHostControl or hlMatrixControl row. */
export class LayeredTables {
  readonly network: CounterTable;
  readonly application: CounterTable;
  /** Frames that a table could not count, as it is to hold no rows. */
  networkDrops = 0;
  applicationDrops = 0;

  constructor(
    grant: Grant,
    shape: TableShape,
    applicationCounters: number,
    networkRows: number,
    applicationRows: number,
  ) {
    this.network = grantedTable(grant, shape, networkRows < 0 ? DEFAULT_NETWORK_ROWS : networkRows, MOST_ROWS);
    const desired = applicationRows < 0 ? DEFAULT_APPLICATION_ROWS : applicationRows;
    this.application = grantedTable(
      grant,
      { keyWords: 2, counters: applicationCounters },
      desired,
      MOST_ROWS,
      this.network,
    );
  }

  /** The limit of the smaller table, of those that hold rows at all. */
  get limit(): number {
    return Math.min(this.network.limit || Infinity, this.application.limit || Infinity);
  }

  warm(lookUps: number): void {
    this.network.warm(lookUps);
  }

  countDrops(packets: number, hasApplication: boolean): void {
    const { network, application } = this;
    if (network.limit === 0) this.networkDrops += packets;
    if (hasApplication && (network.limit === 0 || application.limit === 0)) this.applicationDrops += packets;
  }

  /** Deletes the rows of a protocol that is gone or no longer collected. */
  follow(protocol: Protocol, config: number, now: number): void {
    if (protocol.active && config !== Collection.off) return;
    const [table, word] = protocol.addressLength > 0 ? [this.network, PROTOCOL] : [this.application, APPLICATION];
    table.removeWhere((slot) => table.keyWord(slot, word) === protocol.localIndex, now);
  }
}

export const networkIndex = (directory: Directory, ...addresses: number[]): IndexPart[] => [
  numberPart(PROTOCOL),
  ...addresses.map((word) => addressPart(directory, word, PROTOCOL)),
];
