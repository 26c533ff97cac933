import { HC_RMON_MIB } from '../../../mibs/hc-rmon-mib.ts';
import { RMON_MIB } from '../../../mibs/rmon-mib.ts';
import { RMON2_MIB } from '../../../mibs/rmon2-mib.ts';
import { SizeClass } from '../../decode/frame.ts';
import { augmented } from '../mib/control-row.ts';
import type { Counts } from '../sources/counts.ts';
import type { GroupContext } from '../context.ts';
import { collectionTable, NEVER_SHEDS } from '../patterns/collection.ts';
import { countsFromNow, counted, type RunningCounts } from '../patterns/totals.ts';
import { wideColumns } from '../patterns/wide-counters.ts';

const { etherStatsHighCapacityTable } = HC_RMON_MIB.tables;

const table = augmented(RMON_MIB.tables.etherStatsTable, RMON2_MIB.tables.etherStats2Table);

const packets = counted((counts) => counts.total('packets'));
const octets = counted((counts) => counts.total('octets'));
const sized = (sizeClass: number): typeof packets => counted((counts: Counts) => counts.sized(sizeClass));
const buckets = [0, 1, 2, 3, 4, 5].map(sized);

export function statisticsGroup(context: GroupContext): void {
  const control = collectionTable<typeof table, RunningCounts>(context, {
    table,
    needsMemory: false,
    start: (_row, source) => countsFromNow(source),
    columns: {
      etherStatsDropEvents: counted((counts) => counts.drops),
      etherStatsOctets: octets,
      etherStatsPkts: packets,
      etherStatsBroadcastPkts: counted((counts) => counts.total('broadcasts')),
      etherStatsMulticastPkts: counted((counts) => counts.total('multicasts')),
      etherStatsCRCAlignErrors: counted((counts) => counts.crcErrors),
      etherStatsUndersizePkts: sized(SizeClass.short),
      etherStatsOversizePkts: sized(SizeClass.long),
      etherStatsFragments: counted((counts) => counts.fragments),
      etherStatsJabbers: counted((counts) => counts.jabbers),
      // No capture shows collisions.
      etherStatsCollisions: () => 0,
      etherStatsPkts64Octets: buckets[SizeClass.upTo64],
      etherStatsPkts65to127Octets: buckets[SizeClass.upTo127],
      etherStatsPkts128to255Octets: buckets[SizeClass.upTo255],
      etherStatsPkts256to511Octets: buckets[SizeClass.upTo511],
      etherStatsPkts512to1023Octets: buckets[SizeClass.upTo1023],
      etherStatsPkts1024to1518Octets: buckets[SizeClass.upTo1518],
      etherStatsDroppedFrames: NEVER_SHEDS,
      etherStatsCreateTime: (row) => row.createTime,
    },
  });
  context.registry.table(
    etherStatsHighCapacityTable,
    control.rows,
    wideColumns(etherStatsHighCapacityTable, [packets, octets, ...buckets]),
  );
}
