// Where the headers keep their fields. These conditions read the same octets as the code that tcpdump generates.
import type { FieldSpec } from '../decode/fields/catalogue.ts';
import { EtherType, IpProtocol } from '../decode/frame.ts';
import { IP_HEADER } from '../protocols/ip/ipv4.ts';
import { IPV6_HEADER } from '../protocols/ip/ipv6.ts';
import { ARP_HEADER, RARP } from '../protocols/link/arp.ts';
import { ETH_HEADER } from '../protocols/link/ethernet.ts';
import {
  all,
  any,
  type Base,
  type Condition,
  equals,
  type Field,
  fieldAt,
  matches,
  networkIs,
  ON_ETHERNET,
  within,
} from './formula.ts';

export const IGMP = 2;
export const IPV6_FRAGMENT_HEADER = 44;

export const TAG_TYPES = [EtherType.vlan, EtherType.providerVlan, EtherType.legacyQinQ];
export const PORT_PROTOCOLS = [IpProtocol.tcp, IpProtocol.udp, IpProtocol.sctp];
export const IP_VERSIONS = [EtherType.ipv4, EtherType.ipv6];
export const IPV4_PROTOCOL = fieldAt('network', IP_HEADER.proto.offset, 1);
export const IPV4_FRAGMENT_OFFSET = fieldAt('network', IP_HEADER.frag_offset.offset, 2, IP_HEADER.frag_offset.mask);
export const IPV6_NEXT_HEADER = fieldAt('network', IPV6_HEADER.nxt.offset, 1);

export type Direction = 'src' | 'dst' | 'either' | 'both';

export interface MaskedAddress {
  readonly data: readonly number[];
  readonly mask: readonly number[];
}

export function toward(direction: Direction, source: Condition, destination: Condition): Condition {
  if (direction === 'src') return source;
  if (direction === 'dst') return destination;
  return (direction === 'both' ? all : any)(source, destination);
}

export const onEthernet = (condition: Condition): Condition => within(ON_ETHERNET, condition);
export const inNetwork = (type: number, condition: Condition): Condition => within(networkIs(type), condition);

export const addressAt = (base: Base, offset: number, address: MaskedAddress): Condition =>
  matches({ base, offset, ...address });

export const macAddress = (direction: Direction, address: MaskedAddress): Condition =>
  onEthernet(
    toward(
      direction,
      addressAt('frame', ETH_HEADER.src.offset, address),
      addressAt('frame', ETH_HEADER.dst.offset, address),
    ),
  );

const ARP_ADDRESSES = [ARP_HEADER['src.proto_ipv4'], ARP_HEADER['dst.proto_ipv4']];
/** The source and destination addresses in each network header. */
const ADDRESSES: Readonly<Record<number, readonly FieldSpec[]>> = {
  [EtherType.ipv4]: [IP_HEADER.src, IP_HEADER.dst],
  [EtherType.ipv6]: [IPV6_HEADER.src, IPV6_HEADER.dst],
  [EtherType.arp]: ARP_ADDRESSES,
  [RARP]: ARP_ADDRESSES,
};

export function networkAddress(type: number, direction: Direction, address: MaskedAddress): Condition {
  const [source, destination] = ADDRESSES[type].map(({ offset }) => addressAt('network', offset, address));
  return inNetwork(type, toward(direction, source, destination));
}

const oneOf = (field: Field, values: readonly number[]): Condition =>
  any(...values.map((value) => equals(field, value)));

/** The EtherType that follows `tags` VLAN tags. */
export const typeField = (tags: number): Field => fieldAt('frame', 12 + 4 * tags, 2);
/** The priority and VLAN of tag number `depth`, the outermost being 0. */
export const tagField = (depth: number, mask: number): Field => fieldAt('frame', 14 + 4 * depth, 2, mask);

export function behindTags(count: number, condition: Condition): Condition {
  const tags = Array.from({ length: count }, (_, depth) => oneOf(typeField(depth), TAG_TYPES));
  return onEthernet(all(...tags, condition));
}

export function ipProtocolIs(version: number, protocol: number): Condition {
  if (version === EtherType.ipv4) return inNetwork(version, equals(IPV4_PROTOCOL, protocol));
  const afterFragmentHeader = equals(fieldAt('network', IPV6_HEADER.octets, 1), protocol);
  const inFragment = within(equals(IPV6_NEXT_HEADER, IPV6_FRAGMENT_HEADER), afterFragmentHeader);
  return inNetwork(version, any(equals(IPV6_NEXT_HEADER, protocol), inFragment));
}

/** Holds where one of `protocols` starts right after the IP header, and `condition` holds of it. */
export function inTransport(version: number, protocols: readonly number[], condition: Condition): Condition {
  if (version === EtherType.ipv6) return inNetwork(version, all(oneOf(IPV6_NEXT_HEADER, protocols), condition));
  return inNetwork(version, all(oneOf(IPV4_PROTOCOL, protocols), within(equals(IPV4_FRAGMENT_OFFSET, 0), condition)));
}

export const transportField = (version: number, offset: number, size: number, mask?: number): Field =>
  version === EtherType.ipv4
    ? fieldAt('ipv4Payload', offset, size, mask)
    : fieldAt('network', IPV6_HEADER.octets + offset, size, mask);

/** The bits of filterPktStatus. */
export const PacketStatus = { long: 1, short: 2, corrupt: 4 } as const;
