import { UserError } from '../../../base/errors.ts';
import { summaryOf, type LogEntry } from '../../../rmon/rmon1/event.ts';
import type { Application } from '../../../probe/application.ts';
import type { Probe } from '../../../probe/probe.ts';
import type { Session } from '../../../probe/session.ts';
import { printable } from '../../../base/text/printable.ts';
import type { SubjectKind } from '../../../base/text/watched.ts';
import { watchedBy } from '../../../rmon/meters/watched.ts';
import { viewPage, type ListPage, type ListQuery } from '../../views/list.ts';
import { textFinder } from '../../views/select.ts';
import { eventLabel } from '../captures/listing.ts';
import { alarmRows } from './alarm-rows.ts';
import { actionsOf, eventAssignments, eventAt, eventsOfCaptures, type Actions } from './event-rows.ts';

export interface LogRow {
  /** ISO 8601, in UTC. */
  readonly time: string;
  readonly event: number;
  readonly name: string;
  readonly cause: 'rising' | 'falling' | 'match';
  /** logDescription, as managers read it. */
  readonly description: string;
  /** The same, in units for people. */
  readonly summary: string;
  /** Where its alarm saved the packets. */
  readonly file?: string;
  /** The start of the interval that an alarm measured, like `time`. */
  readonly since?: string;
  /** The part of the traffic that it watches, unless that is all of it. */
  readonly subjectKind?: SubjectKind;
  readonly subject?: string;
}

export interface ListedEvent extends Actions {
  readonly index: number;
  readonly name: string;
  readonly active: boolean;
  readonly lastFired: number | undefined;
  readonly alarms: number;
  readonly usedByCapture: boolean;
  readonly owner: string;
}

interface Logged {
  readonly event: number;
  readonly name: string;
  readonly entry: LogEntry;
}

const causeOf = ({ measurement }: LogEntry): LogRow['cause'] => measurement?.crossing ?? 'match';

function measured({ clock, groups }: Probe, { measurement, ticks }: LogEntry): Partial<LogRow> {
  if (!measurement) return {};
  const { variable, interval } = measurement.settings;
  const since = new Date(clock.wallTime(ticks) - 1000 * interval).toJSON() ?? undefined;
  const subject = watchedBy(groups.meters, variable)?.subject;
  return subject?.value ? { since, subjectKind: subject.kind, subject: printable(subject.value) } : { since };
}

/** logTable, with the time of day for its ticks. */
export function logPage(probe: Probe, query: ListQuery): Promise<ListPage<LogRow>> {
  probe.registry.refreshing.emit();
  const logged = probe.groups.events.control.all().flatMap(({ id: event, state }) => {
    const name = eventLabel(probe, event);
    return (state?.log.values() ?? []).map((entry): Logged => ({ event, name, entry }));
  });
  const keys: Record<string, (item: Logged) => string | number> = {
    event: ({ event }) => event,
    name: ({ name }) => name,
    cause: ({ entry }) => causeOf(entry),
    description: ({ entry }) => entry.description,
    summary: ({ entry }) => summaryOf(probe.registry, entry),
  };
  return viewPage(logged, query, {
    row: ({ event, name, entry }) => ({
      time: new Date(probe.clock.wallTime(entry.ticks)).toJSON() ?? '',
      event,
      name,
      cause: causeOf(entry),
      description: printable(entry.description),
      summary: printable(summaryOf(probe.registry, entry)),
      file: entry.file,
      ...measured(probe, entry),
    }),
    sortKey: (column) => (Object.hasOwn(keys, column) ? keys[column] : ({ entry }) => entry.ticks),
    finder: textFinder(({ name, entry }) => `${name}\n${entry.description}\n${summaryOf(probe.registry, entry)}`),
  });
}

export function listEvents(session: Session, application: Application): ListedEvent[] {
  const { probe } = session;
  const alarms = new Map<number, number>();
  for (const { events } of alarmRows(probe))
    for (const event of new Set(Object.values(events))) alarms.set(event, (alarms.get(event) ?? 0) + 1);
  const ofCaptures = eventsOfCaptures(session, application);
  return probe.groups.events.control.all().map(({ id: index, active, state }) => {
    const event = eventAt(probe, index);
    return {
      index,
      name: eventLabel(probe, index),
      active,
      ...actionsOf(event),
      lastFired: state?.lastTicks ? probe.clock.wallTime(state.lastTicks) : undefined,
      alarms: alarms.get(index) ?? 0,
      usedByCapture: ofCaptures.has(index),
      owner: printable(event?.owner ?? ''),
    };
  });
}

export function setEventActions(session: Session, { workspace }: Application, index: number, actions: Actions): void {
  const { probe } = session;
  const event = eventAt(probe, index);
  if (!event) throw new UserError(`Event ${index} has been deleted.`);
  probe.registry.set(eventAssignments(probe.registry, index, { ...event, ...actions }));
  if (actions.log && !event.log) workspace.countAgain(session);
}

export function deleteEvent(session: Session, application: Application, index: number): void {
  const { registry } = session.probe;
  const event = listEvents(session, application).find((other) => other.index === index);
  if (event?.alarms || event?.usedByCapture)
    throw new UserError(`${event.alarms ? 'An alarm' : 'A buffer'} uses “${event.name}”. Delete that first.`);
  registry.set(eventAssignments(registry, index));
}
