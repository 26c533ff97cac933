// Drops the alternatives that others include. That takes a look at every pair, so most looks have to be very short.
import type { Term } from './term.ts';

/** In the high octet the bits that must be 1, in the low one those that must be 0. */
function demandAt(term: Term, key: number): number {
  const bits = term.equal.get(key);
  return bits ? (bits.value << 8) | (bits.mask & ~bits.value) : 0;
}

/** The octets that not all terms ask the same of. */
function contestedKeys(terms: readonly Term[]): number[] {
  const keys = new Set<number>();
  for (const { equal } of terms) for (const key of equal.keys()) keys.add(key);
  return [...keys].filter((key) => terms.some((term) => demandAt(term, key) !== demandAt(terms[0], key)));
}

/** `spend` hears of the work, in octets looked at, and may throw to end it. */
export function withoutCovered(terms: readonly Term[], spend: (steps: number) => void): Term[] {
  const keys = contestedKeys(terms);
  const entries = terms.map((term) => {
    spend(keys.length + term.size);
    return { term, demands: keys.map((key) => demandAt(term, key)) };
  });
  type Entry = (typeof entries)[number];
  let looks = 0;
  const covers = ({ term, demands }: Entry, other: Entry): boolean => {
    for (let i = 0; i < demands.length; i++, looks++) if (demands[i] & ~other.demands[i]) return false;
    spend(term.size);
    return term.covers(other.term);
  };
  let kept: Entry[] = [];
  for (const entry of entries) {
    looks = 2 * kept.length;
    if (!kept.some((other) => covers(other, entry))) kept = [...kept.filter((other) => !covers(entry, other)), entry];
    // A look at two arrays takes a fraction of the time of one at a term's map.
    spend(looks / 16);
  }
  return kept.map(({ term }) => term);
}
