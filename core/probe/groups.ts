import { applicationGroups } from '../rmon/apm/index.ts';
import { connectionGroup } from '../rmon/connections/index.ts';
import type { GroupContext } from '../rmon/context.ts';
import { dsmonGroups } from '../rmon/dsmon/index.ts';
import { hcAlarmGroup, type HcAlarms } from '../rmon/hc-alarm/hc-alarm.ts';
import { mediaIndependentGroup } from '../rmon/hc-rmon/media-independent.ts';
import { interfaceTopNGroup } from '../rmon/interface-topn/index.ts';
import { meterGroup, type Meters } from '../rmon/meters/index.ts';
import { tell } from '../rmon/meters/telling.ts';
import { alarmGroup, type Alarms } from '../rmon/rmon1/alarm.ts';
import { captureGroups } from '../rmon/rmon1/capture-groups.ts';
import { eventGroup, type Events } from '../rmon/rmon1/event.ts';
import { historyGroup } from '../rmon/rmon1/history.ts';
import { hostTopNGroup } from '../rmon/rmon1/host-top-n.ts';
import { hostGroup } from '../rmon/rmon1/hosts.ts';
import { matrixGroup } from '../rmon/rmon1/matrix.ts';
import { statisticsGroup } from '../rmon/rmon1/statistics.ts';
import { addressMapGroup } from '../rmon/rmon2/address-map.ts';
import { hlHostGroup } from '../rmon/rmon2/hosts.ts';
import { matrixTopNGroups } from '../rmon/rmon2/matrix-top-n.ts';
import { hlMatrixGroup } from '../rmon/rmon2/matrix.ts';
import { probeConfigGroup } from '../rmon/rmon2/probe-config.ts';
import { protocolDirGroup } from '../rmon/rmon2/protocol-dir.ts';
import { protocolDistGroup } from '../rmon/rmon2/protocol-dist.ts';
import { trapDestinations } from '../rmon/rmon2/trap-destinations.ts';
import { userHistoryGroup } from '../rmon/rmon2/user-history.ts';
import { smonGroups } from '../rmon/smon/index.ts';
import { addressesGroup } from '../rmon/system/addresses.ts';
import { interfacesGroup } from '../rmon/system/interfaces.ts';
import { systemGroup, type System } from '../rmon/system/system.ts';
import { tcaGroup } from '../rmon/tca/index.ts';
import { totalsGroup } from '../rmon/totals/index.ts';
import type { Connections } from '../analysis/connections/table.ts';
import { Names } from '../analysis/names/names.ts';
import type { Problems } from '../analysis/problems/problems.ts';
import { followConnections } from './connections.ts';
import { followProblems } from './problems.ts';

/** What the groups offer beyond their MIB objects. */
export interface Groups {
  readonly system: System;
  readonly events: Events;
  readonly alarms: Alarms;
  readonly hcAlarms: HcAlarms;
  readonly trapDestinations: ReturnType<typeof trapDestinations>;
  readonly capture: ReturnType<typeof captureGroups>;
  readonly smon: ReturnType<typeof smonGroups>;
  readonly dsmon: ReturnType<typeof dsmonGroups>;
  readonly interfaceTopN: ReturnType<typeof interfaceTopNGroup>;
  readonly applications: ReturnType<typeof applicationGroups>;
  readonly meters: Meters;
  readonly tca: ReturnType<typeof tcaGroup>;
  readonly names: Names;
  readonly connections: Connections;
  readonly problems: Problems;
}

/** Builds every group. SETs and saved rows take effect in this order, so a group comes after those it refers to. */
export function buildGroups(context: GroupContext): Groups {
  const system = systemGroup(context);
  interfacesGroup(context);
  addressesGroup(context);
  probeConfigGroup(context);
  protocolDirGroup(context);

  statisticsGroup(context);
  mediaIndependentGroup(context);
  historyGroup(context);
  hostTopNGroup(context, hostGroup(context));
  matrixGroup(context);
  protocolDistGroup(context);
  addressMapGroup(context);
  hlHostGroup(context);
  matrixTopNGroups(context, hlMatrixGroup(context));

  const events = eventGroup(context, (measurement) => tell(meters, names, measurement));
  const names = new Names();
  const connections = followConnections(context, names);
  const counting = {
    trapDestinations: trapDestinations(context),
    capture: captureGroups(context, events),
    smon: smonGroups(context),
    dsmon: dsmonGroups(context),
    interfaceTopN: interfaceTopNGroup(context),
    applications: applicationGroups(context, names),
  };

  const problems = followProblems(context, names, connections, counting.applications.measurement);

  totalsGroup(context, counting.applications.measurement);
  connectionGroup(context, connections);

  const meters = meterGroup({
    context,
    connections,
    problems,
    transactions: counting.applications.measurement.concluded,
  });

  // These sample the objects of all the others.
  userHistoryGroup(context);
  const sampling = {
    alarms: alarmGroup(context, events),
    hcAlarms: hcAlarmGroup(context, events),
    tca: tcaGroup(context),
  };
  return { system, events, names, connections, problems, meters, ...counting, ...sampling };
}
