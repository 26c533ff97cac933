import { SMON_MIB } from '../../../mibs/smon-mib.ts';
import { bitsOf } from '../mib/values.ts';
import type { GroupContext } from '../context.ts';
import { dataSourceCapsGroup } from './data-source-caps.ts';
import { PortCopyGroup } from './port-copy.ts';
import { priorityStatsGroup, vlanStatsGroup } from './statistics.ts';

const { smonCapabilities } = SMON_MIB.scalars;

export function smonGroups(context: GroupContext): { portCopy: PortCopyGroup } {
  context.registry.scalar(smonCapabilities, () =>
    bitsOf(smonCapabilities.syntax, ['smonVlanStats', 'smonPrioStats', 'dataSource', 'portCopy']),
  );
  dataSourceCapsGroup(context);
  vlanStatsGroup(context);
  priorityStatsGroup(context);
  return { portCopy: new PortCopyGroup(context) };
}
