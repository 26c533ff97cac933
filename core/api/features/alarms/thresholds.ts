// The threshold crossing alerts of one interface. tcaTable's thresholds are read-only, so these edit the rules behind it.
import { z } from 'zod';
import { UserError } from '../../../base/errors.ts';
import { indexOf } from '../../../rmon/tca/index.ts';
import { COUNTERS, isThresholdCounter, NOT_A_THRESHOLD_COUNTER } from '../../../rmon/tca/rules.ts';
import type { Limit, Rule } from '../../../rmon/tca/rules.ts';
import type { Application } from '../../../probe/application.ts';
import type { Probe } from '../../../probe/probe.ts';
import type { Session } from '../../../probe/session.ts';
import type { DataSource } from '../../../rmon/sources/data-source.ts';
import { printable } from '../../../base/text/printable.ts';
import { nameOfSource } from '../interfaces/list.ts';
import { setValues } from '../tables/edit.ts';

export const thresholdId = { source: z.int(), counter: z.string().refine(isThresholdCounter, NOT_A_THRESHOLD_COUNTER) };

export const thresholdDraft = {
  ...thresholdId,
  threshold: z.union([z.int32().min(0), z.literal('off')]),
  sampleType: z.enum(['delta', 'absolute']),
  description: z
    .string()
    .trim()
    .refine((text) => Buffer.byteLength(text) <= 255, 'must not be longer than 255 bytes'),
  /** For every interface and file, and not only this one. */
  everywhere: z.boolean(),
};

type ThresholdId = z.output<z.ZodObject<typeof thresholdId>>;
type ThresholdDraft = z.output<z.ZodObject<typeof thresholdDraft>>;

export interface ListedThreshold extends Omit<Limit, 'interface'> {
  readonly everywhere: boolean;
  /** False for errors that this capture can't show. */
  readonly visible: boolean;
  /** In this quarter of an hour. */
  readonly measured: number | undefined;
  readonly crossed: boolean;
  readonly crossings: number;
  readonly lastCrossed: number | undefined;
}

function sourceOf({ sources }: Probe, ifIndex: number): DataSource {
  const source = sources.get(ifIndex);
  if (!source?.monitored) throw new UserError(`ifIndex.${ifIndex} is not being captured.`);
  return source;
}

function isVisible(counter: string, { link, showsErrors }: DataSource): boolean {
  if (counter === 'etherStatsCollisions') return false;
  const isTheSystems = counter.startsWith('if') && link.counters !== undefined;
  return isTheSystems || showsErrors || !/Errors|Fragments|Jabbers/.test(counter);
}

export function listThresholds(
  probe: Probe,
  ifIndex: number,
): { counters: readonly string[]; rows: ListedThreshold[] } {
  const { tca } = probe.groups;
  probe.registry.refreshing.emit();
  const source = sourceOf(probe, ifIndex);
  const rows = tca.limitsOf(source).map(({ interface: name, ...limit }) => {
    const watch = tca.rows.get(indexOf(ifIndex, limit.counter));
    return {
      ...limit,
      description: printable(limit.description),
      everywhere: name === undefined,
      trap: watch !== undefined && tca.sendsTraps(watch),
      visible: isVisible(limit.counter, source),
      measured: watch?.measured,
      crossed: watch?.crossed ?? false,
      crossings: watch?.crossings ?? 0,
      lastCrossed: watch?.crossings ? probe.clock.wallTime(watch.ticks) : undefined,
    };
  });
  return { counters: COUNTERS, rows };
}

/** A threshold that has been crossed. tcaTable keeps only a count and the latest time. */
export interface CrossedThreshold {
  readonly interface: string;
  readonly counter: string;
  readonly description: string;
  readonly threshold: number;
  readonly crossings: number;
  readonly lastCrossed: number;
}

export function crossedThresholds({ registry, sources, groups, clock }: Probe): CrossedThreshold[] {
  registry.refreshing.emit();
  return groups.tca.rows.values().flatMap(({ ifIndex, limit, crossings, ticks }) => {
    const source = sources.get(ifIndex);
    if (!source || crossings === 0) return [];
    return {
      interface: nameOfSource(source),
      counter: limit.counter,
      description: printable(limit.description),
      threshold: Number(limit.threshold),
      crossings,
      lastCrossed: clock.wallTime(ticks),
    };
  });
}

function changeRules(
  session: Session,
  application: Application,
  { source: ifIndex, counter }: ThresholdId,
  change: (rules: readonly Rule[], source: DataSource, limit: Limit | undefined) => Rule[],
): void {
  const { tca } = session.probe.groups;
  const source = sourceOf(session.probe, ifIndex);
  const limit = tca.limitsOf(source).find((other) => other.counter === counter);
  if (limit?.origin === 'config')
    throw new UserError(`The config file sets the threshold of ${counter}. Change it there.`);
  tca.saved.set(change(tca.saved.get(), source, limit));
  for (const { probe } of application.workspace.sessions) probe.groups.tca.follow();
  application.workspace.countAgain(session);
}

export function saveThreshold(session: Session, draft: ThresholdDraft, application: Application): void {
  const { counter, threshold, sampleType, description, everywhere } = draft;
  changeRules(session, application, draft, (rules, { kind, link }) => {
    if (everywhere && kind === 'vlan') throw new UserError('A threshold for all interfaces does not apply to VLANs.');
    const name = everywhere ? undefined : link.name;
    const isReplaced = (rule: Rule): boolean => rule.counter === counter && [name, link.name].includes(rule.interface);
    const rule = { counter, threshold, sampleType, description: description || undefined, interface: name };
    return [...rules.filter((other) => !isReplaced(other)), rule];
  });
}

/** Takes back the window's rule that is in force, which may bring a more general one or a default back. */
export function resetThreshold(session: Session, id: ThresholdId, application: Application): void {
  changeRules(session, application, id, (rules, _source, limit) =>
    rules.filter((rule) => rule.counter !== id.counter || rule.interface !== limit?.interface),
  );
}

export const setThresholdTrap = ({ registry }: Probe, { source, counter }: ThresholdId, enabled: boolean): void =>
  setValues(registry, indexOf(source, counter), { tcaTrapEnabler: enabled ? 'enabled' : 'disabled' });
