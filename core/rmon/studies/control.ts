import { APMMON_MIB } from '../../../mibs/apmmon-mib.ts';
import type { MibObject } from '../../../mibs/module.ts';
import type { Setter } from '../mib/cell-writer.ts';
import type { Settings } from '../mib/control-row.ts';
import type { ControlTable } from '../mib/control-table.ts';
import { compareOids, type Oid } from '../mib/oid.ts';
import { nested, numbered } from '../mib/rows.ts';
import { SetError } from '../mib/set-error.ts';
import type { Transaction } from '../mib/writer.ts';
import type { AppDirectory } from '../apm/app-directory.ts';
import { type Scope, scopeOf } from '../apm/scope.ts';
import type { GroupContext } from '../context.ts';
import { collectionTable } from '../patterns/collection.ts';
import { Report } from '../patterns/top-n.ts';
import { metricFor } from './metrics.ts';
import { BYTES_PER_PAIR, Results } from './results.ts';

const { perfControlTable, perfMetricTable } = APMMON_MIB.tables;
const { perfMetricMetricDirLocalIndex, perfMetricProtocolDirLocalIndex } = perfMetricTable.columns;

const MAX_ENTRIES = 256;
const MAX_PAIRS = 65_536;
const MAX_STUDIES = 64;

/** A row of perfMetricTable. Its columns have no instance until they are set. */
export interface StudyEntry {
  metric?: number;
  protocol?: number;
}

export interface Study {
  readonly scope: Scope;
  /** By perfMetricIndex, less one. */
  readonly entries: readonly StudyEntry[];
  readonly report: Report<Results>;
  current: Results;
}

type StudyControl = ControlTable<typeof perfControlTable, Study>;

const wantedSize = (settings: Settings<typeof perfControlTable>): number =>
  Math.min(settings.perfControlRequestedSize, MAX_PAIRS);

export function studyControl(context: GroupContext, apps: AppDirectory): StudyControl {
  const entriesByStudy = new Map<number, StudyEntry[]>();
  function entryAt([study, number]: Oid): StudyEntry {
    const entries = entriesByStudy.get(study) ?? [];
    entriesByStudy.set(study, entries);
    return (entries[number] ??= {});
  }

  function requireMeasurable(index: Oid, { changes }: Transaction): void {
    const given = (column: MibObject): number | undefined =>
      changes.findLast((change) => change.object === column && compareOids(change.index, index) === 0)?.value as
        number | undefined;
    const stored = entriesByStudy.get(index[0])?.[index[1]];
    const metric = given(perfMetricMetricDirLocalIndex) ?? stored?.metric ?? 0;
    if (metricFor(apps.withIndex(given(perfMetricProtocolDirLocalIndex) ?? stored?.protocol ?? 0), metric)) return;
    const needs = 'a protocol and a metric that perfMetricProtocolDirTable has a row for';
    throw new SetError('inconsistentValue', `perfMetricTable row ${index.join('.')} needs ${needs}`);
  }

  const control: StudyControl = collectionTable(context, {
    table: perfControlTable,
    needsMemory: true,
    dependents: [perfMetricTable],
    maxRows: MAX_STUDIES,
    unlocked: ['perfControlTimeRemaining', 'perfControlRequestedSize'],
    defaultRows: () => [],
    check: {
      perfControlMetrics(count) {
        if (count > MAX_ENTRIES)
          throw new SetError('resourceUnavailable', `a study has at most ${MAX_ENTRIES} metrics`);
      },
    },
    permit([id], draft, transaction) {
      if (!draft?.active || control.row(id)?.active) return;
      for (let number = 1; number <= (draft.settings.perfControlMetrics ?? 0); number++)
        requireMeasurable([id, number], transaction);
    },
    start(row, source) {
      const report: Report<Results> = new Report(context, row.grant, true, () => {
        study.current = new Results(report.size);
        return () => [study.current];
      });
      const entries = Array.from({ length: row.settings.perfControlMetrics }, (_, i) => entryAt([row.id, i + 1]));
      const study: Study = { scope: scopeOf(source), entries, report, current: new Results(0) };
      report.size = row.grant.reserve(wantedSize(row.settings), BYTES_PER_PAIR);
      report.restart(row.settings.perfControlTimeRemaining);
      row.onStop(() => report.suspend());
      return study;
    },
    change({ grant, settings }, { report, current }, columns) {
      if (columns.includes('perfControlRequestedSize')) {
        report.size = grant.reserve(wantedSize(settings), BYTES_PER_PAIR);
        for (const results of [current, ...report.entries]) results.resize(report.size);
      }
      if (columns.includes('perfControlTimeRemaining')) report.restart(settings.perfControlTimeRemaining);
    },
    columns: {
      perfControlTimeRemaining: ({ state, settings }) => state?.report.secondsLeft ?? settings.perfControlTimeRemaining,
      perfControlGeneratedReports: ({ state }) => state?.report.generated ?? 0,
      perfControlDuration: ({ settings }) => settings.perfControlTimeRemaining,
      perfControlGrantedSize: ({ state, settings }) =>
        state?.report.size ?? context.budget.quote(wantedSize(settings), BYTES_PER_PAIR),
      perfControlStartTime: ({ state }) => state?.report.startTicks ?? 0,
    },
  });
  control.changed.listen(([id]) => control.row(id) ?? entriesByStudy.delete(id));

  const setter = (field: keyof StudyEntry): Setter<number> => ({
    check(_value, [id], transaction) {
      if (!control.row(id)?.active || !control.draft([id], transaction)?.active) return;
      throw new SetError('inconsistentValue', "a study's metrics can't change while it is active");
    },
    apply: (value, index) => (entryAt(index)[field] = value),
  });
  context.registry.table(
    perfMetricTable,
    nested(control.rows, ({ id, settings }) =>
      numbered(1, settings.perfControlMetrics ?? 0, (number) => entryAt([id, number])),
    ),
    {
      perfMetricMetricDirLocalIndex: ({ metric }) => metric,
      perfMetricProtocolDirLocalIndex: ({ protocol }) => protocol,
    },
    {
      setters: { perfMetricMetricDirLocalIndex: setter('metric'), perfMetricProtocolDirLocalIndex: setter('protocol') },
      exists([id, number, ...more], transaction) {
        const count = control.draft([id], transaction)?.settings.perfControlMetrics ?? 0;
        return more.length === 0 && number >= 1 && number <= count;
      },
    },
  );
  return control;
}
