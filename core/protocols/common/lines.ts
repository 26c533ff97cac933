// What the trees of text protocols are written with.
import type { FieldSpec } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import type { Field } from '../../decode/fields/field.ts';
import { latin1 } from '../../decode/readers/text.ts';

/** Patterns see no more than this of a line, which bounds their work. */
const LONGEST_PARSED = 2048;

export const unreadText = ({ bytes, position, remaining }: Cursor, limit = LONGEST_PARSED): string =>
  latin1(bytes, position, position + Math.min(remaining, limit));

/** Adds a field for each group of `pattern` that matches, and leaves the octets unread. The pattern needs the `d` flag. */
export function previewParts(cursor: Cursor, pattern: RegExp, ...specs: FieldSpec[]): RegExpExecArray | undefined {
  const { position, bytes } = cursor;
  const match = pattern.exec(unreadText(cursor));
  if (!match?.indices) return undefined;
  for (const [i, spec] of specs.entries()) {
    if (!match[i + 1]) continue;
    const [start, end] = match.indices[i + 1] ?? [0, 0];
    cursor.position = position + end;
    const value = spec.type === 'number' ? Number(match[i + 1]) : bytes.subarray(position + start, position + end);
    cursor.add(spec, end - start, value);
  }
  cursor.position = position;
  return match;
}

/** Reads all that remains as one field, with the fields that `parts` adds under it. */
export function readWithParts(cursor: Cursor, spec: FieldSpec, parts?: () => unknown): Field | undefined {
  const { parent, position, remaining } = cursor;
  const line = cursor.add(spec, remaining, cursor.take(remaining));
  cursor.position = position;
  cursor.parent = line ?? parent;
  try {
    parts?.();
  } finally {
    cursor.parent = parent;
    cursor.position = position + remaining;
  }
  return line;
}

/** Text that ends with a zero octet. */
export const readTerminated = (cursor: Cursor, spec: FieldSpec): string =>
  cursor.paddedText(spec, cursor.rest.indexOf(0) + 1 || cursor.remaining);
