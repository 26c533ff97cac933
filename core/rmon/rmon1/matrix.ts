import { HC_RMON_MIB } from '../../../mibs/hc-rmon-mib.ts';
import { RMON_MIB } from '../../../mibs/rmon-mib.ts';
import { RMON2_MIB } from '../../../mibs/rmon2-mib.ts';
import { augmented } from '../mib/control-row.ts';
import type { Traffic } from '../sources/traffic.ts';
import type { CounterTable } from '../../base/tables/counter-table.ts';
import type { GroupContext } from '../context.ts';
import { collectionTable, NEVER_SHEDS } from '../patterns/collection.ts';
import { counter, grantedTable, KeyedRows, keyOctets, macPart, type KeyedRow } from '../patterns/keyed-rows.ts';
import { wideColumns } from '../patterns/wide-counters.ts';

const { matrixControlTable, matrixSDTable, matrixDSTable } = RMON_MIB.tables;
const { matrixSDHighCapacityTable, matrixDSHighCapacityTable } = HC_RMON_MIB.tables;

const MAX_PAIRS = 100_000;
const SOURCE = 0;
const DESTINATION = 2;
const PACKETS = 0;
const OCTETS = 1;
const ERRORS = 2;

function count(pairs: CounterTable, traffic: Traffic): void {
  if (!traffic.hasMacs) return;
  traffic.putMac(pairs.key, SOURCE, true);
  traffic.putMac(pairs.key, DESTINATION, false);
  // Only good frames discover conversations.
  if (traffic.bad && !pairs.find()) return;
  const slot = pairs.touch(traffic.firstTicks, traffic.lastTicks);
  pairs.add(slot, PACKETS, traffic.packets);
  pairs.add(slot, OCTETS, traffic.octets);
  if (traffic.bad) pairs.add(slot, ERRORS, traffic.packets);
}

const sourceMac = (row: KeyedRow): Uint8Array => keyOctets(row, SOURCE, 6);
const destinationMac = (row: KeyedRow): Uint8Array => keyOctets(row, DESTINATION, 6);

export function matrixGroup(context: GroupContext): void {
  const { registry } = context;
  const control = collectionTable(context, {
    table: augmented(matrixControlTable, RMON2_MIB.tables.matrixControl2Table),
    start(row, source) {
      const table = grantedTable(row.grant, { keyWords: 4, counters: 3 }, -1, MAX_PAIRS);
      row.onStop(source.collect((traffic) => count(table, traffic), table));
      const parts = [macPart(SOURCE), macPart(DESTINATION)];
      return { table, bySource: new KeyedRows(table, parts), byDestination: new KeyedRows(table, parts.toReversed()) };
    },
    columns: {
      matrixControlTableSize: ({ state }) => state?.table.size ?? 0,
      matrixControlLastDeleteTime: ({ state }) => state?.table.lastDeleteTime ?? 0,
      matrixControlDroppedFrames: NEVER_SHEDS,
      matrixControlCreateTime: (row) => row.createTime,
    },
  });

  const bySource = control.data((pairs) => pairs.bySource);
  registry.table(matrixSDTable, bySource, {
    matrixSDSourceAddress: sourceMac,
    matrixSDDestAddress: destinationMac,
    matrixSDPkts: counter(PACKETS),
    matrixSDOctets: counter(OCTETS),
    matrixSDErrors: counter(ERRORS),
  });

  const byDestination = control.data((pairs) => pairs.byDestination);
  registry.table(matrixDSTable, byDestination, {
    matrixDSSourceAddress: sourceMac,
    matrixDSDestAddress: destinationMac,
    matrixDSPkts: counter(PACKETS),
    matrixDSOctets: counter(OCTETS),
    matrixDSErrors: counter(ERRORS),
  });

  const wide = [PACKETS, OCTETS].map(counter);
  registry.table(matrixSDHighCapacityTable, bySource, wideColumns(matrixSDHighCapacityTable, wide));
  registry.table(matrixDSHighCapacityTable, byDestination, wideColumns(matrixDSHighCapacityTable, wide));
}
