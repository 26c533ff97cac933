import { HASH_SEED, mix } from '../../base/tables/hash-index.ts';
import { printable } from '../../base/text/printable.ts';

const LONGEST_NAME = 253;
const MOST_KNOWN = 16_384;
const DOT = 46;

/** A name gathered from a packet. A name that was met lately makes no new string. */
export class Draft {
  length = 0;
  hash = 0;
  private readonly known = new Map<number, string>();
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
    const { bytes, length, known } = this;
    const key = this.hash >> 2;
    const earlier = known.get(key);
    let same = 0;
    if (earlier?.length === length) while (same < length && earlier.charCodeAt(same) === bytes[same]) same++;
    if (earlier !== undefined && same === length) return earlier;
    const name = printable(bytes.toString('utf8', 0, length));
    if (known.size === MOST_KNOWN) known.clear();
    known.set(key, name);
    return name;
  }
}
