import { RMON_MIB } from '../../../mibs/rmon-mib.ts';
import { ControlTable } from '../mib/control-table.ts';
import type { Notification } from '../mib/notification.ts';
import type { Registry } from '../mib/registry.ts';
import { Ring } from '../mib/ring.ts';
import { textOf } from '../mib/values.ts';
import { printable } from '../../base/text/printable.ts';
import type { Varbind } from '../mib/values.ts';
import { Signal } from '../../base/signal.ts';
import type { GroupContext } from '../context.ts';
import { describeReadably } from '../patterns/measurement.ts';
import type { Measurement } from '../patterns/threshold.ts';

const { eventTable, logTable } = RMON_MIB.tables;
const EventType = eventTable.columns.eventType.syntax.labels;

const LOG_ENTRIES = 1000;
const BYTES_PER_LOG_ENTRY = 400;

export interface LogEntry extends Pick<Cause, 'description' | 'measurement' | 'summary' | 'file'> {
  /** Not wrapped at 32 bits, as logTime is. */
  readonly ticks: number;
}

/** Why an event fires. */
export interface Cause {
  /** For the log. */
  readonly description: string;
  /** Where an alarm is the cause. */
  readonly measurement?: Measurement;
  /** The measurement in plain words, where it has any. It may name a site, so managers don't get it. */
  summary?: string;
  /** What to send if the event is to send something. */
  readonly notification?: Omit<Notification, 'community'>;
  /** Where the packets around it are saved. The listener that saves them sets this. */
  file?: string;
}

export interface Telling {
  readonly summary: string;
  /** To follow those of the notification. */
  readonly varbinds?: readonly Varbind[];
}

/** For people, where `description` is for managers. */
export const summaryOf = (registry: Registry, { description, measurement, summary }: Cause): string =>
  summary ?? (measurement ? describeReadably(registry, measurement) : description);

export interface Events {
  readonly control: ControlTable<typeof eventTable, { lastTicks: number; readonly log: Ring<LogEntry> }>;
  readonly fired: Signal<[eventIndex: number, cause: Cause]>;
  readonly logged: Signal<[eventIndex: number, entry: LogEntry]>;
  /** Does nothing unless there is a valid event of this index. */
  fire(eventIndex: number, cause: Cause): void;
}

export function eventName({ control }: Events, index: number): string {
  const description = control.row(index)?.settings.eventDescription;
  return description?.length ? printable(textOf(description)) : `Event ${index}`;
}

export function eventGroup(context: GroupContext, tell: (measurement: Measurement) => Telling | undefined): Events {
  const control: Events['control'] = new ControlTable(context, {
    table: eventTable,
    defaults: { eventDescription: '', eventType: EventType.none, eventCommunity: '' },
    unlocked: ['eventDescription', 'eventType', 'eventCommunity'],
    secret: ['eventCommunity'],
    start: () => ({ lastTicks: 0, log: new Ring<LogEntry>(LOG_ENTRIES) }),
    columns: { eventLastTimeSent: ({ state }) => state?.lastTicks ?? 0 },
  });
  context.registry.table(
    logTable,
    control.data(({ log }) => log.rows),
    { logTime: ({ ticks }) => ticks, logDescription: ({ description }) => description },
  );

  const fired: Events['fired'] = new Signal();
  const logged: Events['logged'] = new Signal();
  function fire(eventIndex: number, cause: Cause): void {
    const row = control.row(eventIndex);
    if (!row?.state) return;
    const { eventType: type, eventCommunity: community } = row.settings;
    const { ticks } = context.clock;
    row.state.lastTicks = ticks;
    const { description, measurement, notification } = cause;
    const told = measurement && tell(measurement);
    cause.summary = told?.summary;
    const entry: LogEntry = { ticks, description, measurement, summary: cause.summary };
    const isLogged = type === EventType.log || type === EventType.logandtrap;
    if (isLogged) {
      const { log } = row.state;
      if (log.size < log.capacity) row.grant.charge(BYTES_PER_LOG_ENTRY);
      log.push(entry);
    }
    if (type >= EventType.snmptrap && notification) {
      const varbinds = [...notification.varbinds, ...(told?.varbinds ?? [])];
      context.notify({ ...notification, varbinds, community: community.length > 0 ? community : undefined });
    }
    fired.emit(eventIndex, cause);
    entry.file = cause.file;
    if (isLogged) logged.emit(eventIndex, entry);
  }
  return { control, fired, logged, fire };
}
