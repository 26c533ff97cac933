import { HC_RMON_MIB } from '../../../mibs/hc-rmon-mib.ts';
import type { Counts, DirectionCounts } from '../sources/counts.ts';
import type { Link } from '../sources/link.ts';
import type { GroupContext } from '../context.ts';
import { collectionTable, NEVER_SHEDS } from '../patterns/collection.ts';
import { counted, countsFromNow, type RunningCounts } from '../patterns/totals.ts';
import { wideColumns } from '../patterns/wide-counters.ts';

const { mediaIndependentTable } = HC_RMON_MIB.tables;
const Duplex = mediaIndependentTable.columns.mediaIndependentDuplexMode.syntax.labels;

type State = RunningCounts & { duplexChanges: number; lastDuplexChange: number };
type Row = { readonly state: RunningCounts | undefined };

const isHalfDuplex = (link: Link | undefined): boolean => link?.duplex === 'half';
const kilobits = ({ state }: Row): number => (state?.source.link.speed ?? 0) / 1000;

/** On a half-duplex link everything counts as inbound. */
const directed =
  (direction: 'inbound' | 'outbound', count: keyof DirectionCounts) =>
  (row: Row): number => {
    const whole = (counts: Counts): number => (direction === 'inbound' ? counts.total(count) : 0);
    return counted(isHalfDuplex(row.state?.source.link) ? whole : (counts) => counts[direction][count])(row);
  };

export function mediaIndependentGroup(context: GroupContext): void {
  const wide = (['packets', 'octets', 'nonUnicasts'] as const).flatMap((count) => [
    directed('inbound', count),
    directed('outbound', count),
  ]);
  collectionTable<typeof mediaIndependentTable, State>(context, {
    table: mediaIndependentTable,
    start(row, source) {
      const state = { ...countsFromNow(source), duplexChanges: 0, lastDuplexChange: 0 };
      const unsubscribe = context.sources.linkChanged.listen((changed, before) => {
        if (changed !== source || isHalfDuplex(before) === isHalfDuplex(source.link)) return;
        state.duplexChanges += 1;
        state.lastDuplexChange = context.clock.ticks;
      });
      row.onStop(unsubscribe);
      return state;
    },
    columns: {
      ...wideColumns(mediaIndependentTable, wide),
      mediaIndependentDropEvents: counted((counts) => counts.drops),
      mediaIndependentDroppedFrames: NEVER_SHEDS,
      mediaIndependentInErrors: directed('inbound', 'errors'),
      mediaIndependentOutErrors: directed('outbound', 'errors'),
      mediaIndependentInputSpeed: kilobits,
      mediaIndependentOutputSpeed: (row) => (isHalfDuplex(row.state?.source.link) ? 0 : kilobits(row)),
      mediaIndependentDuplexMode: ({ state }) =>
        isHalfDuplex(state?.source.link) ? Duplex.halfduplex : Duplex.fullduplex,
      mediaIndependentDuplexChanges: ({ state }) => state?.duplexChanges ?? 0,
      mediaIndependentDuplexLastChange: ({ state }) => state?.lastDuplexChange ?? 0,
    },
  });
}
