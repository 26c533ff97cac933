import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SearchWord } from '../../../../core/api/views/search-word.ts';
import { formatAddress } from '../../../../core/base/text/addresses.ts';

const RUNS = { seed: 11, numRuns: 2000 };

/** Few different digits, so that a word often almost matches, and has to fall back. */
const octet = fc.oneof(fc.constantFrom(0, 1, 10, 11, 16, 17, 101, 110, 111, 255), fc.nat(255));
const group = fc.oneof(fc.constant([0, 0]), fc.tuple(fc.constant(0), octet), fc.tuple(octet, octet));
const octets = (length: number) => fc.array(octet, { minLength: length, maxLength: length });
const address = fc.oneof(
  octets(4),
  octets(6),
  fc.array(group, { minLength: 8, maxLength: 8 }).map((groups) => groups.flat()),
  octets(4).map((ipv4) => [...Array<number>(10).fill(0), 255, 255, ...ipv4]),
);

/** A value, and a word that is a piece of its text, a piece of another's, or made up. */
function withWord<Value>(values: fc.Arbitrary<Value>, textOf: (value: Value) => string) {
  const pieceOf = (text: string) =>
    fc
      .tuple(fc.nat(text.length - 1), fc.integer({ min: 1, max: 9 }))
      .map(([at, length]) => text.slice(at, at + length));
  const madeUp = fc.string({ unit: fc.constantFrom(...'0011f.:-xé'), minLength: 1, maxLength: 4 });
  return fc
    .tuple(values, values)
    .chain(([value, other]) =>
      fc.tuple(fc.constant(value), fc.oneof(pieceOf(textOf(value)), pieceOf(textOf(other)), madeUp)),
    );
}

describe('a search word is found just where the text would hold it', () => {
  it('in a number', () => {
    const numbers = fc.oneof(octet, fc.integer(), fc.maxSafeInteger());
    const property = fc.property(withWord(numbers, String), ([number, text]) => {
      const word = new SearchWord(text);
      expect(word.fitsNumber && word.inNumber(number)).toBe(String(number).includes(text));
    });
    fc.assert(property, RUNS);
  });

  it('in dotted numbers', () => {
    const oids = fc.array(fc.oneof(octet, octet, fc.integer({ min: 0, max: 2 ** 32 - 1 })), { minLength: 1 });
    const property = fc.property(
      withWord(oids, (oid) => oid.join('.')),
      ([oid, text]) => {
        expect(new SearchWord(text).inDotted(oid)).toBe(oid.join('.').includes(text));
      },
    );
    fc.assert(property, RUNS);
  });

  it('in an address, wherever its octets stand', () => {
    const property = fc.property(withWord(address, formatAddress), ([octets, text]) => {
      const found = new SearchWord(text).inAddress([1, ...octets, 1], 1, octets.length + 1);
      expect(found).toBe(formatAddress(octets).includes(text));
    });
    fc.assert(property, RUNS);
  });
});
