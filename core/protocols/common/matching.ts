// What signatures are written with. Offsets count from the payload's start, and a number past its end reads as `ABSENT`.
import { ABSENT } from '../../decode/frame.ts';
import { Match, type Payload, type Signature } from '../../decode/readers/content.ts';
import { CARRIAGE_RETURN, isCapital, isDigit, LINE_FEED, SPACE } from '../../decode/readers/text.ts';
import { knownText } from '../../decode/readers/known-text.ts';

const LONGEST_LINE = 2048;

export const capturedOf = ({ start, end }: Payload): number => end - start;

export const u8 = ({ bytes, start, end }: Payload, at: number): number =>
  at >= 0 && start + at < end ? bytes[start + at] : ABSENT;
export const u16 = ({ view, start, end }: Payload, at: number, littleEndian = false): number =>
  at >= 0 && start + at + 2 <= end ? view.getUint16(start + at, littleEndian) : ABSENT;
export const u32 = ({ view, start, end }: Payload, at: number, littleEndian = false): number =>
  at >= 0 && start + at + 4 <= end ? view.getUint32(start + at, littleEndian) : ABSENT;

export const textOf = ({ bytes, start }: Payload, from: number, to: number): string =>
  knownText(bytes, start + from, start + to);

export const isBetween = (value: number, low: number, high: number): boolean => value >= low && value <= high;
const capitalOf = (octet: number): number => (isBetween(octet, 0x61, 0x7a) ? octet - 0x20 : octet);

export const usesPort = ({ clientPort, serverPort }: Payload, port: number): boolean =>
  clientPort === port || serverPort === port;

export function hasText(payload: Payload, text: string, at = 0): boolean {
  for (let i = 0; i < text.length; i++) if (u8(payload, at + i) !== text.charCodeAt(i)) return false;
  return true;
}

/** In either case. `text` is in capitals. */
export function hasWord(payload: Payload, text: string, at = 0): boolean {
  for (let i = 0; i < text.length; i++) if (capitalOf(u8(payload, at + i)) !== text.charCodeAt(i)) return false;
  return true;
}

/** Where the line that holds `at` has its CR LF or LF, or `ABSENT`. */
export function lineEnd(payload: Payload, at = 0, limit: number = at + LONGEST_LINE): number {
  const { bytes, start } = payload;
  const end = Math.min(payload.end, start + limit);
  for (let i = start + at; i < end; i++) {
    if (bytes[i] === LINE_FEED) return i - start - (i > start + at && bytes[i - 1] === CARRIAGE_RETURN ? 1 : 0);
  }
  return ABSENT;
}

export function firstLineHas(payload: Payload, text: string): boolean {
  for (let at = lineEnd(payload) - text.length; at >= 0; at--) if (hasText(payload, text, at)) return true;
  return false;
}

/** Whether the payload starts with a whole line whose first word is one of `commands`, in either case. */
export function startsCommand(payload: Payload, commands: readonly string[]): boolean {
  for (const command of commands) {
    if (hasWord(payload, command) && u8(payload, command.length) <= SPACE) return lineEnd(payload) !== ABSENT;
  }
  return false;
}

/** The reply with which FTP and SMTP servers greet. */
export const startsGreeting = (payload: Payload): boolean =>
  payload.ordinal === 0 && (hasText(payload, '220 ') || hasText(payload, '220-'));

/** Where the target starts, after a method in capitals and a space; or `ABSENT`. */
export function targetOf(payload: Payload): number {
  let at = 0;
  while (at < 20 && (isCapital(u8(payload, at)) || (at > 0 && (u8(payload, at) === 0x2d || u8(payload, at) === 0x5f))))
    at++;
  return at >= 3 && u8(payload, at) === SPACE ? at + 1 : ABSENT;
}

/** A request line as HTTP, SIP and RTSP have it. `version` lacks its last digit, as in `HTTP/1.`. */
export function startsRequest(payload: Payload, version: string): boolean {
  if (targetOf(payload) === ABSENT) return false;
  const at = lineEnd(payload) - 1 - version.length;
  return u8(payload, at - 1) === SPACE && hasText(payload, version, at) && isDigit(u8(payload, at + version.length));
}

export function startsResponse(payload: Payload, version: string): boolean {
  const code = version.length + 2;
  return hasText(payload, version) && u8(payload, code - 1) === SPACE && isDigit(u8(payload, code + 2));
}

const digestOf = (name: number, number: number): number =>
  Math.imul(Math.imul(name, 0x9e3779b1) + number, 0x85ebca6b) >>> 16 || 1;

/** Whether the payload before, the same way, had the same `name` and the `number` before this one. It uses the scratch. */
export function countsUp(payload: Payload, name: number, number: number): boolean {
  const shift = payload.fromClient ? 0 : 16;
  const expected = (payload.scratch >>> shift) & 0xffff;
  payload.scratch = (payload.scratch & ~(0xffff << shift)) | (digestOf(name, number + 1) << shift);
  return expected === digestOf(name, number);
}

/** A signature that one payload settles. */
export const certainly = (transport: Signature['transport'], fits: (payload: Payload) => boolean): Signature => ({
  transport,
  test: (payload) => (fits(payload) ? Match.yes : Match.no),
});

export const CAPITALS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';

/** The same, for one that need not see a payload unless that starts with one of these octets. */
export const startingWith = (
  transport: Signature['transport'],
  octets: string | readonly number[],
  fits: (payload: Payload) => boolean,
): Signature => ({
  ...certainly(transport, fits),
  firstOctets: typeof octets === 'string' ? [...Buffer.from(octets, 'latin1')] : octets,
});
