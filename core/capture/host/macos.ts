import { execFileSync } from 'node:child_process';
import { libc } from '../native.ts';
import { type DefaultRoute, type HostLink, IfType, kindOfType, readCounters, readUint64 } from './interface.ts';

/** CTL_NET, PF_ROUTE, any protocol, any family, NET_RT_IFLIST2, every interface. */
const INTERFACE_LIST = Int32Array.of(4, 17, 0, 0, 6, 0);
const RTM_IFINFO2 = 0x12;
/** In a `struct if_msghdr2`: where its `if_data64` starts, and where the `sockaddr_dl` after it does. */
const DATA = 32;
const LINK_ADDRESS = 160;
const Flag = { up: 0x1, running: 0x40, promiscuous: 0x100 } as const;
const IFT_BRIDGE = 0xd1;

const COUNTER_OFFSETS = {
  inPackets: DATA + 24,
  inErrors: DATA + 32,
  outPackets: DATA + 40,
  outErrors: DATA + 48,
  inOctets: DATA + 64,
  outOctets: DATA + 72,
  inMulticasts: DATA + 80,
  inDiscards: DATA + 96,
};

function typeOf(name: string, systemType: number): number {
  if (/^(utun|ipsec|gif|stf)\d/.test(name)) return IfType.tunnel;
  const known: readonly number[] = [IfType.ethernet, IfType.ppp, IfType.loopback, IfType.vlan, IFT_BRIDGE];
  return known.includes(systemType) ? systemType : IfType.other;
}

function parseLink(message: Buffer): HostLink {
  const nameStart = LINK_ADDRESS + 8;
  const nameEnd = nameStart + message[LINK_ADDRESS + 5];
  const name = message.toString('utf8', nameStart, nameEnd);
  const flags = message.readUInt32LE(8);
  const type = typeOf(name, message[DATA]);
  const enabled = (flags & Flag.up) !== 0;
  return {
    name,
    device: name,
    systemIndex: message.readUInt16LE(12),
    description: '',
    kind: kindOfType(type),
    type,
    mtu: message.readUInt32LE(DATA + 8),
    speed: readUint64(message, DATA + 16),
    duplex: 'unknown',
    mac: [...message.subarray(nameEnd, nameEnd + message[LINK_ADDRESS + 6])],
    enabled,
    up: enabled && (flags & Flag.running) !== 0,
    promiscuous: (flags & Flag.promiscuous) !== 0,
    counters: readCounters(message, COUNTER_OFFSETS),
  };
}

let sysctl: ((...values: unknown[]) => number) | undefined;

export function macLinks(): HostLink[] {
  sysctl ??= libc().func('int sysctl(int *, unsigned int, void *, _Inout_ size_t *, void *, size_t)');
  const size = [0];
  sysctl(INTERFACE_LIST, INTERFACE_LIST.length, null, size, null, 0);
  // Room for an interface that comes between the two calls.
  const list = Buffer.alloc((size[0] += 4096));
  if (sysctl(INTERFACE_LIST, INTERFACE_LIST.length, list, size, null, 0) < 0) throw new Error('sysctl failed');
  const links: HostLink[] = [];
  for (let at = 0, length; at < size[0] && (length = list.readUInt16LE(at)) > 0; at += length) {
    if (list[at + 3] === RTM_IFINFO2) links.push(parseLink(list.subarray(at, at + length)));
  }
  return links;
}

export function macDefaultRoute(): DefaultRoute | undefined {
  const text = execFileSync('/sbin/route', ['-n', 'get', 'default'], {
    encoding: 'utf8',
    stdio: 'pipe',
    timeout: 2000,
  });
  const interfaceName = /interface: (\S+)/.exec(text)?.[1];
  const gateway = /gateway: ([\d.]+)$/m.exec(text)?.[1] ?? '0.0.0.0';
  return interfaceName === undefined ? undefined : { gateway, interfaceName };
}
