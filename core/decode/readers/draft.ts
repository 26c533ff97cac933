import { printable } from '../../base/text/printable.ts';
import { knownText } from './known-text.ts';

const LONGEST_NAME = 253;
const [SPACE, TILDE] = [32, 126];

/** A name gathered from a packet. */
export class Draft {
  private readonly bytes = new Uint8Array(LONGEST_NAME);
  private length = 0;
  private isPlain = true;

  /** Takes it in lower case, since resolvers randomize case. False if it is empty or too long. */
  set(source: Uint8Array, start: number, end: number): boolean {
    const { bytes } = this;
    if (end <= start || end - start > LONGEST_NAME) return false;
    let outside = 0;
    for (let at = start; at < end; at++) {
      const octet = source[at];
      bytes[at - start] = (octet - 65) >>> 0 < 26 ? octet + 32 : octet;
      outside |= (octet - SPACE) | (TILDE - octet);
    }
    this.length = end - start;
    this.isPlain = outside >= 0;
    return true;
  }

  toString(): string {
    const { bytes, length } = this;
    return this.isPlain ? knownText(bytes, 0, length) : printable(Buffer.from(bytes.buffer, 0, length).toString());
  }
}
