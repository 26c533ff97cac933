// Wireshark's names for header fields.
import { EtherType, IpProtocol } from '../../decode/frame.ts';
import {
  ALWAYS,
  any,
  between,
  type Condition,
  type Field,
  fieldAt,
  LARGEST_NUMBER,
  lengthBetween,
  NEVER,
  statusHas,
  not,
} from '../formula.ts';
import {
  behindTags,
  inNetwork,
  inTransport,
  IP_VERSIONS,
  IPV4_FRAGMENT_OFFSET,
  IPV4_PROTOCOL,
  IPV6_NEXT_HEADER,
  onEthernet,
  PacketStatus,
  tagField,
  transportField,
  typeField,
} from '../headers.ts';

/** A header that holds a field once or, like `ip.addr`, twice. */
export interface Place {
  /** The header's name in a byte test. */
  readonly layer: string;
  readonly fields: readonly Field[];
  guard(condition: Condition): Condition;
}

export interface FieldSpec {
  readonly type: 'number' | 'flag' | 'mac' | 'ipv4' | 'ipv6';
  readonly about: string;
  readonly places: readonly Place[];
  /** What one step of the field's bits stands for, where that is not 1. */
  readonly unit?: number;
  /** For a field that is in no header. */
  readonly between?: (low: number, high: number) => Condition;
}

type Places = (offsets: readonly number[], size: number, mask?: number) => Place[];

const header =
  (layer: string, base: 'frame' | 'network', guard: Place['guard']): Places =>
  (offsets, size, mask) => [{ layer, guard, fields: offsets.map((offset) => fieldAt(base, offset, size, mask)) }];

const transport =
  (layer: string, protocol: number, versions: readonly number[] = IP_VERSIONS): Places =>
  (offsets, size, mask) =>
    versions.map((version) => ({
      layer,
      guard: (condition) => inTransport(version, [protocol], condition),
      fields: offsets.map((offset) => transportField(version, offset, size, mask)),
    }));

const eth = header('ether', 'frame', onEthernet);
const ip = header('ip', 'network', (condition) => inNetwork(EtherType.ipv4, condition));
const ipv6 = header('ip6', 'network', (condition) => inNetwork(EtherType.ipv6, condition));
const arp = header('arp', 'network', (condition) => inNetwork(EtherType.arp, condition));
const tcp = transport('tcp', IpProtocol.tcp);
const udp = transport('udp', IpProtocol.udp);
const sctp = transport('sctp', IpProtocol.sctp);
const icmp = transport('icmp', IpProtocol.icmp, [EtherType.ipv4]);
const icmpv6 = transport('icmp6', IpProtocol.icmpv6, [EtherType.ipv6]);

const at = (places: Places, { offset, size, mask }: Field): Place[] => places([offset], size, mask);

const eitherTag = (field: (depth: number) => Field): Place[] =>
  [0, 1].map((depth) => ({
    layer: 'vlan',
    guard: (condition) => behindTags(depth + 1, condition),
    fields: [field(depth)],
  }));

const number = (about: string, places: Place[], unit?: number): FieldSpec => ({ type: 'number', about, places, unit });
const flag = (about: string, places: Place[]): FieldSpec => ({ type: 'flag', about, places });

const statusFlag = (about: string, bit: number): FieldSpec => ({
  ...flag(about, []),
  between: (low, high) =>
    any(low <= 0 && high >= 0 ? not(statusHas(bit)) : NEVER, low <= 1 && high >= 1 ? statusHas(bit) : NEVER),
});

const ADDRESS_OCTETS = { mac: 6, ipv4: 4, ipv6: 16 };
const address = (
  type: keyof typeof ADDRESS_OCTETS,
  about: string,
  places: Places,
  ...offsets: number[]
): FieldSpec => ({
  type,
  about,
  places: places(offsets, ADDRESS_OCTETS[type], LARGEST_NUMBER),
});

const ports = (name: string, places: Places): Record<string, FieldSpec> => ({
  [`${name}.port`]: number('either port', places([0, 2], 2)),
  [`${name}.srcport`]: number('source port', places([0], 2)),
  [`${name}.dstport`]: number('destination port', places([2], 2)),
});

const TCP_FLAGS = ['fin', 'syn', 'reset', 'push', 'ack', 'urg', 'ece', 'cwr'];

export const FIELDS: ReadonlyMap<string, FieldSpec> = new Map(
  Object.entries({
    'frame.len': { ...number('length on the wire', []), between: lengthBetween },
    'frame.oversize': statusFlag('longer than Ethernet allows', PacketStatus.long),
    'frame.undersize': statusFlag('shorter than 64 octets', PacketStatus.short),
    'frame.corrupt': statusFlag('CRC or alignment error', PacketStatus.corrupt),
    'eth.addr': address('mac', 'either MAC address', eth, 6, 0),
    'eth.src': address('mac', 'source MAC address', eth, 6),
    'eth.dst': address('mac', 'destination MAC address', eth, 0),
    'eth.type': number('first EtherType', at(eth, typeField(0))),
    'vlan.id': number(
      'VLAN, in either tag',
      eitherTag((depth) => tagField(depth, 0x0fff)),
    ),
    'vlan.priority': number(
      'priority, in either tag',
      eitherTag((depth) => tagField(depth, 0xe000)),
    ),
    'vlan.etype': number(
      'EtherType after a tag',
      eitherTag((depth) => typeField(depth + 1)),
    ),
    'arp.opcode': number('1 request, 2 reply', arp([6], 2)),
    'arp.src.hw_mac': address('mac', 'sender MAC address', arp, 8),
    'arp.src.proto_ipv4': address('ipv4', 'sender address', arp, 14),
    'arp.dst.hw_mac': address('mac', 'target MAC address', arp, 18),
    'arp.dst.proto_ipv4': address('ipv4', 'target address', arp, 24),
    'ip.addr': address('ipv4', 'either address', ip, 12, 16),
    'ip.src': address('ipv4', 'source address', ip, 12),
    'ip.dst': address('ipv4', 'destination address', ip, 16),
    'ip.version': number('version', ip([0], 1, 0xf0)),
    'ip.hdr_len': number('header length in octets', ip([0], 1, 0x0f), 4),
    'ip.dsfield': number('DSCP and ECN', ip([1], 1)),
    'ip.dsfield.dscp': number('DSCP', ip([1], 1, 0xfc)),
    'ip.dsfield.ecn': number('ECN', ip([1], 1, 0x03)),
    'ip.len': number('total length', ip([2], 2)),
    'ip.id': number('identification', ip([4], 2)),
    'ip.flags.df': flag("don't fragment", ip([6], 1, 0x40)),
    'ip.flags.mf': flag('more fragments', ip([6], 1, 0x20)),
    'ip.frag_offset': number('fragment offset, in units of 8 octets', at(ip, IPV4_FRAGMENT_OFFSET)),
    'ip.ttl': number('time to live', ip([8], 1)),
    'ip.proto': number('protocol', at(ip, IPV4_PROTOCOL)),
    'ipv6.addr': address('ipv6', 'either address', ipv6, 8, 24),
    'ipv6.src': address('ipv6', 'source address', ipv6, 8),
    'ipv6.dst': address('ipv6', 'destination address', ipv6, 24),
    'ipv6.tclass.dscp': number('DSCP', ipv6([0], 2, 0x0fc0)),
    'ipv6.flow': number('flow label', ipv6([0], 4, 0xfffff)),
    'ipv6.plen': number('payload length', ipv6([4], 2)),
    'ipv6.nxt': number('next header', at(ipv6, IPV6_NEXT_HEADER)),
    'ipv6.hlim': number('hop limit', ipv6([7], 1)),
    ...ports('tcp', tcp),
    'tcp.seq_raw': number('sequence number', tcp([4], 4)),
    'tcp.ack_raw': number('acknowledgment number', tcp([8], 4)),
    'tcp.hdr_len': number('header length in octets', tcp([12], 1, 0xf0), 4),
    'tcp.flags': number('all flags', tcp([12], 2, 0x0fff)),
    ...Object.fromEntries(TCP_FLAGS.map((name, bit) => [`tcp.flags.${name}`, flag('flag', tcp([13], 1, 1 << bit))])),
    'tcp.window_size_value': number('window, unscaled', tcp([14], 2)),
    ...ports('udp', udp),
    'udp.length': number('length', udp([4], 2)),
    ...ports('sctp', sctp),
    'icmp.type': number('type', icmp([0], 1)),
    'icmp.code': number('code', icmp([1], 1)),
    'icmpv6.type': number('type', icmpv6([0], 1)),
    'icmpv6.code': number('code', icmpv6([1], 1)),
  }),
);

/** The value of a field's lowest bit. */
export const lowestBitOf = ({ mask }: Field): number => (mask & -mask) >>> 0;

export function numberBetween({ unit = 1 }: FieldSpec, field: Field, low: number, high: number): Condition {
  const step = lowestBitOf(field);
  return between(field, Math.ceil(low / unit) * step, Math.floor(high / unit) * step);
}

/** Holds where one occurrence of the field passes `test`. */
export const someOccurrence = ({ places }: FieldSpec, test: (field: Field) => Condition): Condition =>
  any(...places.map((place) => place.guard(any(...place.fields.map(test)))));

export const isPresent = ({ places }: FieldSpec): Condition =>
  places.length === 0 ? ALWAYS : any(...places.map((place) => place.guard(ALWAYS)));
