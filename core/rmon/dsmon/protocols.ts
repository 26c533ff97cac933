import { DSMON_MIB } from '../../../mibs/dsmon-mib.ts';
import { byTimeMark, counter, createTime, numberPart } from '../patterns/keyed-rows.ts';
import { measureGrowth } from '../patterns/top-n.ts';
import { wideColumns } from '../patterns/wide-counters.ts';
import { addTraffic, dsmonCollection, type DsmonContext, GROUP, OCTETS, PACKETS, terminalOf } from './collection.ts';
import { counterOf, dsmonReports, type Ranked } from './reports.ts';

const { dsmonPdistCtlTable, dsmonPdistStatsTable, dsmonPdistTopNCtlTable, dsmonPdistTopNTable } = DSMON_MIB.tables;

const PROTOCOL = 1;

interface RankedProtocol extends Ranked {
  readonly rate: number;
}

export function dsmonProtocolGroup(context: DsmonContext): void {
  const { registry } = context;
  const control = dsmonCollection(context, {
    table: dsmonPdistCtlTable,
    shape: { keyWords: 2, counters: 2 },
    orders: [[numberPart(GROUP), numberPart(PROTOCOL)]],
    protocolWords: [PROTOCOL],
    counter: (table) => (traffic) => {
      const terminal = terminalOf(traffic.stack);
      if (!terminal || !traffic.stack.network) return;
      table.key[PROTOCOL] = terminal.localIndex;
      addTraffic(table, traffic);
    },
  });
  registry.table(
    dsmonPdistStatsTable,
    control.data(({ orders }) => byTimeMark(context.clock, orders[0])),
    { ...wideColumns(dsmonPdistStatsTable, [PACKETS, OCTETS].map(counter)), dsmonPdistStatsCreateTime: createTime },
  );

  const reports = dsmonReports(context, {
    table: dsmonPdistTopNCtlTable,
    begin: ({ dsmonPdistTopNCtlPdistIndex: index, dsmonPdistTopNCtlRateBase: base }) =>
      measureGrowth<RankedProtocol>(
        () => control.row(index)?.state?.table,
        ({ table, leaders, of }, size) =>
          leaders(counterOf(base), size).map((slot) => ({
            group: table.keyWord(slot, GROUP),
            protocols: [table.keyWord(slot, PROTOCOL)],
            rate: of(slot, counterOf(base)),
          })),
      ),
  });
  registry.table(dsmonPdistTopNTable, reports, {
    ...wideColumns(dsmonPdistTopNTable, [({ rate }: RankedProtocol) => rate]),
    dsmonPdistTopNPDLocalIndex: ({ protocols }) => protocols[0],
    dsmonPdistTopNAggGroup: ({ group }) => group,
  });
}
