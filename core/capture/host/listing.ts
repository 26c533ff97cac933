import { formatHex } from '../../base/text/addresses.ts';
import { printable } from '../../base/text/printable.ts';
import { formatBitRate, formatBytes } from '../../base/text/units.ts';
import type { HostInterface } from './interface.ts';
import { defaultRoute, listHostInterfaces } from './interfaces.ts';

const HEADINGS = ['NAME', 'KIND', 'STATE', 'SPEED', 'MTU', 'MAC', 'RECEIVED', 'SENT', 'ADDRESSES'];

function cellsOf(link: HostInterface): string[] {
  return [
    printable(link.name),
    link.kind,
    link.up ? 'up' : link.enabled ? 'no link' : 'down',
    link.speed > 0 ? formatBitRate(link.speed) : '',
    link.mtu > 0 ? String(link.mtu) : '',
    formatHex(link.mac),
    formatBytes(link.counters.inOctets),
    formatBytes(link.counters.outOctets),
    link.addresses.map(({ address, prefixLength }) => `${address}/${prefixLength}`).join(' '),
  ].map((cell) => cell || '-');
}

export function interfacesAsText(): string {
  const rows = [HEADINGS, ...listHostInterfaces().map(cellsOf)];
  const widths = HEADINGS.map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const lines = rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column])).join('  '));
  const route = defaultRoute();
  if (route) lines.push('', `Default route: ${printable(route.interfaceName ?? '?')}, gateway ${route.gateway}`);
  return lines.map((line) => line.trimEnd()).join('\n');
}

export function interfacesAsJson(): string {
  const route = defaultRoute();
  const described = listHostInterfaces().map((link) => ({
    ...link,
    mac: formatHex(link.mac),
    gateway: link.name === route?.interfaceName ? route.gateway : undefined,
  }));
  return JSON.stringify(described, null, 2);
}
