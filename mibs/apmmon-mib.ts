import { DataSource, DisplayString, OwnerString, RowStatus, TimeStamp } from './conventions.ts';
import { column, defineModule, scalar } from './module.ts';
import { REMORA_ROOT } from './remora-root.ts';
import { counter32, counter64, enumeration, gauge, integer, octets, within } from './syntax.ts';

const support = enumeration({ notSupported: 1, supportedOff: 2, supportedOn: 3 });
const localIndex = integer([1, 2147483647]);
const networkAddress = octets([4, 4], [16, 16]);

const STATISTICS = {
  StatisticN: column(3, counter32, 'read-only'),
  OverflowStatisticN: column(4, counter32, 'read-only'),
  HCStatisticN: column(5, counter64, 'read-only'),
  StatisticSumX: column(6, counter32, 'read-only'),
  OverflowStatisticSumX: column(7, counter32, 'read-only'),
  HCStatisticSumX: column(8, counter64, 'read-only'),
  StatisticMaximum: column(9, gauge(), 'read-only'),
  StatisticMinimum: column(10, gauge(), 'read-only'),
  StatisticSumSquared: column(11, counter32, 'read-only'),
  OverflowStatisticSumSquared: column(12, counter32, 'read-only'),
  HCStatisticSumSquared: column(13, counter64, 'read-only'),
  StatisticSumIX: column(14, counter32, 'read-only'),
  OverflowStatisticSumIX: column(15, counter32, 'read-only'),
  HCStatisticSumIX: column(16, counter64, 'read-only'),
};

export type StatisticName = keyof typeof STATISTICS;
type Statistics<Prefix extends string> = { [Name in StatisticName as `${Prefix}${Name}`]: (typeof STATISTICS)[Name] };

/** The fourteen columns that the three tables of results share, under one table's prefix. */
const statistics = <Prefix extends string>(prefix: Prefix): Statistics<Prefix> =>
  Object.fromEntries(Object.entries(STATISTICS).map(([name, spec]) => [prefix + name, spec])) as Statistics<Prefix>;

/** draft-dietz-apmmon-mib-00, which was never given an OID. docs/standards.md lists the repairs made to it. */
export const APMMON_MIB = defineModule({
  name: 'APMMON-MIB',
  identity: 'apmMonMIB',
  nodes: {
    apmMonMIB: `${REMORA_ROOT}.2`,
    apmMonObjects: 'apmMonMIB.1',
    apmMonDirObjects: 'apmMonObjects.1',
    apmMonConfigObjects: 'apmMonObjects.2',
    apmMonMetricObjects: 'apmMonObjects.3',
    perfMetricDir: 'apmMonDirObjects.1',
    perfMetricProtocolDir: 'apmMonDirObjects.2',
    perfServerConfig: 'apmMonConfigObjects.1',
    perfMetric: 'apmMonMetricObjects.1',
    // Registrations that the draft left to other documents. PMCAPS-MIB's tables point at them.
    apmMonRegistrations: 'apmMonMIB.4',
    apmMonMetrics: 'apmMonRegistrations.1',
    apmMonConnectionSetupTime: 'apmMonMetrics.1',
    apmMonServerResponseTime: 'apmMonMetrics.2',
    apmMonTransactionTime: 'apmMonMetrics.3',
    apmMonRetransmissions: 'apmMonMetrics.4',
    apmMonRtpJitter: 'apmMonMetrics.5',
    apmMonServerTime: 'apmMonMetrics.6',
    apmMonNetworkTime: 'apmMonMetrics.7',
    apmMonClientTime: 'apmMonMetrics.8',
    apmMonStudyClasses: 'apmMonRegistrations.2',
    apmMonApmReportClass: 'apmMonStudyClasses.1',
    apmMonMetricStudyClass: 'apmMonStudyClasses.2',
  },
  scalars: {
    perfMetricDirLastChange: scalar('perfMetricDir.1', TimeStamp, 'read-only'),
    perfMetricProtocolDirLastChange: scalar('perfMetricProtocolDir.1', TimeStamp, 'read-only'),
    perfServerConfigLastChange: scalar('perfServerConfig.1', TimeStamp, 'read-only'),
  },
  tables: {
    perfMetricDirTable: {
      at: 'perfMetricDir.2',
      entry: 'perfMetricDirEntry',
      index: ['perfMetricDirID', 'perfMetricDirParameters'],
      columns: {
        perfMetricDirID: column(1, octets([1, 32]), 'not-accessible'),
        perfMetricDirParameters: column(2, octets([1, 32]), 'not-accessible'),
        perfMetricDirLocalIndex: column(3, localIndex, 'read-only'),
        perfMetricDirDescr: column(4, within(DisplayString, [1, 64]), 'read-only'),
        perfMetricDirConfig: column(5, support, 'read-write'),
      },
    },
    perfMetricProtocolDirTable: {
      at: 'perfMetricProtocolDir.2',
      entry: 'perfMetricProtocolDirEntry',
      index: ['protocolDirLocalIndex', 'perfMetricDirLocalIndex'],
      columns: {
        perfMetricProtocolDirConfig: column(1, support, 'read-write'),
        perfMetricProtocolDirServerDynamic: column(2, support, 'read-write'),
      },
    },
    perfServerConfigTable: {
      at: 'perfServerConfig.2',
      entry: 'perfServerConfigEntry',
      index: ['protocolDirLocalIndex', 'perfServerConfigServerAddress'],
      columns: {
        perfServerConfigServerAddress: column(1, networkAddress, 'not-accessible'),
        perfServerConfigEntryType: column(2, enumeration({ dynamic: 1, static: 2 }), 'read-create', {
          default: 'static',
        }),
        perfServerConfigOwner: column(3, OwnerString, 'read-create'),
        perfServerConfigStatus: column(4, RowStatus, 'read-create'),
      },
    },
    perfControlTable: {
      at: 'perfMetric.1',
      entry: 'perfControlEntry',
      index: ['perfControlIndex'],
      columns: {
        perfControlIndex: column(1, integer([1, 65535]), 'not-accessible'),
        perfControlDataSource: column(2, DataSource, 'read-create'),
        perfControlMetrics: column(3, integer([1, 65535]), 'read-create'),
        perfControlTimeRemaining: column(4, integer([0, 2147483647]), 'read-create', { default: 1800 }),
        perfControlGeneratedReports: column(5, counter32, 'read-only'),
        perfControlDuration: column(6, integer(), 'read-only'),
        perfControlRequestedSize: column(7, integer([0, 2147483647]), 'read-create', { default: 1024 }),
        perfControlGrantedSize: column(8, integer([0, 2147483647]), 'read-only'),
        perfControlStartTime: column(9, TimeStamp, 'read-only'),
        perfControlOwner: column(10, OwnerString, 'read-create'),
        perfControlStatus: column(11, RowStatus, 'read-create'),
      },
    },
    perfMetricTable: {
      at: 'perfMetric.2',
      entry: 'perfMetricEntry',
      index: ['perfControlIndex', 'perfMetricIndex'],
      columns: {
        perfMetricIndex: column(1, integer([1, 65535]), 'not-accessible'),
        perfMetricMetricDirLocalIndex: column(2, localIndex, 'read-create'),
        perfMetricProtocolDirLocalIndex: column(3, localIndex, 'read-create'),
      },
    },
    perfTable: {
      at: 'perfMetric.3',
      entry: 'perfEntry',
      index: ['perfControlIndex', 'perfMetricIndex', 'perfServerAddress', 'perfClientAddress'],
      columns: {
        perfServerAddress: column(1, networkAddress, 'not-accessible'),
        perfClientAddress: column(2, networkAddress, 'not-accessible'),
        ...statistics('perf'),
      },
    },
    perfServerSummaryTable: {
      at: 'perfMetric.4',
      entry: 'perfServerSummaryEntry',
      index: ['perfControlIndex', 'perfMetricIndex', 'perfServerSummaryServerAddress'],
      columns: {
        perfServerSummaryServerAddress: column(1, networkAddress, 'not-accessible'),
        perfServerSummaryTotalClients: column(2, counter32, 'read-only'),
        ...statistics('perfServerSummary'),
      },
    },
    perfClientSummaryTable: {
      at: 'perfMetric.5',
      entry: 'perfClientSummaryEntry',
      index: ['perfControlIndex', 'perfMetricIndex', 'perfClientSummaryClientAddress'],
      columns: {
        perfClientSummaryClientAddress: column(1, networkAddress, 'not-accessible'),
        perfClientSummaryTotalServers: column(2, counter32, 'read-only'),
        ...statistics('perfClientSummary'),
      },
    },
  },
  notifications: {},
});
