import { UserError } from '../../../base/errors.ts';
import { PER_DSCP } from '../../../rmon/dsmon/built-in-profiles.ts';
import { GROUP, OCTETS, PACKETS } from '../../../rmon/dsmon/collection.ts';
import { IN, OUT } from '../../../rmon/dsmon/statistics.ts';
import { DscpTrends } from '../../../rmon/dsmon/trends.ts';
import type { Probe } from '../../../probe/probe.ts';
import type { Session } from '../../../probe/session.ts';
import type { Workspace } from '../../../probe/workspace.ts';
import { groupingOn, type TrafficClass } from './grouping.ts';
import { bitRates, type RatePoint } from './rates.ts';
import { startCounting } from './rereading.ts';

const CHARTED_CLASSES = 8;
/** Out of the way of the indexes that managers pick. */
const FIRST_INDEX = 60_000;

export interface ClassRow extends TrafficClass {
  packets: number;
  octets: number;
  octetsOut: number;
  share: number;
  /** The codepoints that frames were seen with, where the collection tells them apart. */
  readonly seen: number[];
}

interface Classes {
  readonly locked: boolean;
  /** The profile that the classes belong to. Missing if nothing is being collected. */
  readonly profile?: number;
  /** Senders and rates are being counted too. */
  readonly watched: boolean;
  /** The busiest first. */
  readonly classes: readonly ClassRow[];
  readonly series: readonly { name: string; points: RatePoint[] }[];
}

export function classesOf({ probe }: Session, scope: { source: number; profile: number }): Classes {
  probe.registry.refreshing.emit();
  const { profiles, statistics, matrix } = probe.groups.dsmon;
  const grouping = groupingOn(profiles, statistics, scope.source, scope.profile);
  const trends = probe.groups.dsmon.trends.get(scope.source);
  const watched =
    trends !== undefined && matrix.all().some(({ active, ifIndex }) => active && ifIndex === scope.source);
  if (!grouping) return { locked: profiles.locked, watched, classes: [], series: [] };

  const { table } = grouping.collected;
  const rows = new Map<TrafficClass, ClassRow>();
  table.forEach((slot) => {
    const group = table.keyWord(slot, GROUP);
    const shown = grouping.classes.get(group);
    if (!shown) return;
    const row = rows.get(shown) ?? { ...shown, packets: 0, octets: 0, octetsOut: 0, share: 0, seen: [] };
    rows.set(shown, row);
    row.packets += table.counter(slot, IN + PACKETS) + table.counter(slot, OUT + PACKETS);
    row.octets += table.counter(slot, IN + OCTETS) + table.counter(slot, OUT + OCTETS);
    row.octetsOut += table.counter(slot, OUT + OCTETS);
    row.seen.push(...(grouping.own.get(group)?.dscps ?? []));
    row.seen.sort((a, b) => a - b);
  });
  const classes = [...rows.values()].sort((a, b) => b.octets - a.octets);
  const total = classes.reduce((sum, { octets }) => sum + octets, 0);
  for (const row of classes) row.share = row.octets / total;
  const series = (trends ? classes.slice(0, CHARTED_CLASSES) : []).map(({ name, dscps }) => ({
    name,
    points: bitRates(
      probe,
      dscps.flatMap((dscp) => trends?.byDscp[dscp]?.timeline ?? []),
      trends?.since,
    ),
  }));
  return { locked: true, profile: grouping.profile, watched, classes, series };
}

const usableProfile = ({ groups: { dsmon } }: Probe): number | undefined =>
  dsmon.profiles.groupsOf(PER_DSCP) ? PER_DSCP : dsmon.profiles.control.all().find(({ active }) => active)?.id;

function startWatching(probe: Probe, ifIndex: number): void {
  const { statistics, matrix, trends } = probe.groups.dsmon;
  const [source, profile] = [probe.sources.get(ifIndex), usableProfile(probe)];
  if (!source || profile === undefined) return;
  const isRunning = (row: { active: boolean; ifIndex: number | undefined }): boolean =>
    row.active && row.ifIndex === ifIndex;
  if (!trends.has(ifIndex)) trends.set(ifIndex, new DscpTrends(source, probe.sources.now()));
  if (!statistics.all().some(isRunning)) {
    const settings = { dsmonStatsControlDataSource: source.oid, dsmonStatsControlAggProfile: profile };
    statistics.addDefault([statistics.freeIndex(FIRST_INDEX)], settings);
  }
  if (!matrix.all().some(isRunning)) {
    matrix.addDefault([matrix.freeIndex(FIRST_INDEX)], {
      dsmonMatrixCtlDataSource: source.oid,
      dsmonMatrixCtlAggProfile: profile,
    });
  }
}

/** Adds what the default collections leave out: rates over time, and the senders and applications of each class. */
export function watchClasses(workspace: Workspace, session: Session, ifIndex: number): void {
  if (!session.probe.sources.get(ifIndex)?.monitored) throw new UserError('Nothing is captured there.');
  if (usableProfile(session.probe) === undefined)
    throw new UserError('There is no profile to count by. Make one first.');
  startCounting(workspace, session, `classes ${ifIndex}`, (probe) => startWatching(probe, ifIndex));
}
