import { HC_RMON_MIB } from '../../../mibs/hc-rmon-mib.ts';
import type { MibTable } from '../../../mibs/module.ts';
import { RMON2_MIB } from '../../../mibs/rmon2-mib.ts';
import type { Directory } from '../../decode/directory/directory.ts';
import type { Rows } from '../mib/rows.ts';
import type { Columns } from '../mib/served-table.ts';
import type { GroupContext } from '../context.ts';
import { keyAddress, reverseSlot } from '../patterns/keyed-rows.ts';
import { measureGrowth, topNReports, type Growth } from '../patterns/top-n.ts';
import { wideColumns } from '../patterns/wide-counters.ts';
import * as layered from './layered-tables.ts';
import { OCTETS, PACKETS } from './matrix.ts';

const { nlMatrixTopNControlTable, alMatrixTopNControlTable } = RMON2_MIB.tables;
const NlBase = nlMatrixTopNControlTable.columns.nlMatrixTopNControlRateBase.syntax.labels;
const AlBase = alMatrixTopNControlTable.columns.alMatrixTopNControlRateBase.syntax.labels;

const ALL_PROTOCOLS: readonly number[] = [
  AlBase.alMatrixTopNAllPkts,
  AlBase.alMatrixTopNAllOctets,
  AlBase.alMatrixTopNAllHighCapacityPkts,
  AlBase.alMatrixTopNAllHighCapacityOctets,
];

interface RankedPair {
  readonly protocol: number;
  readonly application: number;
  readonly source: Uint8Array;
  readonly destination: Uint8Array;
  /** Packets, packets back, octets, octets back. */
  readonly rates: readonly number[];
}

/** In both enumerations the odd rate bases are packets. */
const counterOf = (rateBase: number): number => (rateBase % 2 === 1 ? PACKETS : OCTETS);

function describe(directory: Directory, { table, of }: Growth, slot: number): RankedPair {
  const pair = table.parent ? { table: table.parent, slot: table.keyWord(slot, layered.NETWORK_ROW) } : { table, slot };
  const back = reverseSlot({ table, slot }, 4);
  return {
    protocol: pair.table.keyWord(pair.slot, layered.PROTOCOL),
    application: table.keyWord(slot, layered.APPLICATION),
    source: keyAddress(directory, pair, layered.FIRST_ADDRESS, layered.PROTOCOL),
    destination: keyAddress(directory, pair, layered.SECOND_ADDRESS, layered.PROTOCOL),
    rates: [of(slot, PACKETS), of(back, PACKETS), of(slot, OCTETS), of(back, OCTETS)],
  };
}

/** No child of the row's protocol is counted for the same two hosts. */
function isTerminal(directory: Directory, { table }: Growth, slot: number): boolean {
  const own = table.keyWord(slot, layered.APPLICATION);
  let terminal = true;
  table.forEachChild(table.keyWord(slot, layered.NETWORK_ROW), (sibling) => {
    if (directory.withLocalIndex(table.keyWord(sibling, layered.APPLICATION))?.parent?.localIndex === own)
      terminal = false;
  });
  return terminal;
}

function serveReports({ registry }: GroupContext, layer: 'nl' | 'al', rows: (wide: boolean) => Rows<RankedPair>): void {
  const name = `${layer}MatrixTopN` as const;
  const rates = [0, 1, 2, 3].map((i) => (pair: RankedPair) => pair.rates[i]);
  const identity = (prefix: string): Columns<MibTable, RankedPair> => ({
    [`${prefix}ProtocolDirLocalIndex`]: (pair) => pair.protocol,
    [`${prefix}SourceAddress`]: (pair) => pair.source,
    [`${prefix}DestAddress`]: (pair) => pair.destination,
    [`${prefix}AppProtocolDirLocalIndex`]: (pair) => pair.application,
  });
  registry.table<MibTable, RankedPair>(RMON2_MIB.tables[`${name}Table`], rows(false), {
    ...identity(name),
    [`${name}PktRate`]: rates[0],
    [`${name}ReversePktRate`]: rates[1],
    [`${name}OctetRate`]: rates[2],
    [`${name}ReverseOctetRate`]: rates[3],
  });
  const wide: MibTable = HC_RMON_MIB.tables[`${name}HighCapacityTable`];
  registry.table(wide, rows(true), { ...wideColumns(wide, rates), ...identity(`${name}HighCapacity`) });
}

export function matrixTopNGroups(
  context: GroupContext,
  matrixOf: (index: number) => layered.LayeredTables | undefined,
): void {
  const { directory } = context;
  const network = topNReports(context, {
    table: nlMatrixTopNControlTable,
    repeats: true,
    begin: ({ nlMatrixTopNControlMatrixIndex: index, nlMatrixTopNControlRateBase: base }) =>
      measureGrowth(
        () => matrixOf(index)?.network,
        (growth, size) => growth.leaders(counterOf(base), size).map((slot) => describe(directory, growth, slot)),
      ),
  });
  serveReports(context, 'nl', (wide) =>
    network.rows((settings) => wide === settings.nlMatrixTopNControlRateBase >= NlBase.nlMatrixTopNHighCapacityPkts),
  );

  const application = topNReports(context, {
    table: alMatrixTopNControlTable,
    repeats: true,
    begin: ({ alMatrixTopNControlMatrixIndex: index, alMatrixTopNControlRateBase: base }) =>
      measureGrowth(
        () => matrixOf(index)?.application,
        (growth, size) =>
          growth
            .leaders(
              counterOf(base),
              size,
              (slot) => ALL_PROTOCOLS.includes(base) || isTerminal(directory, growth, slot),
            )
            .map((slot) => describe(directory, growth, slot)),
      ),
  });
  serveReports(context, 'al', (wide) =>
    application.rows(
      (settings) => wide === settings.alMatrixTopNControlRateBase >= AlBase.alMatrixTopNTerminalsHighCapacityPkts,
    ),
  );
}
