import { ABSENT, type Frame } from '../../decode/frame.ts';
import type { Draft } from '../../decode/readers/draft.ts';
import { type NameSink, Origin } from '../../decode/readers/names.ts';

const HANDSHAKE = 22;
const CLIENT_HELLO = 1;
const SERVER_NAME = 0;
/** The record and handshake headers, the version and the random number. */
const FIXED_LENGTH = 5 + 4 + 2 + 32;
/** The extension's type and length, the list's length, and the name's type and length. */
const NAME_OFFSET = 9;

/** Gives the server name in a client's hello to the address that it was sent to. */
export function learnFromTls(frame: Frame, book: NameSink, draft: Draft): void {
  const { bytes, view } = frame.packet;
  const { payloadOffset: start, payloadEnd: end } = frame;
  let at = start + FIXED_LENGTH;
  if (start === ABSENT || at >= end || bytes[start] !== HANDSHAKE || bytes[start + 5] !== CLIENT_HELLO) return;
  // Past the session ID, the cipher suites, the compression methods and the length of the extensions.
  at += 1 + bytes[at];
  if (at + 2 > end) return;
  at += 2 + view.getUint16(at);
  if (at >= end) return;
  at += 1 + bytes[at] + 2;
  while (at + NAME_OFFSET < end && view.getUint16(at) !== SERVER_NAME) at += 4 + view.getUint16(at + 2);
  const name = at + NAME_OFFSET;
  if (name >= end) return;
  const nameEnd = name + view.getUint16(name - 2);
  if (nameEnd > end || !draft.set(bytes, name, nameEnd)) return;
  const size = frame.ipVersion === 4 ? 4 : 16;
  book.aim(bytes, frame.networkOffset + (size === 4 ? 16 : 24), size).write(draft, Origin.tls);
}
