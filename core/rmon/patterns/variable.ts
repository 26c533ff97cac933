import { formatOid, type Oid } from '../mib/oid.ts';
import type { Registry } from '../mib/registry.ts';
import { SetError } from '../mib/set-error.ts';
import { isNumeric, wraps } from '../mib/values.ts';
import type { GroupContext } from '../context.ts';

/** The sample types of alarms and user history. */
export const DELTA = 2;

/** Refuses an OID that is not an instance of an integer object. With `mustExist`, the instance has to be there now. */
export function requireInteger(registry: Registry, oid: Oid, mustExist: boolean): void {
  const served = registry.objectAt(oid);
  if (served && !isNumeric(served.object.syntax.base)) {
    throw new SetError('wrongValue', `${served.object.name} is no integer, and can't be sampled`);
  }
  // Samples show in tables that every credential may read, and in notifications.
  if (served?.secret) {
    throw new SetError('wrongValue', `${served.object.name} is hidden from read-only managers, so it can't be sampled`);
  }
  if (served && oid.length > served.object.oid.length && (!mustExist || typeof registry.get(oid) !== 'string')) return;
  throw new SetError('inconsistentValue', `the probe has no variable ${describeVariable(registry, oid)}`);
}

/** As in `etherStatsPkts.1`. */
export function describeVariable(registry: Registry, oid: Oid): string {
  const object = registry.objectAt(oid)?.object;
  return object ? [object.name, ...oid.slice(object.oid.length)].join('.') : formatOid(oid);
}

/** `missing`: there is no such instance. `unknown`: there is, but no delta can be told for this interval. */
export type Sample = bigint | 'missing' | 'unknown';

/** Samples one integer instance of the probe's own MIB, as it stands or by its change. */
export class Variable {
  private previous: bigint | undefined;
  private previousTime = 0;

  constructor(
    private readonly context: GroupContext,
    readonly oid: Oid,
    private readonly isDelta: boolean,
  ) {
    this.sample();
  }

  /** Whether the instance was there at the last look. */
  get exists(): boolean {
    return this.previous !== undefined;
  }

  /** `periods` is how many intervals have passed since the last sample. */
  sample(periods = 1): Sample {
    const { registry, clock, sources } = this.context;
    const [before, since] = [this.previous, this.previousTime];
    const served = registry.objectAt(this.oid);
    const found = registry.get(this.oid, 'read-only');
    const value = typeof found === 'string' || typeof found.value === 'object' ? undefined : BigInt(found.value);
    [this.previous, this.previousTime] = [value, clock.now];
    if (value === undefined || !served) return 'missing';
    if (!this.isDelta) return value;

    const { object, rows } = served;
    // Counters stand still while capture is down, which says nothing about the network.
    const source = sources.get(rows.ifIndexOf?.(this.oid.slice(object.oid.length)) ?? 0);
    if (before === undefined || source?.wasInterrupted(since, clock.now)) return 'unknown';
    const bits = object.syntax.base === 'Counter64' ? 64 : 32;
    return (wraps(object.syntax) ? BigInt.asUintN(bits, value - before) : value - before) / BigInt(periods);
  }
}

/** The status that goes with an absolute value in hcAlarmTable and usrHistoryTable. */
export const ValueStatus = { notAvailable: 1, positive: 2, negative: 3 } as const;

export const statusOf = (sample: Sample): number =>
  typeof sample === 'string' ? ValueStatus.notAvailable : sample < 0n ? ValueStatus.negative : ValueStatus.positive;

export const magnitudeOf = (sample: Sample): bigint =>
  typeof sample === 'string' ? 0n : sample < 0n ? -sample : sample;
