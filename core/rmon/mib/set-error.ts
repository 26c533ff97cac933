import { UserError } from '../../base/errors.ts';

/** RFC 3416's reasons to refuse a SET. */
export type SetStatus =
  | 'wrongType'
  | 'wrongLength'
  | 'wrongValue'
  | 'noCreation'
  | 'inconsistentValue'
  | 'resourceUnavailable'
  | 'commitFailed'
  | 'notWritable'
  | 'inconsistentName';

export class SetError extends UserError {
  override name = 'SetError';

  constructor(
    readonly status: SetStatus,
    message: string,
    /** The offending varbind, counted from 1. The registry fills it in. */
    public index = 0,
  ) {
    super(message);
  }
}

/** Runs a check, and lays its refusal at the varbind in `position`. */
export function blame<Result>(position: number, check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    if (error instanceof SetError && error.index === 0) error.index = position;
    throw error;
  }
}

/** Runs every check, and throws the refusal that names the earliest varbind. */
export function checkAll<Item, Result>(items: Iterable<Item>, check: (item: Item) => Result): Result[] {
  const results: Result[] = [];
  let earliest: SetError | undefined;
  for (const item of items) {
    try {
      results.push(check(item));
    } catch (error) {
      if (!(error instanceof SetError)) throw error;
      if (!earliest || error.index < earliest.index) earliest = error;
    }
  }
  if (earliest) throw earliest;
  return results;
}
