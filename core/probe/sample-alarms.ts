import { RMON_MIB } from '../../mibs/rmon-mib.ts';
import { Startup } from '../rmon/patterns/threshold.ts';
import { FILE_IF_INDEX, type Session } from './session.ts';
import type { Workspace } from './workspace.ts';

const { etherStatsTable, hostControlTable, eventTable } = RMON_MIB.tables;
const { etherStatsBroadcastPkts, etherStatsOctets } = etherStatsTable.columns;
const { hostControlTableSize } = hostControlTable.columns;
const { log } = eventTable.columns.eventType.syntax.labels;

const FIRST_INDEX = 60_001;
/** Of the first alarm below, and of its rising event. */
export const STORM_INDEX = FIRST_INDEX;
const ALARMS = [
  { name: 'Broadcast storm', object: etherStatsBroadcastPkts, interval: 5, rising: 1000, falling: 250 },
  { name: 'Busy uplink', object: etherStatsOctets, interval: 5, rising: 1_250_000, falling: 625_000 },
  { name: 'New host', object: hostControlTableSize, interval: 10, rising: 1, falling: 0, neverClears: true },
];

/** Gives the sample a few alarms of the probe's own. They aren't saved, so other files don't get them. */
export function connectSampleAlarms(workspace: Workspace): void {
  const deletedIn = new WeakMap<Session, Set<number>>();

  workspace.onBoot((session) => {
    if (session.kind !== 'sample') return;
    const { clock, groups } = session.probe;
    const { alarms, events } = groups;
    const deleted = deletedIn.get(session) ?? new Set();
    deletedIn.set(session, deleted);
    alarms.changed.listen(([index]) => alarms.row(index) ?? deleted.add(index));

    ALARMS.forEach(({ name, object, interval, rising, falling, neverClears }, position) => {
      const index = FIRST_INDEX + 2 * position;
      if (deleted.has(index)) return;
      events.control.addDefault([index], { eventDescription: name, eventType: log });
      if (!neverClears) events.control.addDefault([index + 1], { eventDescription: `${name}: normal`, eventType: log });
      clock.whenStarted(() =>
        alarms.addDefault([index], {
          alarmVariable: [...object.oid, FILE_IF_INDEX],
          alarmInterval: interval,
          alarmStartupAlarm: neverClears ? Startup.falling : Startup.rising,
          alarmRisingThreshold: rising,
          alarmFallingThreshold: falling,
          alarmRisingEventIndex: index,
          alarmFallingEventIndex: neverClears ? 0 : index + 1,
        }),
      );
    });
  });
}
