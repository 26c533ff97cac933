// Where the headers keep their fields. These conditions read the same octets as the code that tcpdump generates.
import { EtherType, IpProtocol } from '../decode/frame.ts';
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

export const RARP = 0x8035;
export const IGMP = 2;
export const IPV6_FRAGMENT_HEADER = 44;
const IPV6_HEADER_OCTETS = 40;

export const TAG_TYPES = [EtherType.vlan, EtherType.providerVlan, EtherType.legacyQinQ];
export const PORT_PROTOCOLS = [IpProtocol.tcp, IpProtocol.udp, IpProtocol.sctp];
export const IP_VERSIONS = [EtherType.ipv4, EtherType.ipv6];
export const IPV4_PROTOCOL = fieldAt('network', 9, 1);
export const IPV4_FRAGMENT_OFFSET = fieldAt('network', 6, 2, 0x1fff);
export const IPV6_NEXT_HEADER = fieldAt('network', 6, 1);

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
  onEthernet(toward(direction, addressAt('frame', 6, address), addressAt('frame', 0, address)));

/** The offsets of the source and destination addresses in each network header. */
const ADDRESS_OFFSETS: Readonly<Record<number, readonly [number, number]>> = {
  [EtherType.ipv4]: [12, 16],
  [EtherType.ipv6]: [8, 24],
  [EtherType.arp]: [14, 24],
  [RARP]: [14, 24],
};

export function networkAddress(type: number, direction: Direction, address: MaskedAddress): Condition {
  const [source, destination] = ADDRESS_OFFSETS[type].map((offset) => addressAt('network', offset, address));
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
  const afterFragmentHeader = equals(fieldAt('network', IPV6_HEADER_OCTETS, 1), protocol);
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
    : fieldAt('network', IPV6_HEADER_OCTETS + offset, size, mask);

/** The bits of filterPktStatus. */
export const PacketStatus = { long: 1, short: 2, corrupt: 4 } as const;
