import { field, fields, unnamed } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { octets } from '../../decode/fields/meanings.ts';
import { tree } from '../../decode/fields/protocol.ts';
import { CARRIAGE_RETURN, LINE_FEED } from '../../decode/readers/text.ts';

const DATA = fields('data', { data: field.bytes('Data'), len: field.number('Length', octets) });
const LINE = unnamed(field.text('Line'));

const isTextOctet = (octet: number): boolean =>
  (octet >= 32 && octet < 127) || octet === 9 || octet === LINE_FEED || octet === CARRIAGE_RETURN;

/** Commands and replies of protocols that have no tree. */
export function looksLikeText({ rest }: Cursor): boolean {
  return (
    rest.length >= 4 && (rest.length >= 24 || rest.includes(LINE_FEED)) && rest.subarray(0, 256).every(isTextOctet)
  );
}

/** Lets `read` see one line without its ending, then moves to the next. */
export function withinLine<Result>(cursor: Cursor, read: () => Result): Result {
  const { rest } = cursor;
  const feed = rest.indexOf(LINE_FEED);
  const length = feed < 0 ? rest.length : feed - (rest[feed - 1] === CARRIAGE_RETURN ? 1 : 0);
  const result = cursor.within(length, read);
  if (feed >= 0) cursor.pass(feed + 1 - length);
  return result;
}

/** All that remains, as lines that equations can't name. */
export function readLines(cursor: Cursor): string[] {
  if (cursor.isShown) return cursor.repeat(() => withinLine(cursor, () => cursor.read(LINE, cursor.remaining)));
  cursor.pass(cursor.remaining);
  return [];
}

/** A `measure` for protocols of lines: all the whole lines that there are. */
export function measureLines(bytes: Uint8Array, start: number, end: number): number {
  return bytes.subarray(start, end).lastIndexOf(LINE_FEED) + 1;
}

export const data = tree({
  name: 'data',
  title: 'Data',
  dissect(cursor) {
    cursor.parent.text = octets(cursor.remaining);
    cursor.note(DATA.len, cursor.remaining);
    cursor.read(DATA.data, cursor.remaining);
  },
});

/** The same, shown line by line. */
export const text = tree({
  name: 'data',
  title: 'Text',
  dissect(cursor, line) {
    cursor.parent.text = octets(cursor.remaining);
    cursor.note(DATA.len, cursor.remaining);
    line.summary = readLines(cursor).find(Boolean) ?? line.summary;
  },
});
