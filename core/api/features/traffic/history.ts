import { entriesOf } from '../../../rmon/mib/rows.ts';
import type { Probe } from '../../../probe/probe.ts';
import { IF_INDEX, type DataSource } from '../../../rmon/sources/data-source.ts';
import type { StateStore } from '../../../probe/state/store.ts';
import { SECOND, TICK } from '../../../base/time/clock.ts';
import { servedTable } from '../tables/describe.ts';
import { createRow, freeIndex, WINDOW_OWNER } from '../tables/edit.ts';
import { collectionsOn, counterOf, numberAt, ownerAt } from './collections.ts';
import { wasInterrupted } from './overview.ts';

export const MOST_SAMPLES = 2000;
const UTILIZATION_SCALE = 10_000;
const ERROR_COLUMNS = ['CRCAlignErrors', 'UndersizePkts', 'Fragments', 'Jabbers'];

export interface HistoryCollection {
  readonly index: number;
  readonly seconds: number;
  readonly buckets: number;
  readonly owner: string;
}

export interface HistorySample {
  readonly sample: number;
  /** Milliseconds since 1970. */
  readonly start: number;
  readonly octets: number;
  readonly packets: number;
  readonly broadcasts: number;
  readonly multicasts: number;
  /** Missing where the source can't show any. */
  readonly errors?: number;
  readonly drops: number;
  /** From 0 to 1. */
  readonly utilization: number;
}

/** Finest first. */
export function historyCollections({ registry }: Probe, source: number): HistoryCollection[] {
  return collectionsOn(registry, 'historyControlTable', source)
    .map((index) => ({
      index,
      seconds: numberAt(registry, 'historyControlInterval', [index]),
      buckets: numberAt(registry, 'historyControlBucketsGranted', [index]),
      owner: ownerAt(registry, 'historyControlOwner', [index]),
    }))
    .sort((a, b) => a.seconds - b.seconds);
}

/** The latest samples, oldest first, without those that are empty because capture was down. */
export function historySamples(probe: Probe, source: DataSource, collection: number): HistorySample[] {
  const { registry, clock } = probe;
  const length = numberAt(registry, 'historyControlInterval', [collection]) * SECOND;
  const history = servedTable(registry, 'etherHistoryTable');
  return [...entriesOf(history.rows, [collection])].slice(-MOST_SAMPLES).flatMap(({ row, index }) => {
    const read = (suffix: string): number => counterOf(history, `etherHistory${suffix}`)(row, index);
    const from = read('IntervalStart') * TICK;
    if (read('Pkts') === 0 && wasInterrupted(probe, source, from, from + length)) return [];
    return {
      sample: index[1],
      start: clock.wallTime(read('IntervalStart')),
      octets: read('Octets'),
      packets: read('Pkts'),
      broadcasts: read('BroadcastPkts'),
      multicasts: read('MulticastPkts'),
      errors: ERROR_COLUMNS.reduce((sum, suffix) => sum + read(suffix), 0) || (source.showsErrors ? 0 : undefined),
      drops: read('DropEvents'),
      utilization: read('Utilization') / UTILIZATION_SCALE,
    };
  });
}

/** Gives the new collection's index. */
export function addHistory(
  { registry }: Probe,
  store: StateStore,
  source: number,
  seconds: number,
  buckets: number,
): number {
  const control = servedTable(registry, 'historyControlTable');
  const index = freeIndex(store, control);
  createRow(registry, control, [index], {
    historyControlDataSource: [...IF_INDEX, source],
    historyControlInterval: seconds,
    historyControlBucketsRequested: buckets,
    historyControlOwner: WINDOW_OWNER,
  });
  return index;
}
