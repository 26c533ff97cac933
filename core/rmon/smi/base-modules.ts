import { defineModule, type MibModule } from '../../../mibs/module.ts';
import { REMORA_ROOT } from '../../../mibs/remora-root.ts';

const nodesOnly = (name: string, identity: string, nodes: Record<string, string>): MibModule =>
  defineModule({ name, identity, nodes, scalars: {}, tables: {}, notifications: {} });

export const REMORA_SMI = nodesOnly('REMORA-SMI', 'remoraRoot', {
  netSnmp: '1.3.6.1.4.1.8072',
  netSnmpExperimental: 'netSnmp.9999',
  remoraRoot: REMORA_ROOT,
  remoraGroups: 'remoraRoot.99',
});

export const SNMPV2_SMI = nodesOnly('SNMPv2-SMI', '', {
  org: '1.3',
  dod: 'org.6',
  internet: 'dod.1',
  mgmt: 'internet.2',
  'mib-2': 'mgmt.1',
  transmission: 'mib-2.10',
  experimental: 'internet.3',
  private: 'internet.4',
  enterprises: 'private.1',
  snmpV2: 'internet.6',
  snmpDomains: 'snmpV2.1',
  snmpModules: 'snmpV2.3',
});

/** What the probe's modules import from, so that the written folder needs no other. */
export const BASE_MODULES: readonly MibModule[] = [
  SNMPV2_SMI,
  nodesOnly('SNMPv2-TC', '', {}),
  nodesOnly('SNMPv2-CONF', '', {}),
  nodesOnly('IANAifType-MIB', 'ianaifType', { ianaifType: '1.3.6.1.2.1.30' }),
  nodesOnly('HCNUM-TC', 'hcnumTC', { hcnumTC: '1.3.6.1.2.1.78' }),
  nodesOnly('DIFFSERV-DSCP-TC', 'diffServDSCPTC', { diffServDSCPTC: '1.3.6.1.2.1.96' }),
  nodesOnly('INET-ADDRESS-MIB', 'inetAddressMIB', { inetAddressMIB: '1.3.6.1.2.1.76' }),
  REMORA_SMI,
];

/** The notation itself, by the module that defines it. Parsers know the macros, and only look for their names. */
export const MACROS: Readonly<Record<string, readonly string[]>> = {
  'SNMPv2-SMI': ['MODULE-IDENTITY', 'OBJECT-IDENTITY', 'OBJECT-TYPE', 'NOTIFICATION-TYPE'],
  'SNMPv2-TC': ['TEXTUAL-CONVENTION'],
  'SNMPv2-CONF': ['OBJECT-GROUP', 'NOTIFICATION-GROUP', 'MODULE-COMPLIANCE', 'AGENT-CAPABILITIES'],
};

const application = (tag: number, type: string): string => `[APPLICATION ${tag}] IMPLICIT ${type}`;

export const SMI_TYPES: Readonly<Record<string, string>> = {
  Integer32: 'INTEGER (-2147483648..2147483647)',
  IpAddress: application(0, 'OCTET STRING (SIZE (4))'),
  Counter32: application(1, 'INTEGER (0..4294967295)'),
  Gauge32: application(2, 'INTEGER (0..4294967295)'),
  Unsigned32: application(2, 'INTEGER (0..4294967295)'),
  TimeTicks: application(3, 'INTEGER (0..4294967295)'),
  Opaque: application(4, 'OCTET STRING'),
  Counter64: application(6, 'INTEGER (0..18446744073709551615)'),
};
