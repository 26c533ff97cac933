import { DisplayString, TimeStamp } from './conventions.ts';
import { column, defineModule } from './module.ts';
import { counter32, enumeration, integer, objectIdentifier } from './syntax.ts';

/** The text gives its two indexes no range, which SMIv2 requires of an index. */
const index = integer([1, 2147483647]);

export const TCA_MIB = defineModule({
  name: 'TCAv2-MIB',
  identity: 'tcaMIB',
  nodes: {
    bellcore: '1.3.6.1.4.1.148',
    requirements: 'bellcore.1',
    tcaMIB: 'requirements.5',
    tcaObjects: 'tcaMIB.1',
  },
  scalars: {},
  tables: {
    tcaTable: {
      at: 'tcaObjects.1',
      entry: 'tcaEntry',
      index: ['tcaIfIndex', 'tcaIndex'],
      columns: {
        tcaIfIndex: column(1, index, 'not-accessible'),
        tcaIndex: column(2, index, 'not-accessible'),
        tcaObject: column(3, objectIdentifier, 'read-only'),
        tcaObjectDesc: column(4, DisplayString, 'read-only'),
        tcaThreshold: column(5, integer(), 'read-only'),
        tcaSampleType: column(6, enumeration({ intervalAbsoluteValue: 1, intervalDeltaValue: 2 }), 'read-only'),
        tcaCounts: column(7, counter32, 'read-only'),
        tcaTimeStamp: column(8, TimeStamp, 'read-only'),
        tcaTrapEnabler: column(9, enumeration({ enabled: 1, disabled: 2 }), 'read-write'),
      },
    },
  },
  notifications: {},
});
