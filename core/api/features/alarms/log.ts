import { domainOf } from '../../../analysis/connections/columns.ts';
import { UserError } from '../../../base/errors.ts';
import type { Row } from '../../../history/tables.ts';
import type { Range } from '../../../history/time.ts';
import type { Application } from '../../../probe/application.ts';
import { eventRow, timeOf } from '../../../probe/history/event-row.ts';
import type { Session } from '../../../probe/session.ts';
import { printable } from '../../../base/text/printable.ts';
import type { SubjectKind } from '../../../base/text/watched.ts';
import { viewPage, type ListPage, type ListQuery } from '../../views/list.ts';
import { textFinder } from '../../views/select.ts';
import { eventLabel } from '../captures/listing.ts';
import { alarmRows } from './alarm-rows.ts';
import { actionsOf, eventAssignments, eventAt, eventsOfCaptures, type Actions } from './event-rows.ts';

const SORTED = ['event', 'name', 'cause', 'description', 'summary'] as const;

interface LogRow {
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
  readonly subjectKind?: SubjectKind | 'domain';
  readonly subject?: string;
}

interface ListedEvent extends Actions {
  readonly index: number;
  readonly name: string;
  readonly active: boolean;
  readonly lastFired: number | undefined;
  readonly alarms: number;
  readonly usedByCapture: boolean;
  readonly owner: string;
}

/** Its words are made only when they are needed, as a log can be long. */
interface Logged {
  readonly time: number;
  row(): Row<'events'>;
}

function logRow({ time, event, name, cause, description, summary, file, ...measured }: Row<'events'>): LogRow {
  const { intervalSeconds, subjectKind, subject } = measured;
  const isDomain = subjectKind === 'site' && subject !== null && domainOf(subject) === subject;
  return {
    time: new Date(time).toJSON() ?? '',
    event: event ?? 0,
    name: name ?? '',
    cause: cause as LogRow['cause'],
    description: description ?? '',
    summary: summary ?? '',
    file: file ?? undefined,
    ...(intervalSeconds !== null && { since: new Date(time - 1000 * intervalSeconds).toJSON() ?? undefined }),
    ...(subject !== null && { subjectKind: isDomain ? 'domain' : (subjectKind as SubjectKind), subject }),
  };
}

/** logTable with the time of day for its ticks, and for the live capture what the history has besides. */
export async function logPage(
  { probe, kind }: Session,
  history: Application['history'],
  query: ListQuery,
  range?: Range,
): Promise<ListPage<LogRow>> {
  const earlier = range ?? { from: 0, to: Math.floor(probe.clock.wallTime(0)) };
  const kept = kind === 'live' ? await history.events(earlier) : [];
  probe.registry.refreshing.emit();
  const inMemory = new Set<string>();
  const logged = probe.groups.events.control.all().flatMap(({ id: event, state }) =>
    (state?.log.values() ?? []).flatMap((entry): Logged[] => {
      const time = timeOf(probe, entry);
      if (range && (time < range.from || time >= range.to)) return [];
      if (kept.length > 0) inMemory.add(`${event} ${time}`);
      let row: Row<'events'> | undefined;
      return [{ time, row: () => (row ??= eventRow(probe, event, entry)) }];
    }),
  );
  const older = kept.filter(({ event, time }) => !inMemory.has(`${event} ${time}`)).reverse();
  return viewPage([...older.map((row): Logged => ({ time: row.time, row: () => row })), ...logged], query, {
    row: ({ row }) => logRow(row()),
    sortKey: (name) => {
      const column = SORTED.find((known) => known === name);
      return column ? ({ row }) => row()[column] ?? '' : ({ time }) => time;
    },
    finder: textFinder(({ row }) => `${row().name}\n${row().description}\n${row().summary}`),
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
