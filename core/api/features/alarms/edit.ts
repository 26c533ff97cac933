import { UserError } from '../../../base/errors.ts';
import { unitOf } from '../../../rmon/patterns/measurement.ts';
import { Startup, type Crossing } from '../../../rmon/patterns/threshold.ts';
import type { Assignment } from '../../../rmon/mib/transaction.ts';
import type { Application } from '../../../probe/application.ts';
import type { Session } from '../../../probe/session.ts';
import { printable } from '../../../base/text/printable.ts';
import { freeIndexes } from '../../free-indexes.ts';
import { WINDOW_OWNER } from '../tables/edit.ts';
import {
  alarmAssignments,
  alarmRows,
  alarmWith,
  bySide,
  FIRST_INDEX,
  isSameAlarm,
  SIDES,
  tableFor,
} from './alarm-rows.ts';
import type { AlarmId, AlarmRow, AlarmSettings } from './alarm-rows.ts';
import type { AlarmDraft } from './draft.ts';
import { actionsOf, eventAssignments, eventAt, eventsOfCaptures, nameOf, troubleOf } from './event-rows.ts';
import type { EventSettings } from './event-rows.ts';
import { dropUnusedMeter } from './meters.ts';
import { dropSaving } from './saving.ts';
import { parseThreshold, parseVariable } from './variables.ts';

function requireAlarm({ probe }: Session, id: AlarmId): AlarmRow {
  const row = alarmWith(probe, id);
  if (!row) throw new UserError(`Alarm ${id.index} has been deleted.`);
  return row;
}

const eventsOfOtherAlarms = ({ probe }: Session, alarm: AlarmRow | undefined): Set<number> =>
  new Set(alarmRows(probe).flatMap((row) => (alarm && isSameAlarm(row, alarm) ? [] : Object.values(row.events))));

/** Deletes the events that only this alarm used, and that have its owner. */
function dropEvents(session: Session, application: Application, alarm: AlarmRow, kept: number[] = []): Assignment[] {
  const { probe } = session;
  const used = new Set([...kept, ...eventsOfOtherAlarms(session, alarm), ...eventsOfCaptures(session, application)]);
  return [...new Set(Object.values(alarm.events))]
    .filter((index) => !used.has(index) && eventAt(probe, index)?.owner === alarm.owner)
    .flatMap((index) => eventAssignments(probe.registry, index));
}

/** The event of each crossing. One that something else fires too is never changed: the alarm gets its own instead. */
function planEvents(
  session: Session,
  { store }: Application,
  draft: AlarmDraft,
  before: AlarmRow | undefined,
): Record<Crossing, { index: number; settings?: EventSettings }> {
  const { probe } = session;
  const acts = bySide((side) => Object.values(actionsOf(draft[side])).includes(true));
  const trouble = troubleOf(acts, Startup[draft.startup]);
  const keepsName =
    before &&
    draft.name === (printable(nameOf(probe, before)) || `Alarm ${before.index}`) &&
    trouble === troubleOf(before.events, before.startup);
  const shared = eventsOfOtherAlarms(session, before);
  if (before && before.events.rising === before.events.falling) shared.add(before.events.rising);
  const used = [...probe.groups.events.control.all().map(({ id }) => id), ...shared];
  const free = freeIndexes(store, ['eventTable'], used, SIDES.length, FIRST_INDEX);

  return bySide((side) => {
    // Even without actions the trouble has an event: it holds the name, and captures can wait for it.
    if (!acts[side] && side !== trouble) return { index: 0 };
    const index = before?.events[side] ?? 0;
    const old = eventAt(probe, index);
    const named = side === trouble ? draft.name : `${draft.name}: normal`;
    const settings = {
      description: keepsName && old ? old.description : named,
      ...actionsOf(draft[side]),
      owner: before?.owner ?? WINDOW_OWNER,
      community: old?.community ?? '',
    };
    if (old && !shared.has(index)) return { index, settings: { ...settings, owner: old.owner } };
    const isSame = old && keepsName && JSON.stringify(actionsOf(old)) === JSON.stringify(actionsOf(settings));
    return isSame ? { index } : { index: free[SIDES.indexOf(side)], settings };
  });
}

export function writeAlarm(session: Session, application: Application, draft: AlarmDraft, id?: AlarmId): AlarmId {
  const { probe } = session;
  const { registry } = probe;
  const before = id && requireAlarm(session, id);
  const variable = parseVariable(registry, draft.variable);
  const measure = { ...draft, unit: unitOf(registry, variable) };
  const thresholds = bySide((side) => parseThreshold(draft[side].threshold, side, measure));
  if (thresholds.falling > thresholds.rising)
    throw new UserError('The falling threshold must not be above the rising threshold.');
  const events = planEvents(session, application, draft, before);
  const settings: AlarmSettings = {
    variable,
    interval: draft.interval,
    isDelta: draft.isDelta,
    startup: Startup[draft.startup],
    thresholds,
    events: bySide((side) => events[side].index),
    owner: before?.owner ?? WINDOW_OWNER,
  };

  const table = before?.table === 'hcAlarm' ? before.table : tableFor(registry, settings);
  const stays = before?.table === table;
  const used = alarmRows(probe).map(({ index }) => index);
  const [free] = freeIndexes(application.store, ['alarmTable', 'hcAlarmTable'], used, 1, FIRST_INDEX);
  const saved = { table, index: stays ? before.index : free };
  registry.set([
    ...alarmAssignments(registry, saved, stays ? 'pause' : 'create', settings),
    ...Object.values(events).flatMap((event) =>
      event.settings ? eventAssignments(registry, event.index, event.settings) : [],
    ),
    ...(before ? dropEvents(session, application, before, Object.values(settings.events)) : []),
    ...(before && !stays ? alarmAssignments(registry, before, 'remove') : []),
  ]);
  // An alarm's columns are locked while it is active, so a change takes a second SET.
  // A manager's unfinished row is not active either, but saving finishes it.
  const isPaused = before !== undefined && !before.watch && before.variable.length > 0 && before.interval > 0;
  if (stays && !isPaused) registry.set(alarmAssignments(registry, saved, 'resume'));
  if (isPaused && !stays) registry.set(alarmAssignments(registry, saved, 'pause'));
  if (before) dropUnusedMeter(probe, before.variable);
  return saved;
}

export function saveAlarm(session: Session, application: Application, draft: AlarmDraft, id?: AlarmId): AlarmId {
  const saved = writeAlarm(session, application, draft, id);
  application.workspace.countAgain(session);
  return saved;
}

export function setAlarmActive(session: Session, application: Application, id: AlarmId, active: boolean): void {
  const { registry } = session.probe;
  registry.set(alarmAssignments(registry, requireAlarm(session, id), active ? 'resume' : 'pause'));
  if (active) application.workspace.countAgain(session);
}

export function deleteAlarm(session: Session, application: Application, id: AlarmId): void {
  const { registry } = session.probe;
  const alarm = requireAlarm(session, id);
  dropSaving(session.probe, alarm);
  registry.set([...alarmAssignments(registry, alarm, 'remove'), ...dropEvents(session, application, alarm)]);
  dropUnusedMeter(session.probe, alarm.variable);
}
