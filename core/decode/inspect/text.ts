import { NO_VERB, type Verbs } from '../directory/verbs.ts';

export const LINE_FEED = 10;
export const CARRIAGE_RETURN = 13;
export const SPACE = 32;
const LOWER_CASE = 0x20;

export const isDigit = (octet: number): boolean => (octet - 0x30) >>> 0 < 10;
const isLetter = (octet: number): boolean => (octet | LOWER_CASE) >= 97 && (octet | LOWER_CASE) <= 122;

export function hasText(bytes: Uint8Array, at: number, end: number, text: string): boolean {
  if (at + text.length > end) return false;
  for (let i = 0; i < text.length; i++) if (bytes[at + i] !== text.charCodeAt(i)) return false;
  return true;
}

/** Where the line after the one at `at` starts, or `end`. */
export function nextLine(bytes: Uint8Array, at: number, end: number): number {
  while (at < end && bytes[at++] !== LINE_FEED);
  return at;
}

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

export const NOT_A_COMMAND = -1;
const LONGEST_COMMAND = 10;

/** Finds the verb of a command word without making a string of it. */
export class CommandWords {
  private readonly verbs = new Map<number, number>();

  constructor(names: Verbs) {
    // Verb 0 is no command, but HTTP has a CONNECT of its own further on.
    names.forEach(([name, verb]) => {
      if (verb > 0)
        this.verbs.set(
          [...name].reduce((hash, letter) => extend(hash, letter.charCodeAt(0)), 0),
          verb,
        );
    });
  }

  /** `NO_VERB` for a word that is not listed, and `NOT_A_COMMAND` where no word stands. */
  verbAt(bytes: Uint8Array, start: number, end: number): number {
    let hash = 0;
    let at = start;
    for (; at < end && at - start < LONGEST_COMMAND && isLetter(bytes[at]); at++) hash = extend(hash, bytes[at]);
    const isWhole = at === end || bytes[at] === SPACE || bytes[at] === CARRIAGE_RETURN || bytes[at] === LINE_FEED;
    return at - start >= 3 && isWhole ? (this.verbs.get(hash) ?? NO_VERB) : NOT_A_COMMAND;
  }
}

/** Exact for words of up to six letters. */
const extend = (hash: number, letter: number): number => (Math.imul(hash, 29) + (letter & 31)) & 0x3fffffff;
