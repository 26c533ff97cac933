// The variable behind an alarm in plain words: a standard counter where one will do, and else a meter.
import { isDeepStrictEqual } from 'node:util';
import { UserError } from '../../../base/errors.ts';
import { METRICS } from '../../../base/text/watched.ts';
import type { Probe } from '../../../probe/probe.ts';
import type { StateStore } from '../../../probe/state/store.ts';
import { checkSubject } from '../../../rmon/meters/meter.ts';
import { LINK_OBJECTS, METER_OBJECTS, watchedBy, type Watched } from '../../../rmon/meters/watched.ts';
import type { Oid } from '../../../rmon/mib/oid.ts';
import { textOf } from '../../../rmon/mib/values.ts';
import { describeVariable } from '../../../rmon/patterns/variable.ts';
import { IF_INDEX } from '../../../rmon/sources/data-source.ts';
import { freeIndexes } from '../../free-indexes.ts';
import { WINDOW_OWNER } from '../tables/edit.ts';
import { collectionsOn, numberAt } from '../traffic/collections.ts';
import { alarmRows, FIRST_INDEX } from './alarm-rows.ts';

const MOST_SUBJECT_BYTES = 255;

const controlTableOf = (object: string): string =>
  `${/^(etherStats|mediaIndependent|hostControl|hlHostControl)/.exec(object)?.[1]}Table`;

/** The standard counter for a whole link, as in `etherStatsPkts.1`, if it has one. */
export function linkVariable({ registry }: Probe, { metric, subject, source }: Watched): string | undefined {
  const objects = subject.kind === 'link' ? LINK_OBJECTS[metric] : undefined;
  if (!objects) return undefined;
  const lacksMacs =
    metric === 'newHosts' &&
    numberAt(registry, objects[0], [source]) === 0 &&
    numberAt(registry, objects[1], [source]) > 0;
  const object = objects[lacksMacs ? 1 : 0];
  const collections = collectionsOn(registry, controlTableOf(object), source);
  return collections.length === 0 ? undefined : `${object}.${collections.includes(source) ? source : collections[0]}`;
}

/** Gives the meter's column for this metric. */
export function checkMeter({ directory, sources }: Probe, { metric, subject, source }: Watched): string {
  const object = METER_OBJECTS[metric];
  if (!sources.get(source)?.monitored) throw new UserError('Start capturing on an interface first.');
  const isInterface = subject.kind === 'link' && sources.get(source)?.kind !== 'vlan';
  if (!object || (METRICS[metric].ofLink && !isInterface)) {
    const reason = isInterface ? 'This link has no count of' : 'Only a whole link has a count of';
    throw new UserError(`${reason} “${METRICS[metric].label}”.`);
  }
  if (Buffer.byteLength(subject.value) > MOST_SUBJECT_BYTES)
    throw new UserError(`What an alarm watches can be described in at most ${MOST_SUBJECT_BYTES} bytes.`);
  checkSubject(subject, directory);
  return object;
}

function addMeter(probe: Probe, store: StateStore, watched: Watched, seconds: number): string {
  const { registry, groups } = probe;
  const object = checkMeter(probe, watched);
  const used = groups.meters.control.all().map(({ id }) => id);
  const [index] = freeIndexes(store, ['remoraMeterTable'], used, 1, FIRST_INDEX);
  registry.set(
    registry.assignments([index], {
      remoraMeterDataSource: [...IF_INDEX, watched.source],
      remoraMeterKind: watched.subject.kind,
      remoraMeterSubject: watched.subject.value,
      remoraMeterInterval: seconds,
      remoraMeterOwner: WINDOW_OWNER,
      remoraMeterStatus: 'createAndGo',
    }),
  );
  return `${object}.${index}`;
}

/** An alarm that goes on watching the same thing keeps the variable that it had `before`. */
export function variableFor(probe: Probe, store: StateStore, watched: Watched, seconds: number, before?: Oid): string {
  const { metric, subject, source } = watched;
  if (
    before &&
    metric !== 'responseTime' &&
    isDeepStrictEqual(watchedBy(probe.groups.meters, before), { metric, subject, source })
  )
    return describeVariable(probe.registry, before);
  // A VLAN's collections last only while it is being shown, and a meter is saved.
  const prefersMeter = probe.sources.get(source)?.kind === 'vlan' && METER_OBJECTS[metric];
  return (!prefersMeter && linkVariable(probe, watched)) || addMeter(probe, store, watched, seconds);
}

/** Deletes the window's meter behind a variable, unless an alarm samples it. */
export function dropUnusedMeter(probe: Probe, variable: Oid): void {
  const { registry, groups } = probe;
  const meterOf = (oid: Oid): number | undefined =>
    registry.objectAt(oid)?.table?.name === 'remoraMeterTable' ? oid.at(-1) : undefined;
  const row = groups.meters.control.row(meterOf(variable) ?? 0);
  if (!row || textOf(row.settings.remoraMeterOwner) !== WINDOW_OWNER) return;
  if (alarmRows(probe).some((alarm) => meterOf(alarm.variable) === row.id)) return;
  registry.set(registry.assignments(row.index, { remoraMeterStatus: 'destroy' }));
}
