import { z } from 'zod';
import { RMON_MIB } from '../../../../mibs/rmon-mib.ts';
import type { Registry } from '../../../rmon/mib/registry.ts';
import type { Assignment } from '../../../rmon/mib/transaction.ts';
import { textOf } from '../../../rmon/mib/values.ts';
import { Startup, type Crossing } from '../../../rmon/patterns/threshold.ts';
import { DESKTOP_MARK } from '../../../probe/alerts.ts';
import type { Application } from '../../../probe/application.ts';
import type { Probe } from '../../../probe/probe.ts';
import type { Session } from '../../../probe/session.ts';
import type { AlarmRow } from './alarm-rows.ts';

const EventType = RMON_MIB.tables.eventTable.columns.eventType.syntax.labels;
const CHANNEL_COLUMNS = ['channelEventIndex', 'channelTurnOnEventIndex', 'channelTurnOffEventIndex'] as const;

export const actionsShape = { log: z.boolean(), trap: z.boolean(), desktop: z.boolean() };
export type Actions = z.output<z.ZodObject<typeof actionsShape>>;

export interface EventSettings extends Actions {
  readonly description: string;
  /** Without the desktop's mark. */
  readonly owner: string;
  readonly community: Uint8Array | string;
}

export const actionsOf = (event?: Actions): Actions => ({
  log: event?.log ?? false,
  trap: event?.trap ?? false,
  desktop: event?.desktop ?? false,
});

export function eventAt({ groups }: Probe, index: number): EventSettings | undefined {
  const settings = groups.events.control.row(index)?.settings;
  if (!settings) return undefined;
  const { eventType: type } = settings;
  const owner = textOf(settings.eventOwner);
  const desktop = owner.endsWith(DESKTOP_MARK);
  return {
    description: textOf(settings.eventDescription),
    log: type === EventType.log || type === EventType.logandtrap,
    trap: type >= EventType.snmptrap,
    desktop,
    owner: desktop ? owner.slice(0, -DESKTOP_MARK.length) : owner,
    community: settings.eventCommunity,
  };
}

/** The crossing that means trouble. The standard doesn't say, so it goes by which crossings have events. */
export function troubleOf(hasEvent: Readonly<Record<Crossing, unknown>>, startup: number): Crossing {
  return hasEvent.falling && (!hasEvent.rising || startup === Startup.falling) ? 'falling' : 'rising';
}

export const nameOf = (probe: Probe, { events, startup }: AlarmRow): string =>
  eventAt(probe, events[troubleOf(events, startup)])?.description ?? '';

/** Makes the event, or changes it. Without settings, deletes it. */
export function eventAssignments(registry: Registry, index: number, settings?: EventSettings): Assignment[] {
  if (!settings) return registry.assignments([index], { eventStatus: 'invalid' });
  const { description, log, trap, desktop, owner, community } = settings;
  return registry.assignments([index], {
    eventDescription: description,
    eventType: trap ? (log ? 'logandtrap' : 'snmptrap') : log ? 'log' : 'none',
    eventCommunity: community,
    eventOwner: desktop ? owner + DESKTOP_MARK : owner,
    eventStatus: 'valid',
  });
}

/** The events that a capture fires or waits for. */
export function eventsOfCaptures(session: Session, { triggers }: Application): Set<number> {
  const { channels, buffers } = session.probe.groups.capture;
  return new Set([
    ...channels.all().flatMap(({ settings }) => CHANNEL_COLUMNS.map((column) => settings[column])),
    ...buffers.all().flatMap(({ id }) => triggers.recorder(session, id)?.recording.event ?? []),
  ]);
}
