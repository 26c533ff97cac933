import { DSMON_MIB } from '../../../mibs/dsmon-mib.ts';
import { bitsOf } from '../mib/values.ts';
import type { GroupContext } from '../context.ts';
import { dsmonHostGroup } from './hosts.ts';
import { dsmonMatrixGroup, type MatrixControl } from './matrix.ts';
import { Profiles } from './profiles.ts';
import { dsmonProtocolGroup } from './protocols.ts';
import { dsmonStatsGroup, type StatsControl } from './statistics.ts';
import type { DscpTrends } from './trends.ts';

const { dsmonCapabilities } = DSMON_MIB.scalars;

export interface Dsmon {
  readonly profiles: Profiles;
  readonly statistics: StatsControl;
  readonly matrix: MatrixControl;
  /** By ifIndex. */
  readonly trends: Map<number, DscpTrends>;
}

export function dsmonGroups(groupContext: GroupContext): Dsmon {
  const { syntax } = dsmonCapabilities;
  const everyGroup = Object.keys(syntax.labels) as (keyof typeof syntax.labels)[];
  groupContext.registry.scalar(dsmonCapabilities, () => bitsOf(syntax, everyGroup));

  const context = { ...groupContext, profiles: new Profiles(groupContext) };
  const statistics = dsmonStatsGroup(context);
  dsmonProtocolGroup(context);
  dsmonHostGroup(context);
  return { profiles: context.profiles, statistics, matrix: dsmonMatrixGroup(context), trends: new Map() };
}
