import { HC_RMON_MIB } from '../../../mibs/hc-rmon-mib.ts';
import { RMON_MIB } from '../../../mibs/rmon-mib.ts';
import { RMON2_MIB } from '../../../mibs/rmon2-mib.ts';
import { SizeClass } from '../../decode/frame.ts';
import { augmented } from '../mib/control-row.ts';
import type { Counts } from '../sources/counts.ts';
import type { DataSource } from '../sources/data-source.ts';
import { utilization } from '../sources/utilization.ts';
import { ticksOf } from '../../base/time/clock.ts';
import type { GroupContext } from '../context.ts';
import { collectionTable, NEVER_SHEDS } from '../patterns/collection.ts';
import { SampleRing } from '../patterns/samples.ts';
import { countsFromNow } from '../patterns/totals.ts';
import { wideColumns } from '../patterns/wide-counters.ts';

const { historyControlTable, etherHistoryTable } = RMON_MIB.tables;
const { etherHistoryHighCapacityTable } = HC_RMON_MIB.tables;

const BYTES_PER_BUCKET = 600;
const WHOLE_LINK = 10_000;

/** A day of half minutes, and a month of half hours. */
const DEFAULTS = [
  { historyControlInterval: 30, historyControlBucketsRequested: 2880 },
  { historyControlInterval: 1800, historyControlBucketsRequested: 1440 },
];

export interface Bucket {
  /** On the probe's clock, which does not wrap as etherHistoryIntervalStart does. */
  readonly start: number;
  readonly counts: Counts;
  readonly utilization: number;
}

const packets = ({ counts }: Bucket): number => counts.total('packets');
const octets = ({ counts }: Bucket): number => counts.total('octets');

export function historyGroup(context: GroupContext): void {
  const { registry, clock, budget } = context;
  const control = collectionTable(context, {
    table: augmented(historyControlTable, RMON2_MIB.tables.historyControl2Table),
    unlocked: ['historyControlBucketsRequested'],
    defaultRows: ({ ifIndex }: DataSource) => DEFAULTS.map((settings, i) => ({ index: 2 * ifIndex - 1 + i, settings })),
    start(row, source) {
      const seconds = row.settings.historyControlInterval;
      const ring = new SampleRing<Bucket>(row.grant, BYTES_PER_BUCKET, row.settings.historyControlBucketsRequested);
      let running = countsFromNow(source);
      const begin = (): void => void (running = countsFromNow(source));
      const take = (start: number): Bucket => {
        const counts = running.read();
        begin();
        return { start, counts, utilization: utilization(counts, seconds, source.link) };
      };
      row.onStop(ring.fill(clock, seconds, { begin, take }));
      return ring;
    },
    change(row, ring, columns) {
      if (columns.includes('historyControlBucketsRequested')) ring.request(row.settings.historyControlBucketsRequested);
    },
    columns: {
      historyControlBucketsGranted: ({ state, settings }) =>
        state?.capacity ?? budget.quote(settings.historyControlBucketsRequested, BYTES_PER_BUCKET),
      historyControlDroppedFrames: NEVER_SHEDS,
    },
  });

  const buckets = control.data((ring) => ring.rows);
  registry.table(etherHistoryTable, buckets, {
    etherHistoryIntervalStart: ({ start }) => ticksOf(start),
    etherHistoryDropEvents: ({ counts }) => counts.drops,
    etherHistoryOctets: octets,
    etherHistoryPkts: packets,
    etherHistoryBroadcastPkts: ({ counts }) => counts.total('broadcasts'),
    etherHistoryMulticastPkts: ({ counts }) => counts.total('multicasts'),
    etherHistoryCRCAlignErrors: ({ counts }) => counts.crcErrors,
    etherHistoryUndersizePkts: ({ counts }) => counts.sized(SizeClass.short),
    etherHistoryOversizePkts: ({ counts }) => counts.sized(SizeClass.long),
    etherHistoryFragments: ({ counts }) => counts.fragments,
    etherHistoryJabbers: ({ counts }) => counts.jabbers,
    etherHistoryCollisions: () => 0,
    etherHistoryUtilization: (bucket) => Math.round(bucket.utilization * WHOLE_LINK),
  });
  registry.table(etherHistoryHighCapacityTable, buckets, wideColumns(etherHistoryHighCapacityTable, [packets, octets]));
}
