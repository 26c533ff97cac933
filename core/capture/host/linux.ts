import { existsSync, readFileSync } from 'node:fs';
import { cString } from '../native.ts';
import { type DefaultRoute, type HostLink, IfType, kindOfType, NO_COUNTS, readCounters } from './interface.ts';
import { Netlink, parseAttributes } from './netlink.ts';

const Attribute = {
  address: 1,
  name: 3,
  mtu: 4,
  link: 5,
  info: 18,
  alias: 20,
  statistics: 23,
  promiscuity: 30,
  linkNamespace: 37,
} as const;
const INFO_KIND = 1;
const IFF_UP = 0x1;
const IFF_RUNNING = 0x40;
const ARPHRD_ETHER = 1;
const DUPLEX = ['half', 'full'] as const;

const TYPE_OF_HARDWARE: Readonly<Record<number, number>> = {
  [ARPHRD_ETHER]: IfType.ethernet,
  32: IfType.infiniband,
  512: IfType.ppp,
  768: IfType.tunnel,
  769: IfType.tunnel,
  772: IfType.loopback,
  776: IfType.tunnel,
  778: IfType.tunnel,
  803: IfType.wireless,
  823: IfType.tunnel,
  65534: IfType.tunnel,
};
const TYPE_OF_DRIVER: Readonly<Record<string, number>> = {
  bridge: IfType.bridge,
  vlan: IfType.vlan,
  bond: IfType.bond,
};

/** Drivers whose frames all pass their member devices, or the one device that they sit on. */
const GROUPING = ['bridge', 'bond', 'team', 'vrf', 'openvswitch'];
const STACKED = ['vlan', 'macvlan', 'macvtap', 'ipvlan', 'ipvtap'];

/** Offsets in `struct rtnl_link_stats64`. */
const COUNTER_OFFSETS = {
  inPackets: 0,
  outPackets: 8,
  inOctets: 16,
  outOctets: 24,
  inErrors: 32,
  outErrors: 40,
  inDiscards: 48,
  outDiscards: 56,
  inMulticasts: 64,
};

let kernel: Netlink | undefined;

const text = (bytes: Buffer | undefined): string => (bytes ? cString(bytes) : '');

function typeOf(name: string, hardware: number, driver: string): number {
  const isWireless = hardware === ARPHRD_ETHER && !driver && existsSync(`/sys/class/net/${name}/phy80211`);
  return isWireless ? IfType.wireless : (TYPE_OF_DRIVER[driver] ?? TYPE_OF_HARDWARE[hardware] ?? IfType.other);
}

/** `isLinkedHere`: the device beneath it, or its other end, is in this network namespace. */
function mirrorsOf(type: number, driver: string, isLinkedHere: boolean): HostLink['mirrors'] {
  if (GROUPING.includes(driver) || (isLinkedHere && STACKED.includes(driver))) return 'all';
  if (isLinkedHere && driver === 'veth') return 'received';
  return type === IfType.loopback ? 'sent' : undefined;
}

function parseLink(netlink: Netlink, message: Buffer): HostLink {
  const attributes = parseAttributes(message.subarray(16));
  const name = text(attributes.get(Attribute.name));
  const info = attributes.get(Attribute.info);
  const driver = text(info && parseAttributes(info).get(INFO_KIND));
  const hardware = message.readUInt16LE(2);
  const flags = message.readUInt32LE(8);
  const type = typeOf(name, hardware, driver);
  const up = (flags & IFF_RUNNING) !== 0;
  // A tunnel device reports a made-up speed, often 10 Mbit/s, which would put its utilization far above 100%.
  const mode = up && driver !== 'tun' ? netlink.linkMode(name) : undefined;
  const statistics = attributes.get(Attribute.statistics);
  const alias = text(attributes.get(Attribute.alias));
  return {
    name,
    device: name,
    systemIndex: message.readInt32LE(4),
    description: alias,
    alias,
    hasConnector: (type === IfType.ethernet || type === IfType.wireless) && (!driver || driver === 'dsa'),
    mirrors: mirrorsOf(type, driver, attributes.has(Attribute.link) && !attributes.has(Attribute.linkNamespace)),
    kind: type === IfType.ethernet && driver ? 'virtual' : kindOfType(type),
    type,
    mtu: attributes.get(Attribute.mtu)?.readUInt32LE() ?? 0,
    speed: (mode?.megabits ?? 0) * 1e6,
    duplex: (mode && DUPLEX[mode.duplex]) ?? 'unknown',
    mac: hardware === ARPHRD_ETHER ? [...(attributes.get(Attribute.address) ?? [])] : [],
    enabled: (flags & IFF_UP) !== 0,
    up,
    promiscuous: (attributes.get(Attribute.promiscuity)?.readUInt32LE() ?? 0) > 0,
    counters: statistics ? readCounters(statistics, COUNTER_OFFSETS) : NO_COUNTS,
  };
}

export function linuxLinks(): HostLink[] {
  const netlink = (kernel ??= new Netlink());
  return Array.from(netlink.links(), (message) => parseLink(netlink, message));
}

export function linuxDefaultRoute(table: string = readFileSync('/proc/net/route', 'utf8')): DefaultRoute | undefined {
  const [best] = table
    .split('\n')
    .map((line) => line.split(/\s+/))
    .map(([interfaceName, destination, gateway, , , , metric, mask]) => ({
      interfaceName,
      gateway,
      metric: Number(metric),
      isDefault: destination === '00000000' && mask === '00000000',
    }))
    .filter((route) => route.isDefault)
    .sort((a, b) => a.metric - b.metric);
  return best && { interfaceName: best.interfaceName, gateway: Buffer.from(best.gateway, 'hex').reverse().join('.') };
}
