import { viewOf } from '../../capture/packet.ts';

export const LINE_FEED = 10;
export const CARRIAGE_RETURN = 13;
export const SPACE = 32;

export const isDigit = (octet: number): boolean => (octet - 0x30) >>> 0 < 10;
export const isCapital = (octet: number): boolean => (octet - 0x41) >>> 0 < 26;

export const latin1 = (bytes: Uint8Array, start = 0, end = bytes.length): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset + start, end - start).toString('latin1');

export function hasText(bytes: Uint8Array, at: number, end: number, text: string): boolean {
  if (at + text.length > end) return false;
  for (let i = 0; i < text.length; i++) if (bytes[at + i] !== text.charCodeAt(i)) return false;
  return true;
}

const EACH_OCTET = 0x01010101;
/** Of the array that was last searched, which is nearly always the reader's one buffer. */
const searched = { bytes: new Uint8Array(0) as Uint8Array, view: viewOf(new Uint8Array(0)) };

/** Where the next line feed is, or `end`. It looks at four octets at a time. */
export function lineEnd(bytes: Uint8Array, at: number, end: number): number {
  if (searched.bytes !== bytes) searched.view = viewOf((searched.bytes = bytes));
  const { view } = searched;
  for (; at + 4 <= end; at += 4) {
    const word = view.getInt32(at, true) ^ (LINE_FEED * EACH_OCTET);
    // The lowest octet that is zero borrows first.
    const zeros = ((word - EACH_OCTET) | 0) & ~word & (EACH_OCTET << 7);
    if (zeros !== 0) return at + ((31 - Math.clz32(zeros & -zeros)) >> 3);
  }
  while (at < end && bytes[at] !== LINE_FEED) at++;
  return at;
}

/** Where the line after the one at `at` starts, or `end`. */
export const nextLine = (bytes: Uint8Array, at: number, end: number): number =>
  at < end ? Math.min(lineEnd(bytes, at, end) + 1, end) : at;

export function skipDigits(bytes: Uint8Array, at: number, end: number): number {
  while (at < end && isDigit(bytes[at])) at++;
  return at;
}

/** The decimal number at `at`, or 0. It reads at most nine digits. */
export function numberAt(bytes: Uint8Array, at: number, end: number): number {
  let value = 0;
  for (let i = at; i < end && i < at + 9 && isDigit(bytes[i]); i++) value = value * 10 + bytes[i] - 48;
  return value;
}

const PACKED_LETTERS = 5;
const LONGEST_WORD = 31;

/** A number for the word that starts a line, from its length and first five letters in either case; 0 if it has none. */
export function wordAt(bytes: Uint8Array, start: number, end: number): number {
  let letters = 0;
  let at = start;
  for (; at < end && bytes[at] > SPACE; at++) {
    const length = at - start;
    if (length === LONGEST_WORD) return 0;
    if (length >= PACKED_LETTERS) continue;
    const lower = bytes[at] | 0x20;
    if ((lower < 0x61 || lower > 0x7a) && bytes[at] !== 0x2d) return 0;
    letters = (letters << 5) | (lower & 31);
  }
  return (letters << 5) | (at - start);
}

export const wordOf = (text: string): number => wordAt(new TextEncoder().encode(text), 0, text.length);
