import { unitOf } from '../../../rmon/patterns/measurement.ts';
import type { Crossing, Threshold } from '../../../rmon/patterns/threshold.ts';
import { describeWatched } from '../../../rmon/meters/watched.ts';
import { describeVariable } from '../../../rmon/patterns/variable.ts';
import type { Application } from '../../../probe/application.ts';
import type { Probe } from '../../../probe/probe.ts';
import type { Session } from '../../../probe/session.ts';
import { printable } from '../../../base/text/printable.ts';
import type { Unit } from '../../../base/text/samples.ts';
import { alarmRows, bySide, type AlarmId, type AlarmRow } from './alarm-rows.ts';
import { STARTUPS, type AlarmDraft } from './draft.ts';
import { actionsOf, eventAt, nameOf, troubleOf } from './event-rows.ts';
import { hostsCountedBy } from './new-hosts.ts';
import { plainOf, type PlainDraft } from './plain.ts';
import { savesPackets } from './saving.ts';

const TREND_POINTS = 60;

type AlarmState = 'raised' | 'normal' | 'waiting' | 'missing' | 'inactive';

interface ListedAlarm extends AlarmId, AlarmDraft {
  readonly unit: Unit;
  /** Where the alarm can be put in plain words. */
  readonly plain: PlainDraft | undefined;
  /** As in `Traffic on eth0`, or else the variable. */
  readonly watches: string;
  /** The crossing that raises it. */
  readonly trouble: Crossing;
  readonly savesPackets: boolean;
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

export const pointsOf = ({ clock }: Probe, { recent }: Threshold): Point[] =>
  recent.values().map(({ ticks, value }) => ({ x: clock.wallTime(ticks), y: value ?? null }));

function stateOf({ watch }: AlarmRow, trouble: Crossing): AlarmState {
  if (!watch) return 'inactive';
  if (watch.value === 'missing') return 'missing';
  if (watch.lastCrossing === trouble) return 'raised';
  return watch.value === 'unknown' ? 'waiting' : 'normal';
}

function listed(session: Session, application: Application, row: AlarmRow): ListedAlarm {
  const { probe } = session;
  const { registry, clock, groups } = probe;
  const { table, index, variable, interval, isDelta, startup, thresholds, events, watch } = row;
  const trouble = troubleOf(events, startup);
  const raisedAt = watch?.crossedAt[trouble];
  const draft: AlarmDraft = {
    name: printable(nameOf(probe, row)) || `Alarm ${index}`,
    variable: describeVariable(registry, variable),
    interval,
    isDelta,
    startup: STARTUPS[startup - 1],
    ...bySide((side) => ({ threshold: String(thresholds[side]), ...actionsOf(eventAt(probe, events[side])) })),
  };
  const saves = savesPackets(session, application, row);
  const plain = plainOf(probe, variable, draft, saves);
  return {
    table,
    index,
    ...draft,
    plain,
    trouble,
    savesPackets: saves,
    watches: plain ? describeWatched(groups.meters, plain) : draft.variable,
    unit: unitOf(registry, variable),
    countsHosts: hostsCountedBy(probe, variable) !== undefined,
    state: stateOf(row, trouble),
    value: typeof watch?.value === 'bigint' ? Number(watch.value) : undefined,
    trend: (watch?.recent.values() ?? []).slice(-TREND_POINTS).map(({ value }) => value ?? null),
    event: groups.events.control.row(events[trouble])?.id,
    lastRaised: raisedAt === undefined ? undefined : clock.wallTime(raisedAt),
    owner: printable(row.owner),
  };
}

export const listAlarms = (session: Session, application: Application): ListedAlarm[] =>
  alarmRows(session.probe).map((row) => listed(session, application, row));

export const countRaised = ({ probe }: Session): number =>
  alarmRows(probe).filter((row) => {
    const trouble = troubleOf(row.events, row.startup);
    return row.events[trouble] !== 0 && stateOf(row, trouble) === 'raised';
  }).length;

/** Why a trap of this session would reach nobody, if so. */
export function trapProblem(session: Session, { sharing, workspace }: Application): string | undefined {
  if (workspace.shared !== session) return `Traps are sent for ${workspace.shared.name} only.`;
  const targets = sharing.inEffect().targets.length + session.probe.groups.trapDestinations.active().length;
  return targets === 0 ? 'There is no trap target yet. Add one on the Probe page.' : undefined;
}
