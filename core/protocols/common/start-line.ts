// The first line of a message as HTTP, SIP and RTSP have it. A `version` lacks its last digit, as in `HTTP/1.`.
import { ABSENT } from '../../decode/frame.ts';
import { codeAt } from '../../decode/readers/lines.ts';
import { CARRIAGE_RETURN, hasText, isCapital, isDigit, LINE_FEED, SPACE } from '../../decode/readers/text.ts';

const [SHORTEST_METHOD, LONGEST_METHOD] = [3, 20];
const [HYPHEN, UNDERSCORE] = [0x2d, 0x5f];

/** Where the target starts, after a method in capitals and a space; or `ABSENT`. */
export function targetAt(bytes: Uint8Array, start: number, end: number): number {
  const stop = Math.min(end, start + LONGEST_METHOD);
  let at = start;
  while (at < stop && (isCapital(bytes[at]) || (at > start && (bytes[at] === HYPHEN || bytes[at] === UNDERSCORE))))
    at++;
  return at - start >= SHORTEST_METHOD && at < end && bytes[at] === SPACE ? at + 1 : ABSENT;
}

export function targetEnd(bytes: Uint8Array, at: number, end: number): number {
  while (at < end && bytes[at] !== SPACE && bytes[at] !== CARRIAGE_RETURN && bytes[at] !== LINE_FEED) at++;
  return at;
}

/** Whether a space and the version follow, or as much of them as lies before `end`. */
export function mayHaveVersion(bytes: Uint8Array, at: number, end: number, version: string): boolean {
  if (at === end) return true;
  const room = end - at - 1;
  return bytes[at] === SPACE && hasText(bytes, at + 1, end, room < version.length ? version.slice(0, room) : version);
}

/** For a whole line without its line end. Its target may hold spaces, as some clients' do. */
export function isRequestLine(bytes: Uint8Array, start: number, end: number, version: string): boolean {
  const at = end - version.length - 2;
  if (at <= start || targetAt(bytes, start, end) === ABSENT) return false;
  return mayHaveVersion(bytes, at, end, version) && isDigit(bytes[end - 1]);
}

/** The status in a response's first line, or 0. */
export function statusAt(bytes: Uint8Array, start: number, end: number, version: string): number {
  const code = start + version.length + 2;
  return hasText(bytes, start, end, version) && code < end && bytes[code - 1] === SPACE ? codeAt(bytes, code, end) : 0;
}
