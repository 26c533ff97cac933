import { Packet } from '../capture/packet.ts';

export const EtherType = {
  ipv4: 0x0800,
  arp: 0x0806,
  bridged: 0x6558,
  vlan: 0x8100,
  ipx: 0x8137,
  ipv6: 0x86dd,
  ppp: 0x880b,
  mpls: 0x8847,
  mplsMulticast: 0x8848,
  pppoe: 0x8864,
  providerVlan: 0x88a8,
  fabricPath: 0x8903,
  vnTag: 0x8926,
  tTag: 0x8988,
  legacyQinQ: 0x9100,
} as const;

export const IpProtocol = { icmp: 1, ipv4: 4, tcp: 6, udp: 17, ipv6: 41, gre: 47, icmpv6: 58, sctp: 132 } as const;
export const FIRST_UNPRIVILEGED_PORT = 1024;
export const TcpFlag = { fin: 1, syn: 2, rst: 4, psh: 8, ack: 16, urg: 32 } as const;

/** How the link layer names the network protocol: RFC 2895's base layers, or `none` on links that have no such layer. */
export const Encapsulation = { none: 0, ether2: 1, llc: 2, snap: 3, vsnap: 4, ianaAssigned: 5 } as const;

/** A header that stands between the link layer and IP, and has no addresses of its own. */
export const Shim = { none: 0, pppoe: 1, mpls: 2, mplsMulticast: 3 } as const;
/** The EtherType of each `Shim`. */
export const SHIM_TYPES: readonly number[] = [0, EtherType.pppoe, EtherType.mpls, EtherType.mplsMulticast];

export const Cast = { unicast: 0, multicast: 1, broadcast: 2 } as const;
export const Fragment = { none: 0, first: 1, later: 2 } as const;

/** The etherStats counter that a frame belongs to. The first six are the size buckets. */
export const SizeClass = {
  upTo64: 0,
  upTo127: 1,
  upTo255: 2,
  upTo511: 3,
  upTo1023: 4,
  upTo1518: 5,
  long: 6,
  short: 7,
} as const;

export const ABSENT = -1;

/**
 * The headers of one packet. The decoder refills the same object for every frame.
 * Offsets count from the start of `packet.bytes`, not of the frame, and are `ABSENT` where the layer is.
 */
export class Frame {
  packet = new Packet();
  /** One past the last captured octet. */
  end = 0;
  /** The length that counters add: with padding and FCS on Ethernet. */
  octets = 0;
  sizeClass: number = SizeClass.upTo64;
  /** The FCS is wrong, or the capture flags a CRC or alignment error. */
  corrupt = false;
  /** A header was cut short by the snap length or by damage. */
  truncated = false;
  /** False where the link type is one that Remora can't decode. */
  knownLink = true;
  /** A cooked capture says that the capturing host sent it. */
  sentByHost = false;

  hasMacs = false;
  /** The first two octets of the address; `Low` holds the last four, as a signed integer. */
  sourceMacHigh = 0;
  sourceMacLow = 0;
  destinationMacHigh = 0;
  destinationMacLow = 0;
  cast: number = Cast.unicast;

  tags = 0;
  /** The outer tag's priority, drop and VLAN bits. */
  outerTag = 0;

  encapsulation: number = Encapsulation.none;
  /** The organization of a `vsnap` frame. */
  oui = 0;
  /** The EtherType, also where the link names the protocol another way; the SAP for `llc`; 0 if unknown. */
  networkType = 0;
  networkOffset = ABSENT;
  /** The outermost `Shim` that IP was found behind. One that holds anything else is itself the network protocol. */
  shim: number = Shim.none;

  /** 4 or 6 once both addresses were read, else 0. */
  ipVersion = 0;
  /** Source in words 0-3, destination in 4-7, big-endian. IPv4 uses words 0 and 4 and leaves the rest zero. */
  readonly addresses = new Int32Array(8);
  dscp = 0;
  /** What follows IP and its extension headers. */
  ipProtocol = ABSENT;
  fragment: number = Fragment.none;
  fragmentId = 0;

  /** `ABSENT` in later fragments. */
  transportOffset = ABSENT;
  sourcePort = ABSENT;
  destinationPort = ABSENT;
  tcpFlags = 0;
  /** Where the data of TCP or UDP starts. */
  payloadOffset = ABSENT;
  /** Octets of such data on the wire; the captured part ends at `payloadEnd`. */
  payloadLength = 0;
  payloadEnd = 0;

  /** Whether `length` octets were captured from `at` on. If not, the frame is marked as truncated. */
  has(at: number, length: number): boolean {
    if (at + length <= this.end) return true;
    this.truncated = true;
    return false;
  }
}

/** By the outer tag. Untagged and priority-tagged frames are in VLAN 1. */
export const vlanOf = ({ tags, outerTag }: Frame): number => (tags > 0 && outerTag & 0xfff) || 1;
