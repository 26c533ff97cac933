import Server from '@lucide/svelte/icons/server';
import { hostEquation, isMac } from '../../core/base/text/watched.ts';
import { href } from './state/route.svelte.ts';
import type { MenuItem, TrafficSubject } from './types.ts';

export const hostHref = (address: string): string => href(isMac(address) ? 'devices' : 'hosts', { address });

const detailsOf = (address: string): MenuItem => ({ label: `Open ${address}`, icon: Server, href: hostHref(address) });

/** The menu of one host or of the conversation between two, if need be for one protocol only. */
export function hostsSubject(addresses: readonly string[], protocol?: string): TrafficSubject {
  return {
    name: addresses.join(' and '),
    equation: [...addresses.map(hostEquation), ...(protocol ? [protocol] : [])].join(' and '),
    watch: addresses.length === 1 && !protocol ? { kind: 'host', value: addresses[0] } : undefined,
    more: addresses.map(detailsOf),
  };
}
