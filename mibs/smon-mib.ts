import { DataSource, InterfaceIndex, LastCreateTime, OwnerString, RowStatus, SmonDataSource } from './conventions.ts';
import { column, defineModule, scalar } from './module.ts';
import { bits, counter32, counter64, enumeration, integer } from './syntax.ts';

export const SMON_MIB = defineModule({
  name: 'SMON-MIB',
  identity: 'switchRMON',
  nodes: {
    switchRMON: '1.3.6.1.2.1.16.22',
    smonMIBObjects: 'switchRMON.1',
    dataSourceCaps: 'smonMIBObjects.1',
    smonStats: 'smonMIBObjects.2',
    portCopyConfig: 'smonMIBObjects.3',
  },
  scalars: {
    smonCapabilities: scalar(
      '1.3.6.1.2.1.16.19.15',
      bits({ smonVlanStats: 0, smonPrioStats: 1, dataSource: 2, smonUnusedBit: 3, portCopy: 4 }),
      'read-only',
    ),
  },
  tables: {
    dataSourceCapsTable: {
      at: 'dataSourceCaps.1',
      entry: 'dataSourceCapsEntry',
      index: ['dataSourceCapsObject'],
      implied: true,
      columns: {
        dataSourceCapsObject: column(1, SmonDataSource, 'not-accessible'),
        dataSourceRmonCaps: column(
          2,
          bits({ countErrFrames: 0, countAllGoodFrames: 1, countAnyRmonTables: 2, babyGiantsCountAsGood: 3 }),
          'read-only',
        ),
        dataSourceCopyCaps: column(
          3,
          bits({
            copySourcePort: 0,
            copyDestPort: 1,
            copySrcTxTraffic: 2,
            copySrcRxTraffic: 3,
            countDestDropEvents: 4,
            copyErrFrames: 5,
            copyUnalteredFrames: 6,
            copyAllGoodFrames: 7,
          }),
          'read-only',
        ),
        dataSourceCapsIfIndex: column(4, InterfaceIndex, 'read-only'),
      },
    },
    smonVlanStatsControlTable: {
      at: 'smonStats.1',
      entry: 'smonVlanStatsControlEntry',
      index: ['smonVlanStatsControlIndex'],
      columns: {
        smonVlanStatsControlIndex: column(1, integer([1, 65535]), 'not-accessible'),
        smonVlanStatsControlDataSource: column(2, DataSource, 'read-create'),
        smonVlanStatsControlCreateTime: column(3, LastCreateTime, 'read-only'),
        smonVlanStatsControlOwner: column(4, OwnerString, 'read-create'),
        smonVlanStatsControlStatus: column(5, RowStatus, 'read-create'),
      },
    },
    smonVlanIdStatsTable: {
      at: 'smonStats.2',
      entry: 'smonVlanIdStatsEntry',
      index: ['smonVlanStatsControlIndex', 'smonVlanIdStatsId'],
      columns: {
        smonVlanIdStatsId: column(1, integer([1, 4094]), 'not-accessible'),
        smonVlanIdStatsTotalPkts: column(2, counter32, 'read-only', { units: 'packets' }),
        smonVlanIdStatsTotalOverflowPkts: column(3, counter32, 'read-only', { units: 'packets' }),
        smonVlanIdStatsTotalHCPkts: column(4, counter64, 'read-only', { units: 'packets' }),
        smonVlanIdStatsTotalOctets: column(5, counter32, 'read-only', { units: 'octets' }),
        smonVlanIdStatsTotalOverflowOctets: column(6, counter32, 'read-only', { units: 'octets' }),
        smonVlanIdStatsTotalHCOctets: column(7, counter64, 'read-only', { units: 'octets' }),
        smonVlanIdStatsNUcastPkts: column(8, counter32, 'read-only', { units: 'packets' }),
        smonVlanIdStatsNUcastOverflowPkts: column(9, counter32, 'read-only', { units: 'packets' }),
        smonVlanIdStatsNUcastHCPkts: column(10, counter64, 'read-only', { units: 'packets' }),
        smonVlanIdStatsNUcastOctets: column(11, counter32, 'read-only', { units: 'octets' }),
        smonVlanIdStatsNUcastOverflowOctets: column(12, counter32, 'read-only', { units: 'octets' }),
        smonVlanIdStatsNUcastHCOctets: column(13, counter64, 'read-only', { units: 'octets' }),
        smonVlanIdStatsCreateTime: column(14, LastCreateTime, 'read-only'),
      },
    },
    smonPrioStatsControlTable: {
      at: 'smonStats.3',
      entry: 'smonPrioStatsControlEntry',
      index: ['smonPrioStatsControlIndex'],
      columns: {
        smonPrioStatsControlIndex: column(1, integer([1, 65535]), 'not-accessible'),
        smonPrioStatsControlDataSource: column(2, DataSource, 'read-create'),
        smonPrioStatsControlCreateTime: column(3, LastCreateTime, 'read-only'),
        smonPrioStatsControlOwner: column(4, OwnerString, 'read-create'),
        smonPrioStatsControlStatus: column(5, RowStatus, 'read-create'),
      },
    },
    smonPrioStatsTable: {
      at: 'smonStats.4',
      entry: 'smonPrioStatsEntry',
      index: ['smonPrioStatsControlIndex', 'smonPrioStatsId'],
      columns: {
        smonPrioStatsId: column(1, integer([0, 7]), 'not-accessible'),
        smonPrioStatsPkts: column(2, counter32, 'read-only', { units: 'packets' }),
        smonPrioStatsOverflowPkts: column(3, counter32, 'read-only', { units: 'packets' }),
        smonPrioStatsHCPkts: column(4, counter64, 'read-only', { units: 'packets' }),
        smonPrioStatsOctets: column(5, counter32, 'read-only', { units: 'octets' }),
        smonPrioStatsOverflowOctets: column(6, counter32, 'read-only', { units: 'octets' }),
        smonPrioStatsHCOctets: column(7, counter64, 'read-only', { units: 'octets' }),
      },
    },
    portCopyTable: {
      at: 'portCopyConfig.1',
      entry: 'portCopyEntry',
      index: ['portCopySource', 'portCopyDest'],
      columns: {
        portCopySource: column(1, InterfaceIndex, 'not-accessible'),
        portCopyDest: column(2, InterfaceIndex, 'not-accessible'),
        portCopyDestDropEvents: column(3, counter32, 'read-only', { units: 'events' }),
        portCopyDirection: column(4, enumeration({ copyRxOnly: 1, copyTxOnly: 2, copyBoth: 3 }), 'read-create', {
          default: 'copyBoth',
        }),
        portCopyStatus: column(5, RowStatus, 'read-create'),
      },
    },
  },
  notifications: {},
});
