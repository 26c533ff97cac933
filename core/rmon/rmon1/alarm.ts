import { RMON_MIB } from '../../../mibs/rmon-mib.ts';
import { ControlTable } from '../mib/control-table.ts';
import { notificationAt } from '../mib/notification.ts';
import { SetError } from '../mib/set-error.ts';
import type { GroupContext } from '../context.ts';
import { describeExactly } from '../patterns/measurement.ts';
import { Startup, Threshold } from '../patterns/threshold.ts';
import { DELTA, requireInteger } from '../patterns/variable.ts';
import type { Events } from './event.ts';

const { alarmTable } = RMON_MIB.tables;
const { risingAlarm, fallingAlarm } = RMON_MIB.notifications;

export type Alarms = ControlTable<typeof alarmTable, Threshold>;

export function alarmGroup(context: GroupContext, events: Events): Alarms {
  const { registry } = context;
  const control: Alarms = new ControlTable(context, {
    table: alarmTable,
    defaults: {
      alarmSampleType: DELTA,
      alarmStartupAlarm: Startup.either,
      alarmRisingThreshold: 0,
      alarmFallingThreshold: 0,
      alarmRisingEventIndex: 0,
      alarmFallingEventIndex: 0,
    },
    check: {
      alarmVariable: (oid) => requireInteger(registry, oid, true),
      alarmInterval(seconds) {
        if (seconds < 1) throw new SetError('wrongValue', 'alarmInterval must be at least 1 second');
      },
    },
    start(row) {
      const { settings, index } = row;
      const threshold = new Threshold(context, {
        variable: settings.alarmVariable,
        interval: Math.max(1, settings.alarmInterval),
        sampleType: settings.alarmSampleType,
        startup: settings.alarmStartupAlarm,
        rising: BigInt(settings.alarmRisingThreshold),
        falling: BigInt(settings.alarmFallingThreshold),
      });
      // After a restart, the host or conversation that an alarm watches has yet to be seen again.
      const mayWait = row.restored;
      const cancel = threshold.watch((measurement) => {
        if (threshold.value === 'missing' && (threshold.wasFound || !mayWait)) return control.remove(index);
        if (!measurement) return;
        const rising = measurement.crossing === 'rising';
        events.fire(rising ? settings.alarmRisingEventIndex : settings.alarmFallingEventIndex, {
          description: `Alarm ${row.id}: ${describeExactly(registry, measurement)}`,
          measurement,
          notification: notificationAt(registry, rising ? risingAlarm : fallingAlarm, index),
        });
      });
      row.onStop(cancel);
      return threshold;
    },
    columns: { alarmValue: ({ state }) => (typeof state?.value === 'bigint' ? Number(state.value) : 0) },
  });
  return control;
}
