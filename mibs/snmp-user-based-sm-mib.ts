import { TestAndIncr } from './conventions.ts';
import { defineModule, scalar } from './module.ts';
import { counter32 } from './syntax.ts';

export const SNMP_USER_BASED_SM_MIB = defineModule({
  name: 'SNMP-USER-BASED-SM-MIB',
  identity: 'snmpUsmMIB',
  nodes: {
    snmpUsmMIB: '1.3.6.1.6.3.15',
    usmMIBObjects: 'snmpUsmMIB.1',
    usmStats: 'usmMIBObjects.1',
    usmUser: 'usmMIBObjects.2',
  },
  scalars: {
    usmStatsUnsupportedSecLevels: scalar('usmStats.1', counter32, 'read-only'),
    usmStatsNotInTimeWindows: scalar('usmStats.2', counter32, 'read-only'),
    usmStatsUnknownUserNames: scalar('usmStats.3', counter32, 'read-only'),
    usmStatsUnknownEngineIDs: scalar('usmStats.4', counter32, 'read-only'),
    usmStatsWrongDigests: scalar('usmStats.5', counter32, 'read-only'),
    usmStatsDecryptionErrors: scalar('usmStats.6', counter32, 'read-only'),
    usmUserSpinLock: scalar('usmUser.1', TestAndIncr, 'read-write'),
  },
  tables: {},
  notifications: {},
});
