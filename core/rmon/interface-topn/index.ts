import { INTERFACETOPN_MIB } from '../../../mibs/interfacetopn-mib.ts';
import type { Settings } from '../mib/control-row.ts';
import type { Registry } from '../mib/registry.ts';
import { entriesOf } from '../mib/rows.ts';
import type { ServedObject } from '../mib/served-table.ts';
import { SetError } from '../mib/set-error.ts';
import { bitsOf, labelOf, truthValue, TWO_TO_32 } from '../mib/values.ts';
import { SECOND } from '../../base/time/clock.ts';
import type { GroupContext } from '../context.ts';
import { type Finish, type TopN, topNReports } from '../patterns/top-n.ts';

const { interfaceTopNCaps } = INTERFACETOPN_MIB.scalars;
const { interfaceTopNControlTable, interfaceTopNTable } = INTERFACETOPN_MIB.tables;
const { interfaceTopNObjectVariable, interfaceTopNObjectSampleType } = interfaceTopNControlTable.columns;
const SampleType = interfaceTopNObjectSampleType.syntax.labels;

type Variable = keyof typeof interfaceTopNCaps.syntax.labels;
type ReportSettings = Settings<typeof interfaceTopNControlTable>;

const FULL_BANDWIDTH = 1000;
const GIGABIT = 1e9;

export interface RankedInterface {
  readonly ifIndex: number;
  readonly value: number;
  readonly value64: number;
}

/** The variables that interfaces can be ranked by: those of the module's list that this probe serves. */
export const rankableVariables = (registry: Registry): Variable[] =>
  (Object.keys(interfaceTopNCaps.syntax.labels) as Variable[]).filter((name) => registry.objectNamed(name));

function requireVariable(registry: Registry, variable: number): ServedObject {
  const name = labelOf(interfaceTopNObjectVariable.syntax, variable) ?? '';
  const served = registry.objectNamed(name);
  if (!served) throw new SetError('wrongValue', `this probe has no ${name} to rank by`);
  return served;
}

/** A counter of each interface, whole. Of several etherStats rows on one interface, the first stands for it. */
function readAll({ rows, read }: ServedObject): Map<number, number> {
  const counts = new Map<number, number>();
  for (const { index, row } of entriesOf(rows)) {
    const ifIndex = rows.ifIndexOf?.(index);
    if (ifIndex !== undefined && !counts.has(ifIndex)) counts.set(ifIndex, Number(read(row, index)));
  }
  return counts;
}

function measure({ registry, sources, clock }: GroupContext, settings: ReportSettings): Finish<RankedInterface> {
  const variable = requireVariable(registry, settings.interfaceTopNObjectVariable);
  const sampleType = settings.interfaceTopNObjectSampleType;
  const isWide = variable.object.syntax.base === 'Counter64';
  const [before, start] = [readAll(variable), clock.now];

  function valueOf(ifIndex: number, count: number): number {
    const earlier = before.get(ifIndex) ?? 0;
    // A counter that is lower than it was has started again from zero.
    const delta = count >= earlier ? count - earlier : count;
    const sample = sampleType !== SampleType.absoluteValue ? delta : isWide ? count : count % TWO_TO_32;
    const speed = sources.get(ifIndex)?.link.speed || Infinity;
    if (sampleType === SampleType.bandwidthPercentage) {
      return Math.min(FULL_BANDWIDTH, (FULL_BANDWIDTH * 8 * sample * SECOND) / (speed * (clock.now - start)));
    }
    const normalized = settings.interfaceTopNNormalizationReq === truthValue(true);
    return normalized ? (sample * settings.interfaceTopNNormalizationFactor) / speed : sample;
  }

  return (size) =>
    [...readAll(variable)]
      .map(([ifIndex, count]) => ({ ifIndex, value: Math.floor(valueOf(ifIndex, count)) }))
      .filter(({ value }) => value > 0)
      .sort((a, b) => b.value - a.value)
      .slice(0, size)
      .map(({ ifIndex, value }) => ({
        ifIndex,
        value: isWide && sampleType !== SampleType.bandwidthPercentage ? 0 : value,
        value64: isWide ? value : 0,
      }));
}

export function interfaceTopNGroup(
  context: GroupContext,
): TopN<typeof interfaceTopNControlTable, RankedInterface>['control'] {
  const { registry } = context;
  registry.scalar(interfaceTopNCaps, () => bitsOf(interfaceTopNCaps.syntax, rankableVariables(registry)));
  const reports = topNReports(context, {
    table: interfaceTopNControlTable,
    repeats: false,
    defaults: { interfaceTopNNormalizationReq: truthValue(false), interfaceTopNNormalizationFactor: GIGABIT },
    check: { interfaceTopNObjectVariable: (variable) => void requireVariable(registry, variable) },
    validate({
      interfaceTopNObjectVariable: variable,
      interfaceTopNObjectSampleType: type,
      interfaceTopNNormalizationReq,
    }) {
      requireVariable(registry, variable);
      if (type !== SampleType.bandwidthPercentage || interfaceTopNNormalizationReq !== truthValue(true)) return;
      throw new SetError('inconsistentValue', "a percentage of the bandwidth can't be normalized as well");
    },
    begin: (settings) => measure(context, settings),
  });
  registry.table(interfaceTopNTable, reports.rows(), {
    interfaceTopNDataSourceIndex: ({ ifIndex }) => ifIndex,
    interfaceTopNValue: ({ value }) => value,
    interfaceTopNValue64: ({ value64 }) => value64,
  });
  return reports.control;
}
