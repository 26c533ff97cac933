import Server from '@lucide/svelte/icons/server';
import { href } from './state/route.svelte.ts';
import type { MenuItem, TrafficSubject } from './types.ts';

export const isMac = (address: string): boolean => /^([\da-f]{2}:){5}[\da-f]{2}$/i.test(address);

export const hostHref = (address: string): string => href(isMac(address) ? 'devices' : 'hosts', { address });

const hostEquation = (address: string): string => `${isMac(address) ? 'ether ' : ''}host ${address}`;

const detailsOf = (address: string): MenuItem => ({ label: `Open ${address}`, icon: Server, href: hostHref(address) });

/** The menu of one host or of the conversation between two, if need be for one protocol only. */
export function hostsSubject(addresses: readonly string[], protocol?: string): Required<TrafficSubject> {
  return {
    name: addresses.join(' and '),
    equation: [...addresses.map(hostEquation), ...(protocol ? [protocol] : [])].join(' and '),
    more: addresses.map(detailsOf),
  };
}
