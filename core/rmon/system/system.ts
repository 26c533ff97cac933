import { arch, hostname, release, type } from 'node:os';
import { MODULES } from '../../../mibs/index.ts';
import type { MibModule, MibObject } from '../../../mibs/module.ts';
import { REMORA_ROOT } from '../../../mibs/remora-root.ts';
import { SNMPV2_MIB } from '../../../mibs/snmpv2-mib.ts';
import type { Syntax } from '../../../mibs/syntax.ts';
import { parseOid } from '../mib/oid.ts';
import { listed } from '../mib/rows.ts';
import { serveSpinLock } from '../mib/spin-lock.ts';
import { VERSION } from '../../base/version.ts';
import type { GroupContext } from '../context.ts';

const { scalars, tables } = SNMPV2_MIB;

/** An end host that offers applications. */
const SERVICES = 72;

export interface System {
  /** What sysContact, sysName and sysLocation read until a manager sets them. */
  readonly presets: { sysContact: string; sysName: string; sysLocation: string };
}

export function systemGroup({ registry, clock }: GroupContext): System {
  const presets = { sysContact: '', sysName: hostname(), sysLocation: '' };
  const settable = (object: MibObject<Syntax<'OctetString'>>, preset: keyof typeof presets): void => {
    let given: Uint8Array | undefined;
    registry.scalar(object, () => given ?? presets[preset], { apply: (value) => (given = value) });
  };
  registry.scalar(scalars.sysDescr, () => `Remora ${VERSION} RMON probe on ${type()} ${release()} ${arch()}`);
  registry.scalar(scalars.sysObjectID, () => parseOid(REMORA_ROOT));
  registry.scalar(scalars.sysUpTime, () => clock.ticks);
  settable(scalars.sysContact, 'sysContact');
  settable(scalars.sysName, 'sysName');
  settable(scalars.sysLocation, 'sysLocation');
  registry.scalar(scalars.sysServices, () => SERVICES);
  serveSpinLock(registry, scalars.snmpSetSerialNo);
  registry.scalar(scalars.sysORLastChange, () => 0);
  registry.table(tables.sysORTable, listed<MibModule>(MODULES), {
    sysORID: ({ nodes, identity }) => nodes[identity],
    sysORDescr: ({ name }) => name,
    sysORUpTime: () => 0,
  });
  return { presets };
}
