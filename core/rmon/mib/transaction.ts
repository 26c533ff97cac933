import { messageOf } from '../../base/errors.ts';
import { formatOid, type Oid } from './oid.ts';
import type { SavedChange } from './saved.ts';
import type { ServedObject } from './served-table.ts';
import { blame, checkAll, SetError } from './set-error.ts';
import { syntaxFault } from './syntax-check.ts';
import { wireTypeOf, type Value, type WireType } from './values.ts';
import type { Change, Writer } from './writer.ts';

/** A varbind of a SET. `Other` is any type that no object has, such as NULL or Opaque. */
export interface Assignment {
  readonly oid: Oid;
  readonly type: WireType | 'Other';
  readonly value: Value;
}

interface Target {
  readonly writers: readonly Writer[];
  objectAt(oid: Oid): ServedObject | undefined;
  save?(changes: readonly SavedChange[]): void;
}

function toChange(target: Target, { oid, type, value }: Assignment, position: number): Change & { writer: Writer } {
  const served = target.objectAt(oid);
  if (!served?.writer) throw new SetError('notWritable', `${served?.object.name ?? formatOid(oid)} can't be set`);
  const { object, writer } = served;
  if (type !== wireTypeOf(object.syntax)) {
    throw new SetError('wrongType', `${object.name} is of type ${object.syntax.base}`);
  }
  const fault = syntaxFault(object, value);
  if (fault) throw fault;
  // A copy, since the caller's bytes may be a view of a whole datagram.
  const own = value instanceof Uint8Array ? Uint8Array.from(value) : value;
  return { object, writer, index: oid.slice(object.oid.length), value: own, position };
}

/** Checks the whole SET, then makes it safe, and only then applies it: so there is never anything to undo. */
export function runTransaction(target: Target, assignments: readonly Assignment[]): void {
  const changes = assignments.map((assignment, i) => blame(i + 1, () => toChange(target, assignment, i + 1)));
  const transaction = { changes };
  const involved = target.writers.filter((writer) => changes.some((change) => change.writer === writer));
  const plans = checkAll(involved, (writer) => {
    const own = changes.filter((change) => change.writer === writer);
    return blame(own[0].position, () => writer.plan(own, transaction));
  });

  const saved = plans.flatMap((plan) => plan.saved);
  try {
    if (saved.length > 0) target.save?.(saved);
  } catch (error) {
    throw new SetError('commitFailed', messageOf(error), 1);
  }
  for (const plan of plans) plan.apply();
  for (const plan of plans) plan.activate?.();
}
