export type InterfaceKind = 'ethernet' | 'wireless' | 'loopback' | 'tunnel' | 'bridge' | 'vlan' | 'virtual' | 'other';

/** The numbers of IANAifType that hosts have. */
export const IfType = {
  other: 1,
  ethernet: 6,
  ppp: 23,
  loopback: 24,
  virtual: 53,
  wireless: 71,
  tunnel: 131,
  vlan: 135,
  bond: 161,
  infiniband: 199,
  bridge: 209,
} as const;

/** The system's own counts since the interface was made. Reading them takes no capture rights. */
export interface InterfaceCounters {
  readonly inOctets: number;
  /** Multicasts included. */
  readonly inPackets: number;
  readonly inMulticasts: number;
  readonly inDiscards: number;
  readonly inErrors: number;
  readonly outOctets: number;
  readonly outPackets: number;
  readonly outMulticasts: number;
  readonly outDiscards: number;
  readonly outErrors: number;
}

export const NO_COUNTS: InterfaceCounters = {
  inOctets: 0,
  inPackets: 0,
  inMulticasts: 0,
  inDiscards: 0,
  inErrors: 0,
  outOctets: 0,
  outPackets: 0,
  outMulticasts: 0,
  outDiscards: 0,
  outErrors: 0,
};

/** What a system tells of an interface, short of its addresses. */
export interface HostLink {
  readonly name: string;
  /** libpcap's name for it, which differs on Windows. */
  readonly device: string;
  /** The system's number, which changes when the interface is made again. */
  readonly systemIndex: number;
  /** The system's alias or the adapter's model; may be empty. */
  readonly description: string;
  /** The name that an administrator gave it, if any. */
  readonly alias?: string;
  readonly kind: InterfaceKind;
  /** It is hardware that a cable or an antenna plugs into. */
  readonly hasConnector?: boolean;
  /** Which of its frames `any` shows a second time: all of a bridge's, say, as they also pass a port. */
  readonly mirrors?: 'all' | 'received' | 'sent';
  /** IANAifType. */
  readonly type: number;
  readonly mtu: number;
  /** Bits per second; 0 where the link reports none. */
  readonly speed: number;
  readonly duplex: 'full' | 'half' | 'unknown';
  /** Empty where the link has no MAC address. */
  readonly mac: readonly number[];
  /** Switched on. */
  readonly enabled: boolean;
  /** Switched on and connected. */
  readonly up: boolean;
  readonly promiscuous: boolean;
  readonly counters: InterfaceCounters;
}

export interface HostInterface extends HostLink {
  readonly addresses: readonly { readonly address: string; readonly netmask: string; readonly prefixLength: number }[];
}

/** Linux's stand-in for all interfaces at once. Its frames have a cooked header, and no one MTU applies to them. */
export const ANY_INTERFACE: HostInterface = {
  name: 'any',
  device: 'any',
  systemIndex: 0,
  description: 'All interfaces',
  kind: 'virtual',
  type: IfType.virtual,
  mtu: 0,
  speed: 0,
  duplex: 'unknown',
  mac: [],
  enabled: true,
  up: true,
  promiscuous: false,
  counters: NO_COUNTS,
  addresses: [],
};

export interface DefaultRoute {
  /** An IPv4 address; 0.0.0.0 over a point-to-point link. */
  readonly gateway: string;
  readonly interfaceName?: string;
}

const KINDS: Readonly<Record<number, InterfaceKind>> = {
  [IfType.ethernet]: 'ethernet',
  [IfType.ppp]: 'tunnel',
  [IfType.loopback]: 'loopback',
  [IfType.virtual]: 'virtual',
  [IfType.wireless]: 'wireless',
  [IfType.tunnel]: 'tunnel',
  [IfType.vlan]: 'vlan',
  [IfType.bond]: 'ethernet',
  [IfType.bridge]: 'bridge',
};

export const kindOfType = (type: number): InterfaceKind => KINDS[type] ?? 'other';

export const readUint64 = (bytes: Buffer, at: number): number =>
  bytes.readUInt32LE(at) + bytes.readUInt32LE(at + 4) * 2 ** 32;

/** Reads 64-bit counters from a system structure, given each one's offset. */
export function readCounters(bytes: Buffer, offsets: Partial<InterfaceCounters>): InterfaceCounters {
  const entries = Object.entries(offsets).map(([name, at]) => [name, readUint64(bytes, at)]);
  return { ...NO_COUNTS, ...Object.fromEntries(entries) };
}
