import { applicationGroups } from '../groups/apm/index.ts';
import type { GroupContext } from '../groups/context.ts';
import { dsmonGroups } from '../groups/dsmon/index.ts';
import { hcAlarmGroup, type HcAlarms } from '../groups/hc-alarm/hc-alarm.ts';
import { mediaIndependentGroup } from '../groups/hc-rmon/media-independent.ts';
import { interfaceTopNGroup } from '../groups/interface-topn/index.ts';
import { alarmGroup, type Alarms } from '../groups/rmon/alarm.ts';
import { captureGroups } from '../groups/rmon/capture-groups.ts';
import { eventGroup, type Events } from '../groups/rmon/event.ts';
import { historyGroup } from '../groups/rmon/history.ts';
import { hostTopNGroup } from '../groups/rmon/host-top-n.ts';
import { hostGroup } from '../groups/rmon/hosts.ts';
import { matrixGroup } from '../groups/rmon/matrix.ts';
import { statisticsGroup } from '../groups/rmon/statistics.ts';
import { addressMapGroup } from '../groups/rmon2/address-map.ts';
import { hlHostGroup } from '../groups/rmon2/hosts.ts';
import { matrixTopNGroups } from '../groups/rmon2/matrix-top-n.ts';
import { hlMatrixGroup } from '../groups/rmon2/matrix.ts';
import { probeConfigGroup } from '../groups/rmon2/probe-config.ts';
import { protocolDirGroup } from '../groups/rmon2/protocol-dir.ts';
import { protocolDistGroup } from '../groups/rmon2/protocol-dist.ts';
import { trapDestinations } from '../groups/rmon2/trap-destinations.ts';
import { userHistoryGroup } from '../groups/rmon2/user-history.ts';
import { smonGroups } from '../groups/smon/index.ts';
import { interfacesGroup } from '../groups/system/interfaces.ts';
import { systemGroup, type System } from '../groups/system/system.ts';
import { tcaGroup } from '../groups/tca/index.ts';
import { totalsGroup } from '../groups/totals/index.ts';
import { learnNames } from '../names/index.ts';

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
  readonly tca: ReturnType<typeof tcaGroup>;
  readonly names: ReturnType<typeof learnNames>;
}

/** Builds every group. SETs and saved rows take effect in this order, so a group comes after those it refers to. */
export function buildGroups(context: GroupContext): Groups {
  const system = systemGroup(context);
  interfacesGroup(context);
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

  const events = eventGroup(context);
  const names = learnNames(context);
  const counting = {
    trapDestinations: trapDestinations(context),
    capture: captureGroups(context, events),
    smon: smonGroups(context),
    dsmon: dsmonGroups(context),
    interfaceTopN: interfaceTopNGroup(context),
    applications: applicationGroups(context, names),
  };

  totalsGroup(context, counting.applications.measurement);

  // These sample the objects of all the others.
  userHistoryGroup(context);
  const sampling = {
    alarms: alarmGroup(context, events),
    hcAlarms: hcAlarmGroup(context, events),
    tca: tcaGroup(context),
  };
  return { system, events, names, ...counting, ...sampling };
}
