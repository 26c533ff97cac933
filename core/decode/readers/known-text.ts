import { HASH_SEED } from '../../base/tables/hash-index.ts';
import { latin1 } from './text.ts';

const BITS = 15;
/** No name is longer, with its port. */
const LONGEST_KNOWN = 259;

const known = new Array<string>(1 << BITS).fill('');

function spells(text: string, bytes: Uint8Array, start: number): boolean {
  for (let i = 0; i < text.length; i++) if (text.charCodeAt(i) !== bytes[start + i]) return false;
  return true;
}

/** The octets as Latin-1. A name that was met lately makes no new string, which would take longer and have to be kept. */
export function knownText(bytes: Uint8Array, start: number, end: number): string {
  if (end - start > LONGEST_KNOWN) return latin1(bytes, start, end);
  let hash = HASH_SEED;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], 0x9e3779b1);
  const place = hash >>> (32 - BITS);
  const earlier = known[place];
  if (earlier.length === end - start && spells(earlier, bytes, start)) return earlier;
  return (known[place] = latin1(bytes, start, end));
}
