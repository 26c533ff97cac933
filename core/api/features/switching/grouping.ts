import type { Collected } from '../../../rmon/dsmon/collection.ts';
import type { Profiles } from '../../../rmon/dsmon/profiles.ts';
import { ALL_DSCPS, formatDscp } from '../../../base/text/dscp.ts';
import { printable } from '../../../base/text/printable.ts';

export interface TrafficClass {
  readonly group: number;
  readonly name: string;
  readonly dscps: readonly number[];
}

interface Collections {
  all(): { ifIndex: number | undefined; state: Collected | undefined }[];
}

/** A collection, and how to show its groups. */
interface Grouping {
  readonly collected: Collected;
  /** The profile that `classes` belong to: the one that was asked for, if the collection is fine enough for it. */
  readonly profile: number;
  /** By the collection's own group: that group itself, and the class that it counts in. */
  readonly own: ReadonlyMap<number, TrafficClass>;
  readonly classes: ReadonlyMap<number, TrafficClass>;
}

export function classesIn(profiles: Profiles, profile: number): Map<number, TrafficClass> {
  const groups = profiles.groupsOf(profile) ?? new Uint8Array();
  return new Map(
    [...new Set(groups)].map((group) => {
      const dscps = ALL_DSCPS.filter((dscp) => groups[dscp] === group);
      const name = profiles.labelOf(profile, group) ?? (dscps.length === 1 ? formatDscp(dscps[0]) : `Group ${group}`);
      return [group, { group, name: printable(name), dscps }];
    }),
  );
}

/** Finds a running collection on a source. One with a group per DSCP can be shown by any profile. */
export function groupingOn(
  profiles: Profiles,
  control: Collections,
  source: number,
  wanted: number,
): Grouping | undefined {
  const running = control.all().flatMap(({ ifIndex, state }) => (ifIndex === source && state?.groups ? [state] : []));
  const groups = profiles.groupsOf(wanted);
  const isFineEnough = ({ groups: own }: Collected): boolean =>
    groups !== undefined && ALL_DSCPS.every((dscp) => own && groups[dscp] === groups[own.indexOf(own[dscp])]);
  const collected = running.find(isFineEnough) ?? running.at(0);
  if (!collected) return undefined;
  const profile = isFineEnough(collected) ? wanted : collected.profile;
  const [own, shown] = [classesIn(profiles, collected.profile), [...classesIn(profiles, profile).values()]];
  const classes = [...own].flatMap(([group, { dscps }]) =>
    shown.filter((other) => other.dscps.includes(dscps[0])).map((other) => [group, other] as const),
  );
  return { collected, profile, own, classes: new Map(classes) };
}
