// What the trees and signatures of protocols in ASN.1's basic and distinguished encodings are written with.
import { CUT_SHORT, type Cursor, Malformed } from '../../decode/fields/cursor.ts';
import { ABSENT } from '../../decode/frame.ts';
import type { Payload } from '../../decode/readers/content.ts';
import { BerReader, NO_LENGTH } from '../snmp/ber.ts';

const reader = new BerReader();

/** Consumes a tag and length, and returns the length. */
export function open(cursor: Cursor): number {
  if (cursor.peek(1, 1) === 0x80) throw new Malformed('a length is left open');
  const length = reader.reset(cursor.bytes, cursor.position, cursor.end).open();
  if (length === NO_LENGTH) throw CUT_SHORT;
  cursor.position = reader.at;
  return length;
}

/** Lets `read` see the contents of the next element. What it leaves unread gets no line. */
export function inElement<Result>(cursor: Cursor, read: (tag: number) => Result): Result {
  const tag = cursor.peek(1);
  return cursor.within(open(cursor), () => {
    const result = read(tag);
    cursor.pass(cursor.remaining);
    return result;
  });
}

export const skipElement = (cursor: Cursor): void => void cursor.pass(open(cursor));

/** Calls `read` for each part of the next element. */
export const eachPart = <Result>(cursor: Cursor, read: (tag: number) => Result): Result[] =>
  inElement(cursor, () => cursor.repeat(() => inElement(cursor, read)));

/** Where the value of the element at `at` starts. */
export function berValue({ bytes, start, end }: Payload, at: number): number {
  reader.reset(bytes, start + at, end).open();
  return reader.at - start;
}

/** Where that element ends, or `ABSENT` if it states no length. */
export function berEnd({ bytes, start, end }: Payload, at: number): number {
  const length = reader.reset(bytes, start + at, end).open();
  return length === NO_LENGTH ? ABSENT : reader.at - start + length;
}
