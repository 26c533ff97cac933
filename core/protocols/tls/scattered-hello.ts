import { ABSENT } from '../../decode/frame.ts';
import { NEEDS_MORE } from '../../decode/readers/content.ts';
import { knownText } from '../../decode/readers/known-text.ts';
import { findServerName, serverNameEnd } from './message.ts';

/** A name that lies further into a hello is not found. */
export const LONGEST_HELLO = 12_288;
const MAX_PIECES = 128;

export function serverNameIn(bytes: Uint8Array, hello: number, end: number, hasCookie = false): string | undefined {
  const name = findServerName(bytes, hello, end, hasCookie);
  if (name === ABSENT || serverNameEnd(bytes, name) === name) return undefined;
  return knownText(bytes, name, serverNameEnd(bytes, name));
}

/** A hello whose pieces come in any order, as in DTLS and QUIC. */
export class ScatteredHello {
  bytes = new Uint8Array(0);
  /** Up to here nothing is missing. */
  whole = 0;
  private ahead: (readonly [start: number, end: number])[] = [];

  add(offset: number, piece: Uint8Array): void {
    const end = Math.min(offset + piece.length, LONGEST_HELLO);
    if (end <= Math.max(offset, this.whole) || (offset > this.whole && this.ahead.length >= MAX_PIECES)) return;
    if (end > this.bytes.length) {
      const grown = new Uint8Array(Math.min(LONGEST_HELLO, (end + 2047) & ~2047));
      grown.set(this.bytes);
      this.bytes = grown;
    }
    this.bytes.set(end - offset < piece.length ? piece.subarray(0, end - offset) : piece, offset);
    if (offset > this.whole) return void this.ahead.push([offset, end]);
    this.whole = end;
    if (this.ahead.length === 0) return;
    for (const [from, to] of this.ahead.sort((a, b) => a[0] - b[0])) {
      if (from <= this.whole) this.whole = Math.max(this.whole, to);
    }
    this.ahead = this.ahead.filter(([from]) => from > this.whole);
  }

  /** It keeps its room for the next. */
  clear(): void {
    this.whole = 0;
    if (this.ahead.length > 0) this.ahead = [];
  }

  /** The hello's body lies from `start` to `end`. */
  serverName(start: number, end: number, hasCookie = false): string | undefined | typeof NEEDS_MORE {
    const name = serverNameIn(this.bytes, start, Math.min(end, this.whole), hasCookie);
    return name ?? (this.whole < Math.min(end, LONGEST_HELLO) ? NEEDS_MORE : undefined);
  }
}
