import {
  CounterBasedGauge64,
  HcValueStatus,
  OwnerString,
  RowStatus,
  StorageType,
  VariablePointer,
} from './conventions.ts';
import { column, defineModule, scalar } from './module.ts';
import { bits, counter32, enumeration, integer, unsigned } from './syntax.ts';

export const HC_ALARM_MIB = defineModule({
  name: 'HC-ALARM-MIB',
  identity: 'hcAlarmMIB',
  nodes: {
    hcAlarmMIB: '1.3.6.1.2.1.16.29',
    hcAlarmObjects: 'hcAlarmMIB.1',
    hcAlarmControlObjects: 'hcAlarmObjects.1',
    hcAlarmCapabilitiesObjects: 'hcAlarmObjects.2',
    hcAlarmNotifications: 'hcAlarmMIB.2',
    hcAlarmNotifPrefix: 'hcAlarmNotifications.0',
  },
  scalars: {
    hcAlarmCapabilities: scalar(
      'hcAlarmCapabilitiesObjects.1',
      bits({ hcAlarmCreation: 0, hcAlarmNvStorage: 1 }),
      'read-only',
    ),
  },
  tables: {
    hcAlarmTable: {
      at: 'hcAlarmControlObjects.1',
      entry: 'hcAlarmEntry',
      index: ['hcAlarmIndex'],
      columns: {
        hcAlarmIndex: column(1, integer([1, 65535]), 'not-accessible'),
        hcAlarmInterval: column(2, integer([1, 2147483647]), 'read-create', { units: 'seconds' }),
        hcAlarmVariable: column(3, VariablePointer, 'read-create'),
        hcAlarmSampleType: column(4, enumeration({ absoluteValue: 1, deltaValue: 2 }), 'read-create'),
        hcAlarmAbsValue: column(5, CounterBasedGauge64, 'read-only'),
        hcAlarmValueStatus: column(6, HcValueStatus, 'read-only'),
        hcAlarmStartupAlarm: column(
          7,
          enumeration({ risingAlarm: 1, fallingAlarm: 2, risingOrFallingAlarm: 3 }),
          'read-create',
        ),
        hcAlarmRisingThreshAbsValueLo: column(8, unsigned(), 'read-create'),
        hcAlarmRisingThreshAbsValueHi: column(9, unsigned(), 'read-create'),
        hcAlarmRisingThresholdValStatus: column(10, HcValueStatus, 'read-create'),
        hcAlarmFallingThreshAbsValueLo: column(11, unsigned(), 'read-create'),
        hcAlarmFallingThreshAbsValueHi: column(12, unsigned(), 'read-create'),
        hcAlarmFallingThresholdValStatus: column(13, HcValueStatus, 'read-create'),
        hcAlarmRisingEventIndex: column(14, integer([0, 65535]), 'read-create'),
        hcAlarmFallingEventIndex: column(15, integer([0, 65535]), 'read-create'),
        hcAlarmValueFailedAttempts: column(16, counter32, 'read-only'),
        hcAlarmOwner: column(17, OwnerString, 'read-create'),
        hcAlarmStorageType: column(18, StorageType, 'read-create'),
        hcAlarmStatus: column(19, RowStatus, 'read-create'),
      },
    },
  },
  notifications: {
    hcRisingAlarm: {
      at: 'hcAlarmNotifPrefix.1',
      objects: [
        'hcAlarmVariable',
        'hcAlarmSampleType',
        'hcAlarmAbsValue',
        'hcAlarmValueStatus',
        'hcAlarmRisingThreshAbsValueLo',
        'hcAlarmRisingThreshAbsValueHi',
        'hcAlarmRisingThresholdValStatus',
        'hcAlarmRisingEventIndex',
      ],
    },
    hcFallingAlarm: {
      at: 'hcAlarmNotifPrefix.2',
      objects: [
        'hcAlarmVariable',
        'hcAlarmSampleType',
        'hcAlarmAbsValue',
        'hcAlarmValueStatus',
        'hcAlarmFallingThreshAbsValueLo',
        'hcAlarmFallingThreshAbsValueHi',
        'hcAlarmFallingThresholdValStatus',
        'hcAlarmFallingEventIndex',
      ],
    },
  },
});
