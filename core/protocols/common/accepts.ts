import type { Cursor } from '../../decode/fields/cursor.ts';
import { Match, Payload, type Signature } from '../../decode/readers/content.ts';

const payload = new Payload();

/** The unread octets, as a signature would get a connection's first. It holds until the next call. */
export function payloadAt({ bytes, position, end, wireEnd, fromClient }: Cursor): Payload {
  if (payload.bytes !== bytes) payload.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  payload.bytes = bytes;
  payload.start = position;
  payload.end = end;
  payload.length = wireEnd - position;
  payload.fromClient = fromClient;
  payload.scratch = 0;
  return payload;
}

/** Lets a tree be chosen by its protocol's signature, where one payload settles that. */
export const bySignature =
  ({ test }: Signature, atLeast: number = Match.yes) =>
  (cursor: Cursor): boolean =>
    test(payloadAt(cursor)) >= atLeast;
