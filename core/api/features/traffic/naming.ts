import { macVendor } from '../../../names/vendors.ts';
import type { Probe } from '../../../probe/probe.ts';
import { formatAddress } from '../../../text/addresses.ts';
import type { SortKey } from '../../views/sort.ts';
import { MAC_LENGTH } from './layers.ts';

export interface Named {
  readonly address: string;
  readonly name: string;
}

function kindOfGroup(address: Uint8Array): string | undefined {
  const first = address[0];
  if (first === 255 && address.every((octet) => octet === 255)) return 'Broadcast';
  if (address.length === MAC_LENGTH) return first & 1 ? 'Multicast' : undefined;
  return (address.length === 4 ? first >> 4 === 14 : first === 255) ? 'Multicast' : undefined;
}

/** With the name that the traffic gave away, or else the kind of group address. The name is empty if neither is known. */
export const named = (probe: Probe, address: Uint8Array): Named => ({
  address: formatAddress(address),
  name: kindOfGroup(address) ?? probe.groups.names.nameOf(address) ?? '',
});

/** For whole lists: unlike `named`, it never starts a look-up in DNS. */
export const knownNameOf = (probe: Probe, address: Uint8Array): string =>
  kindOfGroup(address) ?? probe.groups.names.knownName(address) ?? '';

export function vendorOf(mac: Uint8Array): string {
  const isLocal = mac.length === MAC_LENGTH && (mac[0] & 3) === 2;
  return macVendor(mac) ?? (isLocal ? 'Locally assigned' : '');
}

export const searchTextOf = (probe: Probe, address: Uint8Array): string =>
  `${formatAddress(address)}\n${knownNameOf(probe, address)}\n${vendorOf(address)}`;

/** IPv4 before IPv6, and each in numerical order. */
export const addressOrder = (address: Uint8Array): SortKey =>
  address.length > MAC_LENGTH ? address : address.reduce((number, octet) => number * 256 + octet, 0);
