import { DSMON_MIB } from '../../../mibs/dsmon-mib.ts';
import type { ControlTable } from '../mib/control-table.ts';
import { counter, numberPart } from '../patterns/keyed-rows.ts';
import { wideColumns } from '../patterns/wide-counters.ts';
import {
  addTraffic,
  type Collected,
  dsmonCollection,
  type DsmonContext,
  GROUP,
  OCTETS,
  PACKETS,
} from './collection.ts';

const { dsmonStatsControlTable, dsmonStatsTable } = DSMON_MIB.tables;

export const IN = 0;
export const OUT = 2;
/** In the order of the 64-bit columns. */
export const BOTH_DIRECTIONS = [IN + PACKETS, IN + OCTETS, OUT + PACKETS, OUT + OCTETS].map(counter);

export type StatsControl = ControlTable<typeof dsmonStatsControlTable, Collected>;

export function dsmonStatsGroup(context: DsmonContext): StatsControl {
  const control = dsmonCollection(context, {
    table: dsmonStatsControlTable,
    shape: { keyWords: 1, counters: 4 },
    orders: [[numberPart(GROUP)]],
    protocolWords: [],
    isDefault: true,
    counter: (table) => (traffic) =>
      addTraffic(table, traffic, traffic.outbound && traffic.source.link.duplex !== 'half' ? OUT : IN),
  });
  context.registry.table(
    dsmonStatsTable,
    control.data(({ orders }) => orders[0]),
    wideColumns(dsmonStatsTable, BOTH_DIRECTIONS),
  );
  return control;
}
