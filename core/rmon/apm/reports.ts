import { APM_MIB } from '../../../mibs/apm-mib.ts';
import { TransactionAggregationType } from '../../../mibs/conventions.ts';
import type { Budget } from '../mib/budget.ts';
import type { ControlRow, Settings } from '../mib/control-row.ts';
import { ControlTable } from '../mib/control-table.ts';
import { compareOids, ZERO_DOT_ZERO, type Oid } from '../mib/oid.ts';
import { columnsNamed } from '../mib/served-table.ts';
import { SetError } from '../mib/set-error.ts';
import type { Signal } from '../../base/signal.ts';
import type { DataSource } from '../sources/data-source.ts';
import { SECOND } from '../../base/time/clock.ts';
import type { GroupContext } from '../context.ts';
import { giveDefaultRows, requireSource } from '../patterns/collection.ts';
import { addressPart, counter, type KeyedRow, numberPart } from '../patterns/keyed-rows.ts';
import { BUCKETS } from './app.ts';
import type { Measurement } from './measurement.ts';
import { BYTES_PER_ENTRY, Key, ReportSeries, Tally } from './report-series.ts';
import { EVERYWHERE, scopeOf } from './scope.ts';

const { apmReportControlTable, apmReportTable } = APM_MIB.tables;
const Aggregation = TransactionAggregationType.labels;
type Table = typeof apmReportControlTable;

const MAX_REPORT_SIZE = 262_144;
/** A report's table starts with room for this many entries. */
const LEAST_ENTRIES = 64;

/** An hour of each: applications by the minute, and by five minutes the flows, from which the other two can be summed. */
const DEFAULTS = [
  { type: Aggregation.applications, interval: 60, size: 256, reports: 60 },
  { type: Aggregation.flows, interval: 300, size: 4096, reports: 12 },
];

/** The size comes first: a few whole reports are of more use than many that are cut short. Entries are paid for as they come. */
function quote(budget: Budget, settings: Settings<Table>): { size: number; reports: number } {
  const size = budget.quote(Math.min(settings.apmReportControlRequestedSize, MAX_REPORT_SIZE), 2 * BYTES_PER_ENTRY);
  const bytesEach = Math.max(size, LEAST_ENTRIES) * BYTES_PER_ENTRY;
  const wanted = settings.apmReportControlRequestedReports;
  const reports = Math.min(wanted, Math.max(1, budget.quote(wanted + 1, bytesEach) - 1));
  return { size, reports };
}

export function reportGroup(context: GroupContext, measurement: Measurement, boundaryChanged: Signal): void {
  const { registry, clock, budget, directory } = context;
  const { apps } = measurement;
  const networks = [apps.networkIndex(4), apps.networkIndex(6)] as const;
  const numbers = [Key.app, Key.orientation, Key.network].map(numberPart);
  const index = [...numbers, addressPart(directory, Key.server, Key.network), numberPart(Key.client)];
  const sourceOf = (oid: Oid): DataSource | undefined =>
    compareOids(oid, ZERO_DOT_ZERO) === 0 ? undefined : requireSource(context, oid);

  function grant(row: ControlRow<Table, unknown>, series: ReportSeries): void {
    const { size, reports } = quote(budget, row.settings);
    series.resize(size, reports);
  }

  const control = new ControlTable(context, {
    table: apmReportControlTable,
    needsMemory: true,
    locksOwner: true,
    defaults: { apmReportControlRequestedSize: 1024, apmReportControlRequestedReports: 24 },
    unlocked: ['apmReportControlRequestedSize', 'apmReportControlRequestedReports'],
    check: {
      apmReportControlDataSource: sourceOf,
      apmReportControlInterval(seconds) {
        if (seconds === 0) throw new SetError('wrongValue', "a report's interval must be a second or more");
      },
    },
    validate: (settings) => sourceOf(settings.apmReportControlDataSource),
    start(row) {
      const source = sourceOf(row.settings.apmReportControlDataSource);
      const aggregation = row.settings.apmReportControlAggregationType;
      const series = new ReportSeries(
        { scope: source ? scopeOf(source) : EVERYWHERE, aggregation, index, networks },
        row.grant,
      );
      row.ifIndex = source?.ifIndex;
      grant(row, series);
      series.startTicks = clock.ticks;
      const close = (skipped: number): void => {
        series.close(skipped);
        series.startTicks = clock.ticks;
      };
      const interval = Math.max(1, row.settings.apmReportControlInterval) * SECOND;
      row.onStop(clock.every(interval, close, { keep: () => series.finished.capacity }));
      return series;
    },
    change: (row, series) => grant(row, series),
    columns: {
      apmReportControlGrantedSize: ({ state, settings }) => state?.size ?? quote(budget, settings).size,
      apmReportControlGrantedReports: ({ state, settings }) =>
        state?.finished.capacity ?? quote(budget, settings).reports,
      apmReportControlStartTime: ({ state }) => state?.startTicks ?? 0,
      apmReportControlReportNumber: ({ state }) => (state?.finished.last ?? 0) + 1,
      apmReportControlDeniedInserts: ({ state }) => state?.deniedInserts ?? 0,
      apmReportControlDroppedFrames: ({ state }) => state?.droppedFrames ?? 0,
    },
  });
  control.changed.listen(() => (measurement.aggregators = control.states()));
  boundaryChanged.listen(() => control.states().forEach((series) => series.clear()));
  apps.withdrawn.listen((measure) => control.states().forEach((series) => series.clear(measure)));

  giveDefaultRows(context, control, {
    table: apmReportControlTable,
    defaultRows: ({ ifIndex }) =>
      DEFAULTS.map(({ type, interval, size, reports }, position) => ({
        index: 2 * ifIndex - 1 + position,
        settings: {
          apmReportControlAggregationType: type,
          apmReportControlInterval: interval,
          apmReportControlRequestedSize: size,
          apmReportControlRequestedReports: reports,
        },
      })),
  });

  const mean = (row: KeyedRow): number =>
    Math.round(counter(Tally.sum)(row) / Math.max(1, counter(Tally.successes)(row)));
  const buckets = Array.from(
    { length: BUCKETS },
    (_, i) => [`apmReportResponsivenessB${i + 1}`, counter(Tally.firstBucket + i)] as const,
  );
  registry.table(
    apmReportTable,
    control.data((series) => series.rows),
    columnsNamed({
      apmReportTransactionCount: counter(Tally.transactions),
      apmReportSuccessfulTransactions: counter(Tally.successes),
      apmReportResponsivenessMean: mean,
      apmReportResponsivenessMin: counter(Tally.min),
      apmReportResponsivenessMax: counter(Tally.max),
      ...Object.fromEntries(buckets),
    }),
  );
}
