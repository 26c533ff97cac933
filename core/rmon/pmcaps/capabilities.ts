import { APMMON_MIB } from '../../../mibs/apmmon-mib.ts';
import { PM_CAPS_MIB } from '../../../mibs/pm-caps-mib.ts';
import { ZERO_DOT_ZERO, type Oid } from '../mib/oid.ts';
import { nested, RowMap } from '../mib/rows.ts';
import { bitsOf, truthValue } from '../mib/values.ts';
import { appRows } from '../apm/app-dir-table.ts';
import type { AppDirectory } from '../apm/app-directory.ts';
import type { GroupContext } from '../context.ts';
import { isInProtocolDir, MetricIndex, METRICS } from '../studies/metrics.ts';

const { pmMetricTable, pmStudyClassTable, pmStudyMetricTable, pmStudyProtocolTable } = PM_CAPS_MIB.tables;
const { pmStudyClassMeasLoc, pmStudyClassMeasType, pmStudyClassCollectCaps, pmStudyClassOutputCaps } =
  pmStudyClassTable.columns;
const Type = pmMetricTable.columns.pmMetricType.syntax.labels;
const Direction = pmMetricTable.columns.pmMetricDirType.syntax.labels;

interface DescribedMetric {
  readonly oid: Oid;
  readonly type: number;
  readonly direction: number;
  readonly name: string;
  readonly reference: string;
}

interface StudyClass {
  readonly oid: Oid;
  readonly metrics: readonly DescribedMetric[];
  readonly outputs: readonly (keyof typeof pmStudyClassOutputCaps.syntax.labels)[];
}

/** The draft gives these other units than APM-MIB came to have, so the reference names those that are served. */
const apmMetric = (oid: Oid, type: number, direction: number, name: string, unit: string): DescribedMetric => ({
  oid,
  type,
  direction,
  name: `Type-P-APM-${name}`,
  reference: `https://www.rfc-editor.org/rfc/rfc3729.txt (${unit})`,
});

const { nodes } = PM_CAPS_MIB;
const APM_METRICS = [
  apmMetric(
    nodes.pmAppAvailMetric,
    Type.connectMetric,
    Direction.twoWay,
    'Availability',
    'successes of all transactions',
  ),
  apmMetric(
    nodes.pmAppTransRespMetric,
    Type.delayMetric,
    Direction.twoWay,
    'Transaction-Responsiveness',
    'milliseconds',
  ),
  apmMetric(
    nodes.pmAppTputRespMetric,
    Type.delayMetric,
    Direction.twoWay,
    'Throughput-Responsiveness',
    'kilobits per second',
  ),
  apmMetric(
    nodes.pmAppStreamRespMetric,
    Type.delayMetric,
    Direction.oneWay,
    'Stream-Responsiveness',
    'parts per million',
  ),
];

const STUDY_METRICS = METRICS.map(({ index, oid, description }) => ({
  oid,
  type: index === MetricIndex.retransmissions ? Type.lossMetric : Type.delayMetric,
  direction: index === MetricIndex.jitter ? Direction.oneWay : Direction.twoWay,
  name: description,
  reference:
    index === MetricIndex.jitter ? 'https://www.rfc-editor.org/rfc/rfc3550.txt' : "Remora's docs/applications.md",
}));

const CLASSES: readonly StudyClass[] = [
  {
    oid: APMMON_MIB.nodes.apmMonApmReportClass,
    metrics: APM_METRICS,
    outputs: ['pmOutputApmDist', 'pmOutputApmStat', 'pmOutputApmHist', 'pmOutputApmFlow', 'pmOutputApmExcept'],
  },
  // The studies are no standard's report.
  {
    oid: APMMON_MIB.nodes.apmMonMetricStudyClass,
    metrics: STUDY_METRICS,
    outputs: ['pmOutputApmProp', 'pmOutputTpmProp'],
  },
];

function byOid<Row extends { readonly oid: Oid }>(rows: readonly Row[]): RowMap<Row> {
  const map = new RowMap<Row>();
  for (const row of rows) map.set([row.oid.length, ...row.oid], row);
  return map;
}

/** The four tables of draft-ietf-rmonmib-pmcaps-01. */
export function capabilityTables({ registry }: GroupContext, apps: AppDirectory): void {
  registry.table(pmMetricTable, byOid([...APM_METRICS, ...STUDY_METRICS]), {
    pmMetricType: ({ type }) => type,
    pmMetricDirType: ({ direction }) => direction,
    pmMetricName: ({ name }) => name,
    pmMetricReference: ({ reference }) => reference,
  });

  const classes = byOid(CLASSES);
  registry.table(pmStudyClassTable, classes, {
    pmStudyClassMeasLoc: () => bitsOf(pmStudyClassMeasLoc.syntax, ['pmNetwork']),
    pmStudyClassMeasType: () => bitsOf(pmStudyClassMeasType.syntax, ['pmPassive']),
    pmStudyClassCollectPts: () => 1,
    pmStudyClassCollectCaps: () => bitsOf(pmStudyClassCollectCaps.syntax, ['pmCollectTrans', 'pmCollectApp']),
    pmStudyClassOutputCaps: ({ outputs }) => bitsOf(pmStudyClassOutputCaps.syntax, outputs),
    // It would have to name one row, and each class has any number of them.
    pmStudyClassCtlTablePtr: () => ZERO_DOT_ZERO,
  });

  const depth = 1 + CLASSES[0].oid.length;
  const metrics = nested(classes, (studyClass) => byOid(studyClass.metrics), depth);
  registry.table(pmStudyMetricTable, metrics, { pmStudyMetricID: ({ oid }) => oid });
  const protocols = nested(classes, () => appRows(apps, isInProtocolDir), depth);
  registry.table(pmStudyProtocolTable, protocols, { pmStudyProtocolIsSubtree: () => truthValue(false) });
}
