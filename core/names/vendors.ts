import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { formatHex } from '../text/addresses.ts';

/** The IEEE hands out blocks of 36, 28 and 24 bits; these are their lengths in hex digits, most specific first. */
const PREFIX_LENGTHS = [9, 7, 6];

let vendors: Map<string, string> | undefined;

/** Read rather than imported, so that the postal addresses, most of the 5 MB, are not kept. */
function loadVendors(): Map<string, string> {
  const path = createRequire(import.meta.url).resolve('oui-data');
  const registry = JSON.parse(readFileSync(path, 'utf8')) as Record<string, string>;
  return new Map(Object.entries(registry).map(([prefix, entry]) => [prefix, entry.split('\n', 1)[0].trim()]));
}

/** Who the IEEE gave this address to. Group and locally administered (such as randomized) addresses have no vendor. */
export function macVendor(mac: ArrayLike<number>): string | undefined {
  if (mac.length !== 6 || (mac[0] & 3) !== 0) return undefined;
  vendors ??= loadVendors();
  const digits = formatHex(mac, '').toUpperCase();
  for (const length of PREFIX_LENGTHS) {
    const vendor = vendors.get(digits.slice(0, length));
    if (vendor !== undefined) return vendor;
  }
  return undefined;
}
