// RFC 9112's targets and headers, and its rules for where a message ends.
import { ABSENT } from '../../decode/frame.ts';
import { codeAt, decimalAt } from '../../decode/readers/lines.ts';
import { hasText, SPACE, wordOf } from '../../decode/readers/text.ts';
import { targetAt } from '../common/start-line.ts';

export const Framing = { none: -1, chunked: -2 } as const;
export const [SLASH, QUESTION_MARK, COLON, BRACE] = [0x2f, 0x3f, 0x3a, 0x7b];
export const [HEAD, CONNECT] = [wordOf('HEAD'), wordOf('CONNECT')];
export const VERSION = 'HTTP/1.';
const STATUS_OFFSET = 'HTTP/1.1 '.length;

const ascii = (text: string): Uint8Array => new TextEncoder().encode(text);
const ANY_CASE_VERSION = ascii(VERSION.toLowerCase());
const CONTENT_LENGTH = ascii('content-length:');
const TRANSFER_ENCODING = ascii('transfer-encoding:');
const CHUNKED = ascii('chunked');
export const HOST = ascii('host:');
export const SCHEME = ascii('http://');

/** `text` is in lower case. */
export function hasAt(bytes: Uint8Array, at: number, end: number, text: Uint8Array): boolean {
  if (end - at < text.length) return false;
  for (let i = 0; i < text.length; i++) if ((bytes[at + i] | 0x20) !== text[i]) return false;
  return true;
}

export function find(bytes: Uint8Array, at: number, end: number, octet: number): number {
  while (at < end && bytes[at] !== octet) at++;
  return at;
}

/** Whether a method is followed by a target of a kind that no other protocol has. */
export function asksForPathOrUrl(bytes: Uint8Array, start: number, end: number): boolean {
  const target = targetAt(bytes, start, end);
  return target !== ABSENT && target < end && (bytes[target] === SLASH || hasAt(bytes, target, end, SCHEME));
}

export function startsRequest(bytes: Uint8Array, start: number, end: number): boolean {
  if (asksForPathOrUrl(bytes, start, end)) return true;
  // NATS has a CONNECT too, with JSON after it.
  return hasText(bytes, start, end - 1, 'CONNECT ') && bytes[start + 'CONNECT '.length] !== BRACE;
}

/** Where the protocol is known already, a version may be spelt in any case. */
export const hasVersionAt = (bytes: Uint8Array, at: number, end: number): boolean =>
  hasAt(bytes, at, end, ANY_CASE_VERSION);

export const httpStatusAt = (bytes: Uint8Array, start: number, end: number): number =>
  hasVersionAt(bytes, start, end) ? codeAt(bytes, start + STATUS_OFFSET, end) : 0;

/** The framing that holds once this header is read too. */
export function framingAfter(framing: number, bytes: Uint8Array, start: number, end: number): number {
  if (framing === Framing.chunked || end - start < CONTENT_LENGTH.length) return framing;
  if (bytes[start + CONTENT_LENGTH.length - 1] === COLON && hasAt(bytes, start, end, CONTENT_LENGTH)) {
    return Math.min(decimalAt(bytes, start + CONTENT_LENGTH.length, end), Number.MAX_SAFE_INTEGER);
  }
  if (!hasAt(bytes, start, end, TRANSFER_ENCODING)) return framing;
  while (bytes[end - 1] <= SPACE) end--;
  return hasAt(bytes, end - CHUNKED.length, end, CHUNKED) ? Framing.chunked : framing;
}

/** Otherwise a response that states no length lasts until the connection closes. */
export const hasNoBody = (status: number): boolean => status < 200 || status === 204 || status === 304;
