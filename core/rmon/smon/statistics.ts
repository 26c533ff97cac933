import { SMON_MIB } from '../../../mibs/smon-mib.ts';
import { Cast } from '../../decode/frame.ts';
import type { Grant } from '../mib/budget.ts';
import type { GroupContext } from '../context.ts';
import { collectionTable } from '../patterns/collection.ts';
import { counter, createTime, grantedTable, KeyedRows, numberPart } from '../patterns/keyed-rows.ts';
import { wideColumns } from '../patterns/wide-counters.ts';

const { smonVlanStatsControlTable, smonVlanIdStatsTable, smonPrioStatsControlTable, smonPrioStatsTable } =
  SMON_MIB.tables;

export const LAST_VLAN = 4094;
const PRIORITIES = 8;

const PACKETS = 0;
const OCTETS = 1;
const NON_UNICAST_PACKETS = 2;
const NON_UNICAST_OCTETS = 3;

/** Counters by one small number, with room for every value of it. */
const numberedRows = (grant: Grant, counters: number, rows: number): KeyedRows =>
  new KeyedRows(grantedTable(grant, { keyWords: 1, counters }, rows, rows), [numberPart(0)]);

export function vlanStatsGroup(context: GroupContext): void {
  const control = collectionTable(context, {
    table: smonVlanStatsControlTable,
    start(row, source) {
      const rows = numberedRows(row.grant, 4, LAST_VLAN);
      const { table } = rows;
      const stop = source.collect((traffic) => {
        const { vlan, packets, octets } = traffic;
        if (traffic.bad || vlan > LAST_VLAN) return;
        table.key[0] = vlan;
        const slot = table.touch(traffic.firstTicks, traffic.lastTicks);
        table.add(slot, PACKETS, packets);
        table.add(slot, OCTETS, octets);
        if (traffic.cast === Cast.unicast) return;
        table.add(slot, NON_UNICAST_PACKETS, packets);
        table.add(slot, NON_UNICAST_OCTETS, octets);
      });
      row.onStop(stop);
      return rows;
    },
    columns: { smonVlanStatsControlCreateTime: (row) => row.createTime },
  });
  context.registry.table(
    smonVlanIdStatsTable,
    control.data((rows) => rows),
    {
      ...wideColumns(smonVlanIdStatsTable, [PACKETS, OCTETS, NON_UNICAST_PACKETS, NON_UNICAST_OCTETS].map(counter)),
      smonVlanIdStatsCreateTime: createTime,
    },
  );
}

export function priorityStatsGroup(context: GroupContext): void {
  const control = collectionTable(context, {
    table: smonPrioStatsControlTable,
    start(row, source) {
      const rows = numberedRows(row.grant, 2, PRIORITIES);
      const { table } = rows;
      const stop = source.collect((traffic) => {
        if (traffic.bad || traffic.priority < 0) return;
        table.key[0] = traffic.priority;
        const slot = table.touch(traffic.firstTicks, traffic.lastTicks);
        table.add(slot, PACKETS, traffic.packets);
        table.add(slot, OCTETS, traffic.octets);
      });
      row.onStop(stop);
      return rows;
    },
    columns: { smonPrioStatsControlCreateTime: (row) => row.createTime },
  });
  context.registry.table(
    smonPrioStatsTable,
    control.data((rows) => rows),
    wideColumns(smonPrioStatsTable, [PACKETS, OCTETS].map(counter)),
  );
}
