import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';

/** The IEEE hands out blocks of 24 bits, and splits some of those into blocks of 28 or 36. */
interface Vendors {
  readonly byBlock: Map<number, string>;
  /** By the block that they are part of, and then by `partKey`. */
  readonly byPart: Map<number, Map<number, string>>;
}

const BLOCK_DIGITS = 6;

const partKey = (digits: number, value: number): number => (digits << 12) | value;

let vendors: Vendors | undefined;

/** Read rather than imported, so that the postal addresses, most of the 5 MB, are not kept. */
function loadVendors(): Vendors {
  const path = createRequire(import.meta.url).resolve('oui-data');
  const registry = JSON.parse(readFileSync(path, 'utf8')) as Record<string, string>;
  const { byBlock, byPart }: Vendors = { byBlock: new Map(), byPart: new Map() };
  for (const prefix in registry) {
    const vendor = registry[prefix].split('\n', 1)[0].trim();
    const block = parseInt(prefix.slice(0, BLOCK_DIGITS), 16);
    const part = prefix.slice(BLOCK_DIGITS);
    if (part === '') byBlock.set(block, vendor);
    else
      byPart.set(
        block,
        (byPart.get(block) ?? new Map<number, string>()).set(partKey(part.length, parseInt(part, 16)), vendor),
      );
  }
  return { byBlock, byPart };
}

/** Who the IEEE gave this address to. Group and locally administered (such as randomized) addresses have no vendor. */
export function macVendor(mac: ArrayLike<number>): string | undefined {
  if (mac.length !== 6 || (mac[0] & 3) !== 0) return undefined;
  vendors ??= loadVendors();
  const block = (mac[0] << 16) | (mac[1] << 8) | mac[2];
  const parts = vendors.byPart.get(block);
  const next = (mac[3] << 4) | (mac[4] >> 4);
  return parts?.get(partKey(3, next)) ?? parts?.get(partKey(1, next >> 8)) ?? vendors.byBlock.get(block);
}
