import { z } from 'zod';
import { INTERFACETOPN_MIB } from '../../../../mibs/interfacetopn-mib.ts';
import { rankableVariables } from '../../../rmon/interface-topn/index.ts';
import { labelOf, textOf, truthValue } from '../../../rmon/mib/values.ts';
import type { Application } from '../../../probe/application.ts';
import type { Probe } from '../../../probe/probe.ts';
import type { Session } from '../../../probe/session.ts';
import { printable } from '../../../base/text/printable.ts';
import { freeIndexes } from '../../free-indexes.ts';
import { setValues, WINDOW_OWNER } from '../tables/edit.ts';
import { nameOfSource } from './list.ts';

const { interfaceTopNObjectVariable, interfaceTopNObjectSampleType } =
  INTERFACETOPN_MIB.tables.interfaceTopNControlTable.columns;

export const rankingDraft = {
  variable: z.string().max(64),
  sampleType: z.enum(['absoluteValue', 'deltaValue', 'bandwidthPercentage']),
  normalized: z.boolean(),
  seconds: z
    .int()
    .min(1)
    .max(2 ** 31 - 1),
};

export interface Ranking {
  readonly index: number;
  readonly variable: string;
  readonly sampleType: string;
  /** The speed in bits per second to which the values are scaled, if they are. */
  readonly scaledTo: number | undefined;
  readonly owner: string;
  readonly seconds: number;
  readonly secondsLeft: number;
  /** In milliseconds since 1970. */
  readonly started: number;
  readonly entries: readonly { name: string; value: number }[];
}

export function rankingsOf(probe: Probe): { variables: string[]; rankings: Ranking[] } {
  const { registry, sources, clock } = probe;
  registry.refreshing.emit();
  const rankings = probe.groups.interfaceTopN.all().flatMap(({ id, settings, state }) => {
    if (!state) return [];
    const isScaled = settings.interfaceTopNNormalizationReq === truthValue(true);
    return {
      index: id,
      variable: labelOf(interfaceTopNObjectVariable.syntax, settings.interfaceTopNObjectVariable) ?? '',
      sampleType: labelOf(interfaceTopNObjectSampleType.syntax, settings.interfaceTopNObjectSampleType) ?? '',
      scaledTo: isScaled ? settings.interfaceTopNNormalizationFactor : undefined,
      owner: printable(textOf(settings.interfaceTopNOwner)),
      seconds: state.duration,
      secondsLeft: state.secondsLeft,
      started: clock.wallTime(state.startTicks),
      entries: state.entries.flatMap(({ ifIndex, value, value64 }) => {
        const source = sources.get(ifIndex);
        return source ? { name: nameOfSource(source), value: value || value64 } : [];
      }),
    };
  });
  return { variables: rankableVariables(registry), rankings };
}

/** A file is read again, so that the report covers its first `seconds`. */
export function addRanking(
  { workspace, store }: Application,
  session: Session,
  draft: z.output<z.ZodObject<typeof rankingDraft>>,
): void {
  const { registry, groups } = session.probe;
  const used = groups.interfaceTopN.all().map(({ id }) => id);
  registry.set(
    registry.assignments(freeIndexes(store, [groups.interfaceTopN.name], used, 1), {
      interfaceTopNRowStatus: 'createAndGo',
      interfaceTopNObjectVariable: draft.variable,
      interfaceTopNObjectSampleType: draft.sampleType,
      interfaceTopNNormalizationReq: truthValue(draft.normalized),
      interfaceTopNTimeRemaining: draft.seconds,
      interfaceTopNOwner: WINDOW_OWNER,
    }),
  );
  workspace.countAgain(session);
}

export function rerunRanking({ registry, groups }: Probe, index: number): void {
  const seconds = groups.interfaceTopN.row(index)?.state?.duration ?? 0;
  setValues(registry, [index], { interfaceTopNTimeRemaining: seconds });
}

export function removeRanking({ registry }: Probe, index: number): void {
  setValues(registry, [index], { interfaceTopNRowStatus: 'destroy' });
}
