import { HC_ALARM_MIB } from '../../../mibs/hc-alarm-mib.ts';
import { ControlTable } from '../mib/control-table.ts';
import { notificationAt } from '../mib/notification.ts';
import { SetError } from '../mib/set-error.ts';
import { bitsOf } from '../mib/values.ts';
import type { GroupContext } from '../context.ts';
import { describeExactly } from '../patterns/measurement.ts';
import { Startup, Threshold } from '../patterns/threshold.ts';
import { DELTA, magnitudeOf, requireInteger, statusOf, ValueStatus } from '../patterns/variable.ts';
import type { Events } from '../rmon1/event.ts';

const { hcAlarmTable } = HC_ALARM_MIB.tables;
const { hcAlarmCapabilities } = HC_ALARM_MIB.scalars;
const { hcRisingAlarm, hcFallingAlarm } = HC_ALARM_MIB.notifications;

export type HcAlarms = ControlTable<typeof hcAlarmTable, { readonly threshold: Threshold; failures: number }>;

const signed = (high: number, low: number, status: number): bigint =>
  ((BigInt(high) << 32n) | BigInt(low)) * (status === ValueStatus.negative ? -1n : 1n);

function requireSign(status: number): void {
  if (status === ValueStatus.notAvailable) throw new SetError('wrongValue', 'a threshold is positive or negative');
}

/** Unlike RFC 2819's alarm, this one outlives its variable, and counts the samples that it could not take. */
export function hcAlarmGroup(context: GroupContext, events: Events): HcAlarms {
  const { registry } = context;
  registry.scalar(hcAlarmCapabilities, () =>
    bitsOf(hcAlarmCapabilities.syntax, ['hcAlarmCreation', 'hcAlarmNvStorage']),
  );
  return new ControlTable(context, {
    table: hcAlarmTable,
    locksOwner: true,
    defaults: {
      hcAlarmSampleType: DELTA,
      hcAlarmStartupAlarm: Startup.either,
      hcAlarmRisingThreshAbsValueLo: 0,
      hcAlarmRisingThreshAbsValueHi: 0,
      hcAlarmRisingThresholdValStatus: ValueStatus.positive,
      hcAlarmFallingThreshAbsValueLo: 0,
      hcAlarmFallingThreshAbsValueHi: 0,
      hcAlarmFallingThresholdValStatus: ValueStatus.positive,
      hcAlarmRisingEventIndex: 0,
      hcAlarmFallingEventIndex: 0,
    },
    check: {
      hcAlarmVariable: (oid) => requireInteger(registry, oid, false),
      hcAlarmRisingThresholdValStatus: requireSign,
      hcAlarmFallingThresholdValStatus: requireSign,
    },
    start(row) {
      const { settings: set, index } = row;
      const threshold = new Threshold(context, {
        variable: set.hcAlarmVariable,
        interval: set.hcAlarmInterval,
        sampleType: set.hcAlarmSampleType,
        startup: set.hcAlarmStartupAlarm,
        rising: signed(
          set.hcAlarmRisingThreshAbsValueHi,
          set.hcAlarmRisingThreshAbsValueLo,
          set.hcAlarmRisingThresholdValStatus,
        ),
        falling: signed(
          set.hcAlarmFallingThreshAbsValueHi,
          set.hcAlarmFallingThreshAbsValueLo,
          set.hcAlarmFallingThresholdValStatus,
        ),
      });
      const state = { threshold, failures: 0 };
      const cancel = threshold.watch((measurement) => {
        if (threshold.value === 'missing') state.failures += 1;
        if (!measurement) return;
        const rising = measurement.crossing === 'rising';
        events.fire(rising ? set.hcAlarmRisingEventIndex : set.hcAlarmFallingEventIndex, {
          description: `High-capacity alarm ${row.id}: ${describeExactly(registry, measurement)}`,
          measurement,
          notification: notificationAt(registry, rising ? hcRisingAlarm : hcFallingAlarm, index),
        });
      });
      row.onStop(cancel);
      return state;
    },
    columns: {
      hcAlarmAbsValue: ({ state }) => magnitudeOf(state?.threshold.value ?? 'unknown'),
      hcAlarmValueStatus: ({ state }) => statusOf(state?.threshold.value ?? 'unknown'),
      hcAlarmValueFailedAttempts: ({ state }) => state?.failures ?? 0,
    },
  });
}
