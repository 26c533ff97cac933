import { DSMON_MIB } from '../../../mibs/dsmon-mib.ts';
import type { ControlTable } from '../mib/control-table.ts';
import type { Traffic } from '../sources/traffic.ts';
import type { CounterTable } from '../../base/tables/counter-table.ts';
import {
  addressPart,
  byTimeMark,
  counter,
  createTime,
  type IndexPart,
  keyAddress,
  numberPart,
  reverseSlot,
} from '../patterns/keyed-rows.ts';
import { type Growth, measureGrowth } from '../patterns/top-n.ts';
import { wideColumns } from '../patterns/wide-counters.ts';
import {
  addTraffic,
  type Collected,
  dsmonCollection,
  type DsmonContext,
  GROUP,
  OCTETS,
  PACKETS,
  terminalOf,
} from './collection.ts';
import { counterOf, dsmonReports, type Ranked } from './reports.ts';

const { dsmonMatrixCtlTable, dsmonMatrixSDTable, dsmonMatrixDSTable, dsmonMatrixTopNCtlTable, dsmonMatrixTopNTable } =
  DSMON_MIB.tables;

export const NETWORK = 1;
export const APPLICATION = 2;
export const SOURCE = 3;
const DESTINATION = 7;

export type MatrixControl = ControlTable<typeof dsmonMatrixCtlTable, Collected>;

interface RankedPair extends Ranked {
  readonly source: Uint8Array;
  readonly destination: Uint8Array;
  /** Packets, packets back, octets, octets back. */
  readonly rates: readonly number[];
}

function count(table: CounterTable, traffic: Traffic): void {
  const { network } = traffic.stack;
  const terminal = terminalOf(traffic.stack);
  if (!network?.addressLength || !terminal || terminal === network) return;
  table.key[NETWORK] = network.localIndex;
  table.key[APPLICATION] = terminal.localIndex;
  traffic.putAddress(table.key, SOURCE, true);
  traffic.putAddress(table.key, DESTINATION, false);
  addTraffic(table, traffic);
}

function describe({ directory }: DsmonContext, { table, of }: Growth, slot: number): RankedPair {
  const row = { table, slot };
  const back = reverseSlot(row, 4);
  return {
    group: table.keyWord(slot, GROUP),
    protocols: [table.keyWord(slot, NETWORK), table.keyWord(slot, APPLICATION)],
    source: keyAddress(directory, row, SOURCE, NETWORK),
    destination: keyAddress(directory, row, DESTINATION, NETWORK),
    rates: [PACKETS, OCTETS].flatMap((which) => [of(slot, which), of(back, which)]),
  };
}

export function dsmonMatrixGroup(context: DsmonContext): MatrixControl {
  const { registry, directory } = context;
  const order = (...addresses: number[]): IndexPart[] => [
    numberPart(GROUP),
    numberPart(NETWORK),
    ...addresses.map((word) => addressPart(directory, word, NETWORK)),
    numberPart(APPLICATION),
  ];
  const control = dsmonCollection(context, {
    table: dsmonMatrixCtlTable,
    shape: { keyWords: 11, counters: 2 },
    orders: [order(SOURCE, DESTINATION), order(DESTINATION, SOURCE)],
    protocolWords: [NETWORK, APPLICATION],
    counter: (table) => (traffic) => count(table, traffic),
  });
  const counts = [PACKETS, OCTETS].map(counter);
  registry.table(
    dsmonMatrixSDTable,
    control.data(({ orders }) => byTimeMark(context.clock, orders[0])),
    { ...wideColumns(dsmonMatrixSDTable, counts), dsmonMatrixSDCreateTime: createTime },
  );
  registry.table(
    dsmonMatrixDSTable,
    control.data(({ orders }) => byTimeMark(context.clock, orders[1])),
    { ...wideColumns(dsmonMatrixDSTable, counts), dsmonMatrixDSCreateTime: createTime },
  );

  const reports = dsmonReports(context, {
    table: dsmonMatrixTopNCtlTable,
    begin: ({ dsmonMatrixTopNCtlMatrixIndex: index, dsmonMatrixTopNCtlRateBase: base }) =>
      measureGrowth(
        () => control.row(index)?.state?.table,
        (growth, size) => growth.leaders(counterOf(base), size).map((slot) => describe(context, growth, slot)),
      ),
  });
  const rates = [0, 1, 2, 3].map((i) => (pair: RankedPair) => pair.rates[i]);
  registry.table(dsmonMatrixTopNTable, reports, {
    ...wideColumns(dsmonMatrixTopNTable, rates),
    dsmonMatrixTopNAggGroup: ({ group }) => group,
    dsmonMatrixTopNNLIndex: ({ protocols }) => protocols[0],
    dsmonMatrixTopNSourceAddress: ({ source }) => source,
    dsmonMatrixTopNDestAddress: ({ destination }) => destination,
    dsmonMatrixTopNALIndex: ({ protocols }) => protocols[1],
  });
  return control;
}
