import { CounterBasedGauge64, OwnerString, RowStatus, TimeStamp, TruthValue } from './conventions.ts';
import { column, defineModule, scalar } from './module.ts';
import { bits, enumeration, gauge, integer } from './syntax.ts';

export const INTERFACETOPN_MIB = defineModule({
name: 'INTERFACETOPN-MIB',
identity: 'interfaceTopNMIB',
nodes: {
interfaceTopNMIB: '1.3.6.1.2.1.16.27',
interfaceTopNObjects: 'interfaceTopNMIB.1',
},
scalars: {
interfaceTopNCaps: scalar('interfaceTopNObjects.1', bits({ifInOctets: 0, ifInUcastPkts: 1, ifInNUcastPkts: 2, ifInDiscards: 3, ifInErrors: 4, ifInUnknownProtos: 5, ifOutOctets: 6, ifOutUcastPkts: 7, ifOutNUcastPkts: 8, ifOutDiscards: 9, ifOutErrors: 10, ifInMulticastPkts: 11, ifInBroadcastPkts: 12, ifOutMulticastPkts: 13, ifOutBroadcastPkts: 14, ifHCInOctets: 15, ifHCInUcastPkts: 16, ifHCInMulticastPkts: 17, ifHCInBroadcastPkts: 18, ifHCOutOctets: 19, ifHCOutUcastPkts: 20, ifHCOutMulticastPkts: 21, ifHCOutBroadcastPkts: 22, dot3StatsAlignmentErrors: 23, dot3StatsFCSErrors: 24, dot3StatsSingleCollisionFrames: 25, dot3StatsMultipleCollisionFrames: 26, dot3StatsSQETestErrors: 27, dot3StatsDeferredTransmissions: 28, dot3StatsLateCollisions: 29, dot3StatsExcessiveCollisions: 30, dot3StatsInternalMacTxErrors: 31, dot3StatsCarrierSenseErrors: 32, dot3StatsFrameTooLongs: 33, dot3StatsInternalMacRxErrors: 34, dot3StatsSymbolErrors: 35, dot3InPauseFrames: 36, dot3OutPauseFrames: 37, dot5StatsLineErrors: 38, dot5StatsBurstErrors: 39, dot5StatsACErrors: 40, dot5StatsAbortTransErrors: 41, dot5StatsInternalErrors: 42, dot5StatsLostFrameErrors: 43, dot5StatsReceiveCongestions: 44, dot5StatsFrameCopiedErrors: 45, dot5StatsTokenErrors: 46, dot5StatsSoftErrors: 47, dot5StatsHardErrors: 48, dot5StatsSignalLoss: 49, dot5StatsTransmitBeacons: 50, dot5StatsRecoverys: 51, dot5StatsLobeWires: 52, dot5StatsRemoves: 53, dot5StatsSingles: 54, dot5StatsFreqErrors: 55, etherStatsDropEvents: 56, etherStatsOctets: 57, etherStatsPkts: 58, etherStatsBroadcastPkts: 59, etherStatsMulticastPkts: 60, etherStatsCRCAlignErrors: 61, etherStatsUndersizePkts: 62, etherStatsOversizePkts: 63, etherStatsFragments: 64, etherStatsJabbers: 65, etherStatsCollisions: 66, etherStatsPkts64Octets: 67, etherStatsPkts65to127Octets: 68, etherStatsPkts128to255Octets: 69, etherStatsPkts256to511Octets: 70, etherStatsPkts512to1023Octets: 71, etherStatsPkts1024to1518Octets: 72, dot1dTpPortInFrames: 73, dot1dTpPortOutFrames: 74, dot1dTpPortInDiscards: 75}), 'read-only'),
},
tables: {
interfaceTopNControlTable: {
at: 'interfaceTopNObjects.2',
entry: 'interfaceTopNControlEntry',
index: ['interfaceTopNControlIndex'],
columns: {
interfaceTopNControlIndex: column(1, integer([1, 65535]), 'not-accessible'),
interfaceTopNObjectVariable: column(2, enumeration({ifInOctets: 0, ifInUcastPkts: 1, ifInNUcastPkts: 2, ifInDiscards: 3, ifInErrors: 4, ifInUnknownProtos: 5, ifOutOctets: 6, ifOutUcastPkts: 7, ifOutNUcastPkts: 8, ifOutDiscards: 9, ifOutErrors: 10, ifInMulticastPkts: 11, ifInBroadcastPkts: 12, ifOutMulticastPkts: 13, ifOutBroadcastPkts: 14, ifHCInOctets: 15, ifHCInUcastPkts: 16, ifHCInMulticastPkts: 17, ifHCInBroadcastPkts: 18, ifHCOutOctets: 19, ifHCOutUcastPkts: 20, ifHCOutMulticastPkts: 21, ifHCOutBroadcastPkts: 22, dot3StatsAlignmentErrors: 23, dot3StatsFCSErrors: 24, dot3StatsSingleCollisionFrames: 25, dot3StatsMultipleCollisionFrames: 26, dot3StatsSQETestErrors: 27, dot3StatsDeferredTransmissions: 28, dot3StatsLateCollisions: 29, dot3StatsExcessiveCollisions: 30, dot3StatsInternalMacTxErrors: 31, dot3StatsCarrierSenseErrors: 32, dot3StatsFrameTooLongs: 33, dot3StatsInternalMacRxErrors: 34, dot3StatsSymbolErrors: 35, dot3InPauseFrames: 36, dot3OutPauseFrames: 37, dot5StatsLineErrors: 38, dot5StatsBurstErrors: 39, dot5StatsACErrors: 40, dot5StatsAbortTransErrors: 41, dot5StatsInternalErrors: 42, dot5StatsLostFrameErrors: 43, dot5StatsReceiveCongestions: 44, dot5StatsFrameCopiedErrors: 45, dot5StatsTokenErrors: 46, dot5StatsSoftErrors: 47, dot5StatsHardErrors: 48, dot5StatsSignalLoss: 49, dot5StatsTransmitBeacons: 50, dot5StatsRecoverys: 51, dot5StatsLobeWires: 52, dot5StatsRemoves: 53, dot5StatsSingles: 54, dot5StatsFreqErrors: 55, etherStatsDropEvents: 56, etherStatsOctets: 57, etherStatsPkts: 58, etherStatsBroadcastPkts: 59, etherStatsMulticastPkts: 60, etherStatsCRCAlignErrors: 61, etherStatsUndersizePkts: 62, etherStatsOversizePkts: 63, etherStatsFragments: 64, etherStatsJabbers: 65, etherStatsCollisions: 66, etherStatsPkts64Octets: 67, etherStatsPkts65to127Octets: 68, etherStatsPkts128to255Octets: 69, etherStatsPkts256to511Octets: 70, etherStatsPkts512to1023Octets: 71, etherStatsPkts1024to1518Octets: 72, dot1dTpPortInFrames: 73, dot1dTpPortOutFrames: 74, dot1dTpPortInDiscards: 75}), 'read-create'),
interfaceTopNObjectSampleType: column(3, enumeration({absoluteValue: 1, deltaValue: 2, bandwidthPercentage: 3}), 'read-create'),
interfaceTopNNormalizationReq: column(4, TruthValue, 'read-create'),
interfaceTopNNormalizationFactor: column(5, integer([1, 2147483647]), 'read-create'),
interfaceTopNTimeRemaining: column(6, integer([0, 2147483647]), 'read-create', { default: 0 }),
interfaceTopNDuration: column(7, integer([0, 2147483647]), 'read-only'),
interfaceTopNRequestedSize: column(8, integer(), 'read-create', { default: 10 }),
interfaceTopNGrantedSize: column(9, integer([0, 2147483647]), 'read-only'),
interfaceTopNStartTime: column(10, TimeStamp, 'read-only'),
interfaceTopNOwner: column(11, OwnerString, 'read-create'),
interfaceTopNLastCompletionTime: column(12, TimeStamp, 'read-only'),
interfaceTopNRowStatus: column(13, RowStatus, 'read-create'),
},
},
interfaceTopNTable: {
at: 'interfaceTopNObjects.3',
entry: 'interfaceTopNEntry',
index: ['interfaceTopNControlIndex', 'interfaceTopNIndex'],
columns: {
interfaceTopNIndex: column(1, integer([1, 65535]), 'not-accessible'),
interfaceTopNDataSourceIndex: column(2, integer([1, 2147483647]), 'read-only'),
interfaceTopNValue: column(3, gauge(), 'read-only'),
interfaceTopNValue64: column(4, CounterBasedGauge64, 'read-only'),
},
},
},
notifications: {
},
});
