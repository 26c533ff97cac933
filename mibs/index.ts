import { APM_MIB } from './apm-mib.ts';
import { APMMON_MIB } from './apmmon-mib.ts';
import { DSMON_MIB } from './dsmon-mib.ts';
import { HC_ALARM_MIB } from './hc-alarm-mib.ts';
import { HC_RMON_MIB } from './hc-rmon-mib.ts';
import { IF_MIB } from './if-mib.ts';
import { INTERFACETOPN_MIB } from './interfacetopn-mib.ts';
import { IP_MIB } from './ip-mib.ts';
import type { MibModule, MibObject } from './module.ts';
import { PM_CAPS_MIB } from './pm-caps-mib.ts';
import { REMORA_METER_MIB } from './remora-meter-mib.ts';
import { REMORA_MIB } from './remora-mib.ts';
import { REMORA_TOTALS_MIB } from './remora-totals-mib.ts';
import { RMON_MIB } from './rmon-mib.ts';
import { RMON2_MIB } from './rmon2-mib.ts';
import { SMON_MIB } from './smon-mib.ts';
import { SNMP_FRAMEWORK_MIB } from './snmp-framework-mib.ts';
import { SNMP_MPD_MIB } from './snmp-mpd-mib.ts';
import { SNMP_USER_BASED_SM_MIB } from './snmp-user-based-sm-mib.ts';
import { SNMPV2_MIB } from './snmpv2-mib.ts';
import { TCA_MIB } from './tca-mib.ts';

/** Every module that the probe describes. Add new ones at the end: `remora mibs` numbers their groups by position. */
export const MODULES: readonly MibModule[] = [
  SNMPV2_MIB,
  SNMP_FRAMEWORK_MIB,
  SNMP_MPD_MIB,
  SNMP_USER_BASED_SM_MIB,
  IF_MIB,
  RMON_MIB,
  RMON2_MIB,
  HC_RMON_MIB,
  HC_ALARM_MIB,
  SMON_MIB,
  DSMON_MIB,
  INTERFACETOPN_MIB,
  APM_MIB,
  APMMON_MIB,
  PM_CAPS_MIB,
  TCA_MIB,
  REMORA_MIB,
  REMORA_TOTALS_MIB,
  IP_MIB,
  REMORA_METER_MIB,
];

let objects: ReadonlyMap<string, MibObject> | undefined;

/** A scalar or a column of any module. */
export function objectNamed(name: string): MibObject | undefined {
  objects ??= new Map(
    MODULES.flatMap(({ scalars, tables }) => [scalars, ...Object.values(tables).map(({ columns }) => columns)]).flatMap(
      (group) => Object.entries(group),
    ),
  );
  return objects.get(name);
}
