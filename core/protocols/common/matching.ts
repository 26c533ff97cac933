// What signatures are written with. Offsets count from the payload's start, and a number past its end reads as `ABSENT`.
import { ABSENT } from '../../decode/frame.ts';
import { Match, type Payload, type Signature } from '../../decode/readers/content.ts';
import { CARRIAGE_RETURN, lineEnd, SPACE } from '../../decode/readers/text.ts';
import { knownText } from '../../decode/readers/known-text.ts';
import { isRequestLine, statusAt, targetAt } from './start-line.ts';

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
export function endOfLine(payload: Payload, at = 0, limit: number = at + LONGEST_LINE): number {
  const { bytes, start } = payload;
  const end = Math.min(payload.end, start + limit);
  const feed = lineEnd(bytes, start + at, end);
  return feed >= end ? ABSENT : feed - start - (feed > start + at && bytes[feed - 1] === CARRIAGE_RETURN ? 1 : 0);
}

export function firstLineHas(payload: Payload, text: string): boolean {
  for (let at = endOfLine(payload) - text.length; at >= 0; at--) if (hasText(payload, text, at)) return true;
  return false;
}

/** Whether the payload starts with a whole line whose first word is one of `commands`, in either case. */
export function startsCommand(payload: Payload, commands: readonly string[]): boolean {
  for (const command of commands) {
    if (hasWord(payload, command) && u8(payload, command.length) <= SPACE) return endOfLine(payload) !== ABSENT;
  }
  return false;
}

/** The reply with which FTP and SMTP servers greet. */
export const startsGreeting = (payload: Payload): boolean =>
  payload.ordinal === 0 && (hasText(payload, '220 ') || hasText(payload, '220-'));

/** Where a request's target starts, or `ABSENT`. */
export function targetOf({ bytes, start, end }: Payload): number {
  const target = targetAt(bytes, start, end);
  return target === ABSENT ? ABSENT : target - start;
}

/** Whether it starts with a request or a response of HTTP's kind. */
export function hasStartLine(payload: Payload, version: string): boolean {
  const { bytes, start, end } = payload;
  if (targetAt(bytes, start, end) === ABSENT) return statusAt(bytes, start, end, version) !== 0;
  return isRequestLine(bytes, start, start + endOfLine(payload), version);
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
