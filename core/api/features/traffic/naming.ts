import { macVendor } from '../../../analysis/names/vendors.ts';
import type { Probe } from '../../../probe/probe.ts';
import { formatAddress } from '../../../base/text/addresses.ts';
import { SearchWord } from '../../views/search-word.ts';
import type { SortKey } from '../../views/sort.ts';
import { MAC_LENGTH } from './layers.ts';

export interface Named {
  readonly address: string;
  readonly name: string;
}

const GROUP_KINDS = ['Broadcast', 'Multicast'] as const;

function kindOfGroup(address: Uint8Array): (typeof GROUP_KINDS)[number] | undefined {
  const first = address[0];
  if (first === 255 && address.every((octet) => octet === 255)) return 'Broadcast';
  if (address.length === MAC_LENGTH) return first & 1 ? 'Multicast' : undefined;
  return (address.length === 4 ? first >> 4 === 14 : first === 255) ? 'Multicast' : undefined;
}

/** With the name that the traffic gave away, or else the kind of group address. The name is empty if neither is known. */
export const named = (probe: Probe, address: Uint8Array): Named => ({
  address: formatAddress(address),
  name: kindOfGroup(address) ?? probe.groups.names.labelOf(address) ?? '',
});

/** For whole lists: unlike `named`, it never starts a look-up in DNS. */
export const knownNameOf = (probe: Probe, address: Uint8Array): string =>
  kindOfGroup(address) ?? probe.groups.names.knownName(address) ?? '';

export function vendorOf(mac: Uint8Array): string {
  const isLocal = mac.length === MAC_LENGTH && (mac[0] & 3) === 2;
  return macVendor(mac) ?? (isLocal ? 'Locally assigned' : '');
}

/** Tells whether a word is in an address, its known name or its vendor. */
export function addressFinder(probe: Probe, text: string): (address: Uint8Array) => boolean {
  const word = new SearchWord(text);
  // One pass over the names is much quicker than a look-up for every address.
  const isInNames =
    GROUP_KINDS.some((kind) => word.inText(kind)) || probe.groups.names.someName((name) => word.inText(name));
  return (address) =>
    word.inAddress(address) ||
    (isInNames && word.inText(knownNameOf(probe, address))) ||
    word.inText(vendorOf(address));
}

/** IPv4 before IPv6, and each in numerical order. */
export function addressOrder(address: Uint8Array): SortKey {
  if (address.length > MAC_LENGTH) return address.slice();
  let number = 0;
  for (let i = 0; i < address.length; i++) number = number * 256 + address[i];
  return number;
}
