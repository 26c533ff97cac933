import type { MibObject } from '../../mibs/module.ts';
import { SNMP_FRAMEWORK_MIB } from '../../mibs/snmp-framework-mib.ts';
import { SNMP_MPD_MIB } from '../../mibs/snmp-mpd-mib.ts';
import { SNMP_USER_BASED_SM_MIB } from '../../mibs/snmp-user-based-sm-mib.ts';
import { SNMPV2_MIB } from '../../mibs/snmpv2-mib.ts';
import type { Registry } from '../rmon/mib/registry.ts';
import { type Varbind, varbindOf } from '../rmon/mib/values.ts';
import type { Engine } from './engine.ts';
import { MAX_MESSAGE_SIZE } from './message.ts';

const SCALARS = { ...SNMPV2_MIB.scalars, ...SNMP_MPD_MIB.scalars, ...SNMP_USER_BASED_SM_MIB.scalars };

export type CounterName = keyof typeof SCALARS;

/** The counters of the snmp, snmpMPDStats and usmStats groups. They outlive any one probe that serves them. */
export class Counters {
  private readonly values = new Map<string, number>();

  add(name: CounterName, amount = 1): void {
    this.values.set(name, (this.values.get(name) ?? 0) + amount);
  }

  /** The counter as a report carries it. */
  varbind(name: CounterName): Varbind {
    return varbindOf(SCALARS[name], [0], this.values.get(name) ?? 0);
  }

  serve(registry: Registry): void {
    for (const object of Object.values<MibObject>(SCALARS)) {
      if (object.syntax.base === 'Counter32') registry.scalar(object, () => this.values.get(object.name) ?? 0);
    }
  }
}

export function serveEngine(registry: Registry, engine: Engine): void {
  const { scalars } = SNMP_FRAMEWORK_MIB;
  registry.scalar(scalars.snmpEngineID, () => engine.id);
  registry.scalar(scalars.snmpEngineBoots, () => engine.boots);
  registry.scalar(scalars.snmpEngineTime, () => engine.time);
  registry.scalar(scalars.snmpEngineMaxMessageSize, () => MAX_MESSAGE_SIZE);
}
