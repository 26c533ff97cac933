import { MAX_CALL_BYTES } from '../../../core/api/messages.ts';

/** A character of a string takes up to three bytes in a call, which also holds a path. */
const MOST_CHARACTERS = MAX_CALL_BYTES / 4;

/** Splits rows so that each part fits in a call. There is always a last part. */
export function* partsOf<Row>(rows: readonly Row[]): Generator<{ rows: Row[]; offset: number; isLast: boolean }> {
  let [offset, size] = [0, 0];
  for (const [position, row] of rows.entries()) {
    const length = JSON.stringify(row).length + 1;
    if (size > 0 && size + length > MOST_CHARACTERS) {
      yield { rows: rows.slice(offset, position), offset, isLast: false };
      [offset, size] = [position, 0];
    }
    size += length;
  }
  yield { rows: rows.slice(offset), offset, isLast: true };
}
