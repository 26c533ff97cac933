import { type NetworkInterfaceInfo, networkInterfaces } from 'node:os';
import {
  ANY_INTERFACE,
  type DefaultRoute,
  type HostInterface,
  type HostLink,
  IfType,
  kindOfType,
} from './interface.ts';
import { linuxDefaultRoute, linuxLinks } from './linux.ts';
import { macDefaultRoute, macLinks } from './macos.ts';
import { windowsDefaultRoute, windowsLinks } from './windows.ts';

interface System {
  links(): HostLink[];
  defaultRoute(): DefaultRoute | undefined;
}

const SYSTEMS: Partial<Record<NodeJS.Platform, System>> = {
  linux: { links: linuxLinks, defaultRoute: linuxDefaultRoute },
  darwin: { links: macLinks, defaultRoute: macDefaultRoute },
  win32: { links: windowsLinks, defaultRoute: windowsDefaultRoute },
};

function unlessFailing<T>(ask: () => T): T | undefined {
  try {
    return ask();
  } catch {
    return undefined;
  }
}

/** The little that Node knows, for systems that can't be asked directly. */
function linkOfAddresses([name, addresses]: [string, NetworkInterfaceInfo[] | undefined], position: number): HostLink {
  const mac = Buffer.from(addresses?.[0]?.mac.replaceAll(':', '') ?? '', 'hex');
  const hasMac = mac.some((octet) => octet !== 0);
  const type = addresses?.[0]?.internal ? IfType.loopback : hasMac ? IfType.ethernet : IfType.other;
  return {
    ...ANY_INTERFACE,
    name,
    device: name,
    systemIndex: position + 1,
    description: '',
    kind: kindOfType(type),
    hasConnector: type === IfType.ethernet,
    type,
    mac: hasMac ? [...mac] : [],
  };
}

/** Every interface that the host has now. Takes no capture rights. */
export function listHostInterfaces(): HostInterface[] {
  const addresses = new Map(Object.entries(unlessFailing(networkInterfaces) ?? {}));
  const links = unlessFailing(() => SYSTEMS[process.platform]?.links()) ?? Array.from(addresses, linkOfAddresses);
  // Linux lists an address that has a label under that label, such as eth0:1.
  const addressesOf = (name: string): NetworkInterfaceInfo[] =>
    [...addresses].flatMap(([label, list]) => (label === name || label.startsWith(`${name}:`) ? (list ?? []) : []));
  return links.map((link) => ({
    ...link,
    addresses: addressesOf(link.name).map(({ address, netmask, cidr }) => ({
      address,
      netmask,
      prefixLength: Number(cidr?.split('/')[1] ?? 0),
    })),
  }));
}

/** The IPv4 default route with the lowest metric. */
export const defaultRoute = (): DefaultRoute | undefined =>
  unlessFailing(() => SYSTEMS[process.platform]?.defaultRoute());
