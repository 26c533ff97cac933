// The fields that have a fixed place in the outermost headers. Filter rows can test those, and so can a matcher without
// dissecting the frame.
import { catalogue, field, fields, type FieldSpec, type Layout } from '../decode/fields/catalogue.ts';
import { EtherType, IpProtocol } from '../decode/frame.ts';
import { FRAME } from '../protocols/pass/frame.ts';
import { ICMP_HEADER, ICMPV6_HEADER } from '../protocols/icmp/message.ts';
import { IP_HEADER } from '../protocols/ip/ipv4.ts';
import { IPV6_HEADER } from '../protocols/ip/ipv6.ts';
import { ARP_HEADER } from '../protocols/link/arp.ts';
import { ETH, ETH_HEADER, VLAN, VLAN_TAG } from '../protocols/link/ethernet.ts';
import { SCTP_HEADER } from '../protocols/sctp.ts';
import { TCP_HEADER } from '../protocols/tcp/fields.ts';
import { UDP_HEADER } from '../protocols/udp.ts';
import type { Constant, FieldTest, Operand } from './expression.ts';
import {
  all,
  ALWAYS,
  any,
  between,
  type Condition,
  type Field,
  fieldAt,
  LARGEST_NUMBER,
  lengthBetween,
  NEVER,
  not,
  statusHas,
} from './formula.ts';
import {
  addressAt,
  behindTags,
  inNetwork,
  inTransport,
  IP_VERSIONS,
  onEthernet,
  PacketStatus,
  tagField,
  transportField,
  typeField,
} from './headers.ts';
import { boundsOf } from './syntax/comparison.ts';

/** A header that holds a field once or, like `ip.addr`, twice. */
interface Place {
  /** The header's name in a byte test. */
  readonly layer: string;
  readonly fields: readonly Field[];
  guard(condition: Condition): Condition;
}

type Places = (offset: number, size: number, mask: number) => Place[];

const header =
  (layer: string, base: 'frame' | 'network', guard: Place['guard']): Places =>
  (offset, size, mask) => [{ layer, guard, fields: [fieldAt(base, offset, size, mask)] }];

const network = (layer: string, type: number): Places =>
  header(layer, 'network', (condition) => inNetwork(type, condition));

const transport =
  (layer: string, protocol: number, versions: readonly number[] = IP_VERSIONS): Places =>
  (offset, size, mask) =>
    versions.map((version) => ({
      layer,
      guard: (condition) => inTransport(version, [protocol], condition),
      fields: [transportField(version, offset, size, mask)],
    }));

const eitherTag = (fieldOf: (depth: number) => Field): Place[] =>
  [0, 1].map((depth) => ({
    layer: 'vlan',
    guard: (condition) => behindTags(depth + 1, condition),
    fields: [fieldOf(depth)],
  }));

const eth = header('ether', 'frame', onEthernet);
const [ip, ip6] = [network('ip', EtherType.ipv4), network('ip6', EtherType.ipv6)];
const HEADERS: readonly (readonly [Layout, Places])[] = [
  [ETH_HEADER, eth],
  [VLAN_TAG, (_, size, mask): Place[] => eitherTag((depth) => tagField(depth, size === 1 ? mask << 8 : mask))],
  [ARP_HEADER, network('arp', EtherType.arp)],
  [IP_HEADER, ip],
  [IPV6_HEADER, ip6],
  [TCP_HEADER, transport('tcp', IpProtocol.tcp)],
  [UDP_HEADER, transport('udp', IpProtocol.udp)],
  [SCTP_HEADER, transport('sctp', IpProtocol.sctp)],
  [ICMP_HEADER, transport('icmp', IpProtocol.icmp, [EtherType.ipv4])],
  [ICMPV6_HEADER, transport('icmp6', IpProtocol.icmpv6, [EtherType.ipv6])],
];

/** A matcher reads one, two or four octets. */
function placed({ offset, size, mask }: FieldSpec, places: Places): Place[] {
  if (size !== 3) return places(offset, size, mask || LARGEST_NUMBER);
  return offset > 0 ? places(offset - 1, 4, mask) : places(0, 4, 256 * mask);
}

const SINGLE = new Map<FieldSpec, Place[]>([
  ...HEADERS.flatMap(([{ inOrder }, places]) =>
    inOrder.map((spec): [FieldSpec, Place[]] => [spec, placed(spec, places)]),
  ),
  [IP_HEADER.version, [ip, ip6].flatMap((places) => placed(IP_HEADER.version, places))],
  [ETH.type, eth(typeField(0).offset, 2, 0xffff)],
  [VLAN.etype, eitherTag((depth) => typeField(depth + 1))],
]);

function placesOfAny([first, ...others]: readonly FieldSpec[]): Place[] | undefined {
  return SINGLE.get(first)?.map((place, i) => ({
    ...place,
    fields: [...place.fields, ...others.flatMap((other) => SINGLE.get(other)?.[i].fields ?? [])],
  }));
}

export const HEADER_FIELDS: ReadonlyMap<FieldSpec, readonly Place[]> = new Map(
  [...catalogue.values()].flatMap((spec) => {
    const places = placesOfAny(spec.shape.anyOf ?? [spec]);
    return places ? [[spec, places]] : [];
  }),
);

const STATUS = fields('frame', {
  oversize: field.flag('Longer than Ethernet allows'),
  undersize: field.flag('Shorter than 64 octets'),
  corrupt: field.flag('CRC or alignment error'),
});

const statusBetween =
  (bit: number) =>
  (low: number, high: number): Condition =>
    any(low <= 0 && high >= 0 ? not(statusHas(bit)) : NEVER, low <= 1 && high >= 1 ? statusHas(bit) : NEVER);

/** These are the same at every layer. */
export const FRAME_FIELDS = new Map([
  [FRAME.len, lengthBetween],
  [STATUS.oversize, statusBetween(PacketStatus.long)],
  [STATUS.undersize, statusBetween(PacketStatus.short)],
  [STATUS.corrupt, statusBetween(PacketStatus.corrupt)],
]);

/** The value of a field's lowest bit. */
export const lowestBitOf = ({ mask }: Field): number => (mask & -mask) >>> 0;

/** A field by itself, or with some of its bits picked by `&`. */
function maskedField(operand: Operand): { spec: FieldSpec; bits?: number } | undefined {
  if (operand.kind === 'field') return operand.layer === undefined ? operand : undefined;
  if (operand.kind !== 'arithmetic' || operand.symbol !== '&' || operand.right.kind !== 'constant') return undefined;
  const { of, right } = operand;
  const isSimple = of.kind === 'field' && of.layer === undefined && of.spec.unit === 1 && HEADER_FIELDS.has(of.spec);
  return isSimple && typeof right.value === 'number' ? { spec: of.spec, bits: right.value } : undefined;
}

/** The test's meaning for the outermost headers, if rows can say it. */
export function outerConditionOf({ left, relation, ofEvery }: FieldTest): Condition | undefined {
  const { spec, bits } = maskedField(left) ?? {};
  const [places, ofFrame] = [spec && HEADER_FIELDS.get(spec), spec && FRAME_FIELDS.get(spec)];
  if (!spec || !(places ?? ofFrame)) return undefined;
  const someOccurrence = (test: (field: Field) => Condition): Condition =>
    any(...(places ?? []).map((place) => place.guard(any(...place.fields.map(test)))));
  const isPresent = places ? any(...places.map((place) => place.guard(ALWAYS))) : ALWAYS;
  const numberBetween = (low: number, high: number): Condition =>
    ofFrame?.(low, high) ??
    someOccurrence((at) => {
      const step = lowestBitOf(at);
      const mask = bits === undefined ? at.mask : (at.mask & (bits * step)) >>> 0;
      return between({ ...at, mask }, Math.ceil(low / spec.unit) * step, Math.floor(high / spec.unit) * step);
    });
  const within = (low: Constant, high: Constant): Condition | undefined => {
    const { value, mask } = low;
    if (typeof value === 'number') return numberBetween(value, Number(high.value));
    return low === high && mask
      ? someOccurrence(({ base, offset }) => addressAt(base, offset, { data: [...value], mask }))
      : undefined;
  };

  if (relation.kind === 'present')
    return bits === undefined
      ? isPresent
      : places?.[0].fields.length === 1
        ? all(isPresent, not(numberBetween(0, 0)))
        : numberBetween(1, LARGEST_NUMBER);
  let test: Condition | undefined;
  if (relation.kind === 'in') {
    const members = relation.members.map(([low, high]) => within(low, high));
    test = members.every((member) => member !== undefined) ? any(...members) : undefined;
  } else if (relation.kind === 'compare' && relation.right.kind === 'constant') {
    const { comparison, right } = relation;
    if (typeof right.value === 'number') test = numberBetween(...boundsOf(comparison, right.value));
    else if (comparison === '==' || comparison === '!=') test = within(right, right);
  }
  const isNegated =
    relation.kind === 'in' ? relation.isNegated : relation.kind === 'compare' && relation.comparison === '!=';
  if (!test || isNegated !== ofEvery) return undefined;
  return isNegated ? all(isPresent, not(test)) : test;
}
