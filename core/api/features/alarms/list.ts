import { unitOf } from '../../../rmon/patterns/measurement.ts';
import { Startup, type Crossing, type Threshold } from '../../../rmon/patterns/threshold.ts';
import { describeVariable } from '../../../rmon/patterns/variable.ts';
import type { Application } from '../../../probe/application.ts';
import type { Probe } from '../../../probe/probe.ts';
import type { Session } from '../../../probe/session.ts';
import { printable } from '../../../base/text/printable.ts';
import type { Unit } from '../../../base/text/samples.ts';
import { alarmRows, bySide, type AlarmId, type AlarmRow } from './alarm-rows.ts';
import { STARTUPS, type AlarmDraft } from './draft.ts';
import { actionsOf, eventAt } from './event-rows.ts';
import { hostsCountedBy } from './new-hosts.ts';

const TREND_POINTS = 60;

export type AlarmState = 'raised' | 'normal' | 'waiting' | 'missing' | 'inactive';

export interface ListedAlarm extends AlarmId, AlarmDraft {
  readonly unit: Unit;
  readonly countsHosts: boolean;
  readonly state: AlarmState;
  readonly value: number | undefined;
  readonly trend: readonly (number | null)[];
  /** The event that raises it, if there is one. */
  readonly event: number | undefined;
  readonly lastRaised: number | undefined;
  readonly owner: string;
}

export interface Point {
  readonly x: number;
  readonly y: number | null;
}

/** The crossing that means trouble. The standard doesn't say, so it goes by which crossings have events. */
export function troubleOf(hasEvent: Readonly<Record<Crossing, unknown>>, startup: number): Crossing {
  return hasEvent.falling && (!hasEvent.rising || startup === Startup.falling) ? 'falling' : 'rising';
}

export const pointsOf = ({ clock }: Probe, { recent }: Threshold): Point[] =>
  recent.values().map(({ ticks, value }) => ({ x: clock.wallTime(ticks), y: value ?? null }));

export const nameOf = (probe: Probe, { events, startup }: AlarmRow): string =>
  eventAt(probe, events[troubleOf(events, startup)])?.description ?? '';

function stateOf({ watch }: AlarmRow, trouble: Crossing): AlarmState {
  if (!watch) return 'inactive';
  if (watch.value === 'missing') return 'missing';
  if (watch.lastCrossing === trouble) return 'raised';
  return watch.value === 'unknown' ? 'waiting' : 'normal';
}

function listed(probe: Probe, row: AlarmRow): ListedAlarm {
  const { registry, clock, groups } = probe;
  const { table, index, variable, interval, isDelta, startup, thresholds, events, watch } = row;
  const trouble = troubleOf(events, startup);
  const raisedAt = watch?.crossedAt[trouble];
  return {
    table,
    index,
    name: printable(nameOf(probe, row)) || `Alarm ${index}`,
    variable: describeVariable(registry, variable),
    unit: unitOf(registry, variable),
    countsHosts: hostsCountedBy(probe, variable) !== undefined,
    interval,
    isDelta,
    startup: STARTUPS[startup - 1],
    ...bySide((side) => ({ threshold: String(thresholds[side]), ...actionsOf(eventAt(probe, events[side])) })),
    state: stateOf(row, trouble),
    value: typeof watch?.value === 'bigint' ? Number(watch.value) : undefined,
    trend: (watch?.recent.values() ?? []).slice(-TREND_POINTS).map(({ value }) => value ?? null),
    event: groups.events.control.row(events[trouble])?.id,
    lastRaised: raisedAt === undefined ? undefined : clock.wallTime(raisedAt),
    owner: printable(row.owner),
  };
}

export const listAlarms = ({ probe }: Session): ListedAlarm[] => alarmRows(probe).map((row) => listed(probe, row));

/** Why a trap of this session would reach nobody, if so. */
export function trapProblem(session: Session, { sharing, workspace }: Application): string | undefined {
  if (workspace.shared !== session) return `Traps are sent for ${workspace.shared.name} only.`;
  const targets = sharing.inEffect().targets.length + session.probe.groups.trapDestinations.active().length;
  return targets === 0 ? 'There is no trap target yet. Add one on the Probe page.' : undefined;
}
