/** The octets of the address whose 32-bit words `wordAt` gives. */
export function addressOctets(ipVersion: number, wordAt: (word: number) => number): number[] {
  const octets: number[] = [];
  for (let word = 0; word < (ipVersion === 4 ? 1 : 4); word++) {
    const value = wordAt(word);
    octets.push(value >>> 24, (value >>> 16) & 255, (value >>> 8) & 255, value & 255);
  }
  return octets;
}

interface Ends {
  readonly ipVersion: number;
  readonly addresses: readonly number[];
}

export const serverOctets = ({ ipVersion, addresses }: Ends): number[] =>
  addressOctets(ipVersion, (word) => addresses[word]);

export const clientOctets = ({ ipVersion, addresses }: Ends): number[] =>
  addressOctets(ipVersion, (word) => addresses[4 + word]);

/** The four words of an address of 4 or 16 octets. */
export function addressWords(octets: ArrayLike<number>): number[] {
  const words = [0, 0, 0, 0];
  for (let at = 0; at < octets.length; at++) words[at >> 2] = (words[at >> 2] << 8) | octets[at];
  return words;
}

/** The name that the probe has learned for an address. */
export type NameOf = (address: ArrayLike<number>) => string | undefined;
