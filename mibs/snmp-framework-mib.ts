import { SnmpEngineID } from './conventions.ts';
import { defineModule, scalar } from './module.ts';
import { integer } from './syntax.ts';

export const SNMP_FRAMEWORK_MIB = defineModule({
  name: 'SNMP-FRAMEWORK-MIB',
  identity: 'snmpFrameworkMIB',
  nodes: {
    snmpFrameworkMIB: '1.3.6.1.6.3.10',
    snmpFrameworkMIBObjects: 'snmpFrameworkMIB.2',
    snmpEngine: 'snmpFrameworkMIBObjects.1',
  },
  scalars: {
    snmpEngineID: scalar('snmpEngine.1', SnmpEngineID, 'read-only'),
    snmpEngineBoots: scalar('snmpEngine.2', integer([1, 2147483647]), 'read-only'),
    snmpEngineTime: scalar('snmpEngine.3', integer([0, 2147483647]), 'read-only', { units: 'seconds' }),
    snmpEngineMaxMessageSize: scalar('snmpEngine.4', integer([484, 2147483647]), 'read-only'),
  },
  tables: {},
  notifications: {},
});
