import { APM_MIB } from '../../../mibs/apm-mib.ts';
import type { ControlRow } from '../mib/control-row.ts';
import { ControlTable } from '../mib/control-table.ts';
import { SetError } from '../mib/set-error.ts';
import { varbindOf } from '../mib/values.ts';
import { Signal } from '../../base/signal.ts';
import { formatAddress } from '../../base/text/addresses.ts';
import { SECOND } from '../../base/time/clock.ts';
import { Failure, Orientation, type Transaction } from '../../analysis/transactions/transaction.ts';
import type { GroupContext } from '../context.ts';
import { clientOctets, serverOctets } from './addresses.ts';
import type { Measure, Watcher } from './app.ts';
import type { Measurement } from './measurement.ts';
import { titleOf } from './overview/applications.ts';
import { formatResponsiveness, OUTCOMES } from './overview/wording.ts';
import { numberSetting } from '../patterns/settings.ts';
import { transactionIndex } from './transaction-table.ts';

const { apmExceptionTable, apmTransactionTable } = APM_MIB.tables;
const { apmTransactionResponsivenessAlarm, apmTransactionUnsuccessfulAlarm } = APM_MIB.notifications;
const { apmThroughputExceptionMinTime, apmNotificationMaxRate } = APM_MIB.scalars;
const { apmExceptionResponsivenessComparison, apmExceptionUnsuccessfulException, apmExceptionResponsivenessThreshold } =
  apmExceptionTable.columns;
const Comparison = apmExceptionResponsivenessComparison.syntax.labels;
const Switch = apmExceptionUnsuccessfulException.syntax.labels;

const RATE_WINDOW = 60 * SECOND;
const MAX_RATE = 6000;

type Row = ControlRow<typeof apmExceptionTable, unknown>;

interface Exception extends Watcher {
  responsivenessEvents: number;
  unsuccessfulEvents: number;
}

export interface Exceptions {
  readonly control: ControlTable<typeof apmExceptionTable, Exception | undefined>;
  /** Fires with each notification, in words for people. */
  readonly raised: Signal<[title: string, text: string]>;
}

export function exceptionGroup(context: GroupContext, measurement: Measurement): Exceptions {
  const { registry, clock } = context;
  const { apps } = measurement;
  const minTime = numberSetting(registry, apmThroughputExceptionMinTime, Number(apmThroughputExceptionMinTime.default));
  const maxRate = numberSetting(registry, apmNotificationMaxRate, Number(apmNotificationMaxRate.default));
  const raised: Exceptions['raised'] = new Signal();
  const sentAt: number[] = [];

  function notify({ index, settings }: Row, measure: Measure, transaction: Transaction, responsiveness: number): void {
    while (sentAt.length > 0 && sentAt[0] <= clock.now - RATE_WINDOW) sentAt.shift();
    if (sentAt.length >= Math.min(maxRate.value, MAX_RATE)) return;
    sentAt.push(clock.now);
    const failed = transaction.failure !== Failure.none;
    const { apmTransactionResponsiveness: value, apmTransactionSuccess: success } = apmTransactionTable.columns;
    const row = transactionIndex(measurement, measure, transaction);
    context.notify({
      type: failed ? apmTransactionUnsuccessfulAlarm : apmTransactionResponsivenessAlarm,
      varbinds: [
        varbindOf(apmExceptionResponsivenessThreshold, index, settings.apmExceptionResponsivenessThreshold),
        // The failure alarm need not name its transaction, but a manager could not find it otherwise.
        failed ? varbindOf(success, row, success.syntax.labels.false) : varbindOf(value, row, responsiveness),
      ],
    });
    const what = failed ? OUTCOMES[transaction.failure] : formatResponsiveness(measure.orientation, responsiveness);
    const ends = `client ${formatAddress(clientOctets(transaction))}, server ${formatAddress(serverOctets(transaction))}`;
    raised.emit(`Exception for ${titleOf(measure.app)}`, `${what}: ${ends}`);
  }

  function crosses({ settings }: Row, { orientation }: Measure, transaction: Transaction, value: number): boolean {
    const { apmExceptionResponsivenessComparison: comparison, apmExceptionResponsivenessThreshold: threshold } =
      settings;
    const tooShort = minTime.value > 0 && transaction.duration <= minTime.value * SECOND;
    if (orientation === Orientation.throughput && tooShort) return false;
    return comparison === Comparison.greater ? value > threshold : comparison === Comparison.less && value < threshold;
  }

  function requireMeasure([app, orientation]: readonly number[]): Measure {
    const measure = apps.measure(app, orientation);
    if (measure) return measure;
    throw new SetError('inconsistentName', `apmAppDirTable has no row ${app}.${orientation}`);
  }

  const control: Exceptions['control'] = new ControlTable(context, {
    table: apmExceptionTable,
    locksOwner: true,
    defaults: {
      apmExceptionResponsivenessComparison: Comparison.none,
      apmExceptionResponsivenessThreshold: 0,
      apmExceptionUnsuccessfulException: Switch.off,
    },
    unlocked: [
      'apmExceptionResponsivenessComparison',
      'apmExceptionResponsivenessThreshold',
      'apmExceptionUnsuccessfulException',
    ],
    create: (index) => void requireMeasure(index),
    validate(_settings, index) {
      // A saved row may be for a port on which nothing has answered yet in this run.
      apps.learn(index[0]);
      requireMeasure(index);
    },
    start(row) {
      const measure = apps.measure(row.index[0], row.index[1]);
      // The SET that made the row may also have deleted its application.
      if (!measure) return undefined;
      const exception: Exception = {
        responsivenessEvents: 0,
        unsuccessfulEvents: 0,
        judge(transaction, responsiveness) {
          const value = Math.round(responsiveness);
          if (transaction.failure !== Failure.none) {
            if (row.settings.apmExceptionUnsuccessfulException !== Switch.on) return;
            exception.unsuccessfulEvents++;
          } else if (crosses(row, measure, transaction, value)) exception.responsivenessEvents++;
          else return;
          notify(row, measure, transaction, value);
        },
      };
      measure.exceptions = [...measure.exceptions, exception];
      row.onStop(() => (measure.exceptions = measure.exceptions.filter((other) => other !== exception)));
      return exception;
    },
    columns: {
      apmExceptionResponsivenessEvents: ({ state }) => state?.responsivenessEvents ?? 0,
      apmExceptionUnsuccessfulEvents: ({ state }) => state?.unsuccessfulEvents ?? 0,
    },
  });
  apps.withdrawn.listen(({ app, orientation }) => {
    for (const { index } of control.all())
      if (index[0] === app.index && index[1] === orientation) control.remove(index);
  });
  return { control, raised };
}
