import { defineModule, scalar } from './module.ts';
import { counter32 } from './syntax.ts';

export const SNMP_MPD_MIB = defineModule({
  name: 'SNMP-MPD-MIB',
  identity: 'snmpMPDMIB',
  nodes: {
    snmpMPDMIB: '1.3.6.1.6.3.11',
    snmpMPDMIBObjects: 'snmpMPDMIB.2',
    snmpMPDStats: 'snmpMPDMIBObjects.1',
  },
  scalars: {
    snmpUnknownSecurityModels: scalar('snmpMPDStats.1', counter32, 'read-only'),
    snmpInvalidMsgs: scalar('snmpMPDStats.2', counter32, 'read-only'),
    snmpUnknownPDUHandlers: scalar('snmpMPDStats.3', counter32, 'read-only'),
  },
  tables: {},
  notifications: {},
});
