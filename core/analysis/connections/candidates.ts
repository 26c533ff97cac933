import type { Definition } from '../../decode/definition.ts';
import type { Signature, SiteReader } from '../../decode/readers/content.ts';
import { PROTOCOLS } from '../../protocols/index.ts';

/** A definition's parts in one shape, which is quicker to read. */
export interface Candidate {
  readonly index: number;
  readonly definition: Definition;
  readonly test: Signature['test'];
  readonly site: SiteReader | undefined;
  readonly isEncrypted: boolean;
  readonly upgrades: Candidate[];
}

function candidatesOver(transport: 'tcp' | 'udp'): Candidate[] {
  const all = PROTOCOLS.flatMap((definition, index): Candidate[] => {
    const { signature, site, timing } = definition;
    if (signature?.transport !== transport && signature?.transport !== 'both') return [];
    return [{ index, definition, test: signature.test, site, isEncrypted: timing === 'encrypted', upgrades: [] }];
  });
  for (const { definition, upgrades } of all)
    upgrades.push(...(definition.upgrades ?? []).flatMap((next) => all.filter((other) => other.definition === next)));
  return all;
}

export const OVER_TCP = candidatesOver('tcp');
export const OVER_UDP = candidatesOver('udp');

const COUNT = PROTOCOLS.length;
const IS_PICKY = Uint8Array.from(PROTOCOLS, ({ signature }) => Number(signature?.firstOctets !== undefined));
/** For each octet, the protocols that name it among their first. */
const STARTS = new Uint8Array(256 * COUNT);
PROTOCOLS.forEach(({ signature }, index) =>
  signature?.firstOctets?.forEach((octet) => (STARTS[octet * COUNT + index] = 1)),
);

export const mayStart = (index: number, octet: number): boolean => STARTS[octet * COUNT + index] >= IS_PICKY[index];
