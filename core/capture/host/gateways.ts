import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { isIP } from 'node:net';
import { promisify } from 'node:util';
import { formatAddress } from '../../base/text/addresses.ts';
import { koffi } from '../native.ts';

/** A VPN takes over by two routes of half the address space each. */
const LONGEST_DEFAULT_PREFIX = 1;
/** The size of a `MIB_IPFORWARD_ROW2`, and its fields' offsets. */
const Row = { length: 104, prefixLength: 40, family: 44, ipv4: 48, ipv6: 52 } as const;
const AF_INET = 2;

const rowsOf = (text: string): string[][] => text.split('\n').map((line) => line.trim().split(/\s+/));

/** From /proc/net/route and /proc/net/ipv6_route. */
export const linuxGateways = (ipv4: string, ipv6: string): string[] => [
  ...rowsOf(ipv4)
    .filter((row) => /^000000[08]0$/.test(row[7]))
    .map((row) => formatAddress(Buffer.from(row[2], 'hex').reverse())),
  ...rowsOf(ipv6)
    .filter((row) => parseInt(row[1], 16) <= LONGEST_DEFAULT_PREFIX)
    .map((row) => formatAddress(Buffer.from(row[4], 'hex'))),
];

/** From `netstat -rn`. Apple's idle tunnels have a default route through `fe80::`, which is nobody. */
export const macGateways = (routes: string): string[] =>
  rowsOf(routes)
    .filter(([destination, , flags]) => /^default$|\/1$/.test(destination) && flags?.includes('G'))
    .map(([, gateway]) => gateway.split('%')[0])
    .filter((gateway) => isIP(gateway) !== 0 && gateway !== 'fe80::');

let routing: Record<'getTable' | 'freeTable', (...values: unknown[]) => number> | undefined;

function windowsGateways(): string[] {
  if (!routing) {
    const library = koffi().load('iphlpapi.dll');
    routing = {
      getTable: library.func('uint32_t __stdcall GetIpForwardTable2(uint16_t, _Out_ void **)'),
      freeTable: library.func('void __stdcall FreeMibTable(void *)'),
    };
  }
  const table = [null];
  if (routing.getTable(0, table) !== 0) return [];
  const count: number = koffi().decode(table[0], 'uint32_t');
  const rows = Buffer.from(count > 0 ? (koffi().decode(table[0], 8, 'uint8_t', count * Row.length) as Uint8Array) : []);
  routing.freeTable(table[0]);
  return Array.from({ length: count }, (_, i) => rows.subarray(i * Row.length))
    .filter((row) => row[Row.prefixLength] <= LONGEST_DEFAULT_PREFIX)
    .map((row) =>
      row.readUInt16LE(Row.family) === AF_INET
        ? row.subarray(Row.ipv4, Row.ipv4 + 4)
        : row.subarray(Row.ipv6, Row.ipv6 + 16),
    )
    .map(formatAddress);
}

async function nextHops(): Promise<string[]> {
  if (process.platform === 'win32') return windowsGateways();
  if (process.platform === 'darwin')
    return macGateways((await promisify(execFile)('/usr/sbin/netstat', ['-rn'], { timeout: 2000 })).stdout);
  const table = (name: string): Promise<string> => readFile(`/proc/net/${name}`, 'utf8').catch(() => '');
  return linuxGateways(await table('route'), await table('ipv6_route'));
}

/** The next hop of every default route, IPv4 and IPv6. None where the system won't tell. */
export async function gateways(): Promise<string[]> {
  const hops = await nextHops().catch(() => []);
  return [...new Set(hops)].filter((hop) => hop !== '0.0.0.0' && hop !== '::');
}
