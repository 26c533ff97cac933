import { HASH_SEED, mix } from '../../base/tables/hash-index.ts';
import { printable } from '../../base/text/printable.ts';

const LONGEST_NAME = 253;
const DOT = 46;

/** A name gathered from a packet. It becomes a string only if its hash shows that it is news. */
export class Draft {
  length = 0;
  hash = 0;
  private readonly bytes = Buffer.alloc(LONGEST_NAME);

  clear(): void {
    this.length = 0;
    this.hash = HASH_SEED;
  }

  /** Adds a label in lower case, since resolvers randomize case. False if the name gets too long. */
  append(source: Uint8Array, start: number, end: number): boolean {
    const { bytes } = this;
    let { length, hash } = this;
    if (length + (length > 0 ? 1 : 0) + end - start > LONGEST_NAME) return false;
    if (length > 0) bytes[length++] = DOT;
    for (let at = start; at < end; at++) {
      const octet = source[at];
      hash = mix(hash, (bytes[length++] = octet >= 65 && octet <= 90 ? octet + 32 : octet));
    }
    this.length = length;
    this.hash = mix(hash, DOT);
    return true;
  }

  /** Replaces the name. False if it is empty or too long. */
  set(source: Uint8Array, start: number, end: number): boolean {
    this.clear();
    return end > start && this.append(source, start, end);
  }

  toString(): string {
    return printable(this.bytes.toString('utf8', 0, this.length));
  }
}
