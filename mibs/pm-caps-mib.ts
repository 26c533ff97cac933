import { SnmpAdminString, TruthValue } from './conventions.ts';
import { column, defineModule } from './module.ts';
import { bits, convention, enumeration, integer, objectIdentifier } from './syntax.ts';

const RowPointer = convention('SNMPv2-TC', 'RowPointer', objectIdentifier);

/** draft-ietf-rmonmib-pmcaps-01. docs/standards.md lists the repairs made to it. */
export const PM_CAPS_MIB = defineModule({
  name: 'PMCAPS-MIB',
  identity: 'pmCapsMIB',
  nodes: {
    pmCapsMIB: '1.3.6.1.2.1.16.25',
    pmCapsMIBObjects: 'pmCapsMIB.1',
    pmCaps: 'pmCapsMIBObjects.1',
    pmMetrics: 'pmCapsMIBObjects.2',
    pmAppAvailMetric: 'pmMetrics.1',
    pmAppTransRespMetric: 'pmMetrics.2',
    pmAppTputRespMetric: 'pmMetrics.3',
    pmAppStreamRespMetric: 'pmMetrics.4',
  },
  scalars: {},
  tables: {
    pmMetricTable: {
      at: 'pmCaps.1',
      entry: 'pmMetricEntry',
      index: ['pmMetricID'],
      columns: {
        pmMetricID: column(1, objectIdentifier, 'not-accessible'),
        pmMetricType: column(
          2,
          enumeration({ other: 1, connectMetric: 2, delayMetric: 3, lossMetric: 4 }),
          'read-only',
        ),
        pmMetricDirType: column(3, enumeration({ oneWay: 1, twoWay: 2, multiWay: 3 }), 'read-only'),
        pmMetricName: column(4, SnmpAdminString, 'read-only'),
        pmMetricReference: column(5, SnmpAdminString, 'read-only'),
      },
    },
    pmStudyClassTable: {
      at: 'pmCaps.2',
      entry: 'pmStudyClassEntry',
      index: ['pmStudyClassID'],
      columns: {
        pmStudyClassID: column(1, objectIdentifier, 'not-accessible'),
        pmStudyClassMeasLoc: column(2, bits({ pmClient: 0, pmNetwork: 1, pmServer: 2 }), 'read-only'),
        pmStudyClassMeasType: column(3, bits({ pmPassive: 0, pmActive: 1, pmBuiltin: 2 }), 'read-only'),
        pmStudyClassCollectPts: column(4, integer([1, 2147483647]), 'read-only'),
        pmStudyClassCollectCaps: column(
          5,
          bits({ pmCollectTrans: 0, pmCollectApp: 1, pmCollectFlow: 2, pmCollectNonNet: 3 }),
          'read-only',
        ),
        pmStudyClassOutputCaps: column(
          6,
          bits({
            pmOutputOther: 0,
            pmOutputApmDist: 1,
            pmOutputApmStat: 2,
            pmOutputApmHist: 3,
            pmOutputApmFlow: 4,
            pmOutputApmExcept: 5,
            pmOutputApmProp: 6,
            pmOutputTpmDist: 7,
            pmOutputTpmStat: 8,
            pmOutputTpmHist: 9,
            pmOutputTpmExcept: 10,
            pmOutputTpmProp: 11,
          }),
          'read-only',
        ),
        pmStudyClassCtlTablePtr: column(7, RowPointer, 'read-only'),
      },
    },
    pmStudyMetricTable: {
      at: 'pmCaps.3',
      entry: 'pmStudyMetricEntry',
      // The draft indexes this table by the class alone, which leaves room for one metric a class.
      index: ['pmStudyClassID', 'pmMetricID'],
      columns: {
        pmStudyMetricID: column(1, objectIdentifier, 'read-only'),
      },
    },
    pmStudyProtocolTable: {
      at: 'pmCaps.4',
      entry: 'pmStudyProtocolEntry',
      index: ['pmStudyClassID', 'protocolDirLocalIndex'],
      columns: {
        pmStudyProtocolIsSubtree: column(1, TruthValue, 'read-only'),
      },
    },
  },
  notifications: {},
});
