// tcpdump's primitives: up to three qualifiers and a value, as in `tcp dst port 443`.
import type { Directory } from '../../decode/directory/directory.ts';
import { EtherType, type Frame, SHIM_TYPES } from '../../decode/frame.ts';
import { RARP } from '../../protocols/link/arp.ts';
import { EquationError } from '../error.ts';
import type { Primitive, Qualifiers } from '../expression.ts';
import { ALWAYS, any, between, computed, type Condition, equals, fieldAt, networkIs } from '../formula.ts';
import {
  type Direction,
  inNetwork,
  inTransport,
  IP_VERSIONS,
  ipProtocolIs,
  macAddress,
  networkAddress,
  onEthernet,
  PORT_PROTOCOLS,
  toward,
  transportField,
} from '../headers.ts';
import { networkProtocol } from '../protocols.ts';
import { wireTypeIs, wlanAddress } from './link-words.ts';
import { ETHER_TYPES, IP_PROTOCOLS, LINK_NAMES, NETWORKS, SERVICES } from './names.ts';
import { type Scanner, type Token, VALUE } from './scanner.ts';
import { formatPrefix, macIn, networkOf, parseIp, parseMac, parseNumber } from './values.ts';

const KINDS = ['host', 'net', 'port', 'portrange', 'proto', 'protochain'] as const;
const AH = 51;
const IPV6_EXTENSIONS = [0, 43, 44, 60];
const GROUP_BIT = { data: [1], mask: [1] };
const HOST_NAME = /^(?=.*[a-z])[\w-]+(\.[\w-]+)*\.?$/i;
const PROTOCOLS = ['ether', ...NETWORKS.keys(), 'tcp', 'udp', 'sctp', 'icmp', 'icmp6', 'igmp'];
export const PRIMITIVE_WORDS = [...PROTOCOLS, ...KINDS, 'src', 'dst', 'broadcast', 'multicast'];

type Kind = Qualifiers['kind'];

const QUALIFIED_BY: Readonly<Record<Kind, readonly string[]>> = {
  host: ['ether', ...NETWORKS.keys()],
  net: [...NETWORKS.keys()],
  port: ['tcp', 'udp', 'sctp'],
  portrange: ['tcp', 'udp', 'sctp'],
  proto: ['ether', 'ip', 'ip6'],
  protochain: ['ip', 'ip6'],
};

const EXAMPLES: Readonly<Record<Kind, readonly [what: string, example: string]>> = {
  host: ['an address', 'host 192.0.2.1'],
  net: ['a network', 'net 192.0.2.0/24'],
  port: ['a port', 'port 443'],
  portrange: ['a range of ports', 'portrange 6000-6010'],
  proto: ['a protocol', 'ip proto 47'],
  protochain: ['a protocol', 'ip6 protochain 6'],
};

const everyOctet = (octet: number, length: number): { data: number[]; mask: number[] } => ({
  data: Array<number>(length).fill(octet),
  mask: Array<number>(length).fill(0xff),
});

/** Types that the directory lacks or looks through have no protocol for rows to name, so they are looked for behind each tag. */
export const etherTypeIs = (directory: Directory, type: number): Condition =>
  networkProtocol(directory, type) && !SHIM_TYPES.includes(type) ? networkIs(type) : wireTypeIs(type);

/** Whether a header of that number is anywhere in the chain that follows IP's. */
function chainHas({ packet: { bytes }, ipVersion, networkOffset, end }: Frame, wanted: number): boolean {
  let next = bytes[networkOffset + (ipVersion === 4 ? 9 : 6)];
  let at = networkOffset + (ipVersion === 4 ? 4 * (bytes[networkOffset] & 15) : 40);
  while (next !== wanted && at + 2 <= end && (next === AH || (ipVersion === 6 && IPV6_EXTENSIONS.includes(next)))) {
    [next, at] = [bytes[at], at + (next === AH ? 4 * (bytes[at + 1] + 2) : 8 * (bytes[at + 1] + 1))];
  }
  return ipVersion !== 0 && next === wanted;
}

export function bareProtocol(name: string): Condition {
  const [type, protocol] = [NETWORKS.get(name), IP_PROTOCOLS.get(name)];
  if (type) return networkIs(type);
  if (!protocol) return onEthernet(ALWAYS);
  if (name === 'icmp6') return ipProtocolIs(EtherType.ipv6, protocol);
  const versions = [...PORT_PROTOCOLS, 50, AH, 103].includes(protocol) ? IP_VERSIONS : [EtherType.ipv4];
  return any(...versions.map((version) => ipProtocolIs(version, protocol)));
}

function groupAddress(protocol: string, cast: 'broadcast' | 'multicast'): Condition | undefined {
  switch (`${protocol} ${cast}`) {
    case 'ether broadcast':
      return macAddress('dst', everyOctet(0xff, 6));
    case 'ether multicast':
      return onEthernet(equals(fieldAt('frame', 0, 1, 1), 1));
    case 'ip broadcast':
      return any(...[0xff, 0].map((octet) => networkAddress(EtherType.ipv4, 'dst', everyOctet(octet, 4))));
    case 'ip multicast':
      return inNetwork(EtherType.ipv4, between(fieldAt('network', 16, 1), 224, 255));
    case 'ip6 multicast':
      return inNetwork(EtherType.ipv6, equals(fieldAt('network', 24, 1), 0xff));
  }
}

function parseDirection(scanner: Scanner): Direction | undefined {
  const pair = scanner.take(/(src\s+(or|and)\s+dst|dst\s+(or|and)\s+src)\b/iy);
  if (pair) return /and/i.test(pair.text) ? 'both' : 'either';
  return scanner.takeWord('src', 'dst');
}

function parseAddress(scanner: Scanner, { protocol, direction, kind, isWlan }: Qualifiers, token: Token): Condition {
  if (isWlan) return any(...[macAddress, wlanAddress].map((test) => test(direction, parseMac(token))));
  if (protocol === 'ether') return macAddress(direction, parseMac(token));
  if (macIn(token.text)) throw new EquationError(token, 'this is a MAC address', `Write "ether host ${token.text}"`);
  let address = parseIp(token, kind === 'net');
  if (kind === 'host' && token.text.includes('/')) {
    throw new EquationError(token, 'a host has no prefix length', `Write "net ${token.text}"`);
  }
  if (kind === 'net' && address.data.length === 4 && scanner.takeWord('mask')) {
    const mask = scanner.expect(/[\d.]+/y, 'a mask', 'Write it as in mask 255.255.0.0');
    address = { data: address.data, mask: parseIp(mask).data };
  }
  const network = networkOf(address);
  if (String(network.data) !== String(address.data)) {
    const [span, prefix] = [scanner.since(token.from), formatPrefix(network)];
    const problem = `"${span.text}" has bits set outside its mask`;
    throw prefix ? EquationError.suggesting(span, problem, prefix) : new EquationError(span, problem, 'Clear them');
  }
  const possible = address.data.length === 16 ? [EtherType.ipv6] : [EtherType.ipv4, EtherType.arp, RARP];
  const types = possible.filter((type) => !protocol || NETWORKS.get(protocol) === type);
  if (types.length === 0) {
    throw new EquationError(token, `${protocol} has no such addresses`, `Leave out "${protocol}"`);
  }
  return any(...types.map((type) => networkAddress(type, direction, address)));
}

export function portsIn(token: Token, kind: Kind): number[] {
  const range = /^(\d+)-(\d+)$/.exec(token.text);
  if (range && kind === 'port') {
    throw new EquationError(token, 'port takes one port', `Write "portrange ${token.text}"`);
  }
  return (range?.slice(1) ?? [token.text]).map((text) => parseNumber({ ...token, text }, 'a port', 65535, SERVICES));
}

function parsePorts({ protocol, direction, kind }: Qualifiers, token: Token): Condition {
  const ends = portsIn(token, kind);
  const protocols = PORT_PROTOCOLS.filter((number) => !protocol || IP_PROTOCOLS.get(protocol) === number);
  return any(
    ...IP_VERSIONS.map((version) => {
      const [source, destination] = [0, 2].map((offset) =>
        between(transportField(version, offset, 2), Math.min(...ends), Math.max(...ends)),
      );
      return inTransport(version, protocols, toward(direction, source, destination));
    }),
  );
}

function valueCondition(scanner: Scanner, directory: Directory, qualifiers: Qualifiers, token: Token): Condition {
  const { protocol, kind } = qualifiers;
  if (kind === 'host' || kind === 'net') return parseAddress(scanner, qualifiers, token);
  if (kind === 'port' || kind === 'portrange') return parsePorts(qualifiers, token);
  if (protocol === 'ether') return etherTypeIs(directory, parseNumber(token, 'an EtherType', 0xffff, ETHER_TYPES));
  const number = parseNumber(token, 'an IP protocol', 255, IP_PROTOCOLS);
  const versions = IP_VERSIONS.filter((version) => !protocol || NETWORKS.get(protocol) === version);
  const inChain = computed((frame) => chainHas(frame, number));
  return any(
    ...versions.map((version) => (kind === 'proto' ? ipProtocolIs(version, number) : inNetwork(version, inChain))),
  );
}

export const isHostName = (text: string, { kind, protocol }: Qualifiers): boolean =>
  kind === 'host' &&
  (protocol ?? 'ip').startsWith('ip') &&
  HOST_NAME.test(text) &&
  !macIn(text) &&
  !/^(\d+\.){3}|^(and|or)$/i.test(text);

/** The value that follows its qualifiers, or that inherits them, as the second does in `port 80 or 443`. */
export function parseQualifiedValue(scanner: Scanner, directory: Directory, qualifiers: Qualifiers): Primitive {
  const { kind } = qualifiers;
  const [what, example] = EXAMPLES[kind];
  const stray = scanner.peek(/==?\s*/y);
  if (stray) throw new EquationError(stray, `${kind} takes no "${stray.text.trim()}"`, `Write it as in ${example}`, '');
  const token = scanner.expect(VALUE, what, `Write it as in ${example}`);
  const meaning = isHostName(token.text, qualifiers)
    ? { hostName: token.text.toLowerCase().replace(/\.$/, '') }
    : { outer: valueCondition(scanner, directory, qualifiers, token) };
  return { kind: 'primitive', ...scanner.since(token.from), qualifiers, ...meaning };
}

/** Gives the qualifiers that a value has to follow, or the condition of a primitive that takes no value. */
export function parseQualifiers(scanner: Scanner): Qualifiers | Condition {
  const { from } = scanner.next;
  const link = scanner.takeWord(...LINK_NAMES);
  const isWlan = link === 'wlan';
  const protocol = link ? 'ether' : scanner.takeWord(...PROTOCOLS);
  const cast = scanner.takeWord('broadcast', 'multicast');
  if (cast) {
    const condition = groupAddress(protocol ?? 'ether', cast);
    if (condition && isWlan)
      return any(condition, wlanAddress('dst', cast === 'broadcast' ? everyOctet(0xff, 6) : GROUP_BIT));
    if (condition) return condition;
    throw EquationError.suggesting(scanner.since(from), `${protocol} has no ${cast}`, `${protocol} and ${cast}`);
  }
  const protocolEnd = scanner.position;
  const direction = parseDirection(scanner);
  const named = scanner.takeWord(...KINDS);
  if (protocol && !direction && !named) return bareProtocol(protocol);
  const kind = named ?? 'host';
  if (protocol && !QUALIFIED_BY[kind].includes(protocol)) {
    throw EquationError.suggesting({ from, to: protocolEnd }, `${protocol} has no ${kind}`, `${protocol} and`);
  }
  return { protocol, direction: direction ?? 'either', kind, isWlan };
}
