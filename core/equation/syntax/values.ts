import { distance } from 'fastest-levenshtein';
import ipaddr from 'ipaddr.js';
import { formatAddress } from '../../base/text/addresses.ts';
import { EquationError } from '../error.ts';
import { LARGEST_NUMBER } from '../formula.ts';
import type { MaskedAddress } from '../headers.ts';
import type { Token } from './scanner.ts';

/** The name that `word` is most likely a slip of. */
export function closestName(word: string, names: Iterable<string>): string | undefined {
  let best: string | undefined;
  let least = Math.min(3, Math.ceil(word.length / 2)) + 1;
  for (const name of names) {
    // Swapped letters are one slip, though they are two edits.
    const swapped = name.length === word.length && [...name].sort().join() === [...word].sort().join();
    const apart = distance(word, name) - (swapped ? 1.5 : 0);
    if (apart < least) [best, least] = [name, apart];
  }
  return best;
}

/** Decimal, hexadecimal after `0x`, or octal after `0`, as in tcpdump. */
export function numberIn(text: string): number | undefined {
  if (/^0[0-7]+$/.test(text)) return parseInt(text, 8);
  return /^(0x[\da-f]+|0|[1-9]\d*)$/i.test(text) ? Number(text) : undefined;
}

export function parseNumber(
  token: Token,
  what: string,
  largest = LARGEST_NUMBER,
  names: ReadonlyMap<string, number> = new Map(),
): number {
  const word = token.text.toLowerCase().replace(/^\\/, '');
  const value = numberIn(word) ?? names.get(word);
  if (value !== undefined && value <= largest) return value;
  const problem = `"${token.text}" is not ${what}`;
  const name = /^[a-z]/.test(word) ? closestName(word, names.keys()) : undefined;
  if (name) throw EquationError.suggesting(token, problem, name);
  throw new EquationError(token, problem, `Write a number from 0 to ${largest}`);
}

const prefixMask = (bits: number, octets: number): number[] =>
  Array.from({ length: octets }, (_, i) => (0xff00 >> Math.max(0, Math.min(8, bits - 8 * i))) & 0xff);

export function macIn(text: string): MaskedAddress | undefined {
  let groups: string[] | null = null;
  if (/^[\da-f]{1,2}([:.-])([\da-f]{1,2}\1){4}[\da-f]{1,2}$/i.test(text)) groups = text.split(/[:.-]/);
  else if (/^[\da-f]{4}(\.?[\da-f]{4}){2}$/i.test(text)) groups = text.match(/[\da-f]{2}/gi);
  return groups ? { data: groups.map((group) => parseInt(group, 16)), mask: prefixMask(48, 6) } : undefined;
}

export function parseMac(token: Token): MaskedAddress {
  const address = macIn(token.text);
  if (address) return address;
  throw new EquationError(token, `"${token.text}" is not a MAC address`, 'Write six octets, as in 00:00:5e:00:53:01');
}

/** An address with an optional prefix length. With `abbreviated`, `10.1` stands for 10.1.0.0/16. */
export function ipIn(text: string, abbreviated = false): MaskedAddress | undefined {
  const [, address, length] = /^([^/]*)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  let data: number[];
  if (/^\d{1,3}(\.\d{1,3}){0,3}$/.test(address)) data = address.split('.').map(Number);
  else if (address?.includes(':') && ipaddr.IPv6.isValid(address)) data = ipaddr.IPv6.parse(address).toByteArray();
  else return undefined;
  const octets = Math.max(4, data.length);
  const bits = length === undefined ? 8 * data.length : Number(length);
  if (data.some((octet) => octet > 255) || bits > 8 * octets || (data.length < 4 && !abbreviated)) return undefined;
  return { data: Array.from({ length: octets }, (_, i) => data[i] ?? 0), mask: prefixMask(bits, octets) };
}

export function parseIp(token: Token, abbreviated = false): MaskedAddress {
  const address = ipIn(token.text, abbreviated);
  if (address) return address;
  const fix = /^[a-z][\w.-]*$/i.test(token.text)
    ? `Write the address, or "host ${token.text}" for those that the capture gives that name`
    : 'Write it as in 192.0.2.1, 192.0.2.0/24 or 2001:db8::1';
  throw new EquationError(token, `"${token.text}" is not an IP address`, fix);
}

/** The address with its host bits cleared. */
export const networkOf = ({ data, mask }: MaskedAddress): MaskedAddress => ({
  data: data.map((octet, i) => octet & mask[i]),
  mask,
});

/** The address, with its prefix length if it has host bits; nothing if the mask is no prefix. */
export function formatPrefix({ data, mask }: MaskedAddress): string | undefined {
  const bits = mask.map((octet) => octet.toString(2).padStart(8, '0')).join('');
  if (!/^1*0*$/.test(bits)) return undefined;
  return formatAddress(data) + (bits.includes('0') ? `/${bits.indexOf('0')}` : '');
}
