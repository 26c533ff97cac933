// tcpdump's words for what lies below IP or beside it, where the protocol directory has no name of that spelling.
import { LinkType } from '../../capture/packet.ts';
import { ABSENT, Encapsulation, EtherType, type Frame, IpProtocol } from '../../decode/frame.ts';
import { TunnelPort } from '../../decode/tunnels/headers.ts';
import { EquationError } from '../error.ts';
import { all, ALWAYS, any, computed, type Condition, equals, fieldAt } from '../formula.ts';
import {
  behindTags,
  type Direction,
  inTransport,
  IP_VERSIONS,
  type MaskedAddress,
  toward,
  transportField,
  typeField,
} from '../headers.ts';
import { type Scanner, type Token, VALUE } from './scanner.ts';
import { parseMac, parseNumber } from './values.ts';

const named = (names: string, first = 0): ReadonlyMap<string, number> =>
  new Map(names.split(' ').flatMap((name, i) => (name === '-' ? [] : [[name, first + i]])));

const WLAN_TYPES = named('mgt ctl data');
const WLAN_SUBTYPES = [
  named('assoc-req assoc-resp reassoc-req reassoc-resp probe-req probe-resp - - beacon atim disassoc auth deauth'),
  named('ps-poll rts cts ack cf-end cf-end-ack', 10),
  named(
    'data data-cf-ack data-cf-poll data-cf-ack-poll null cf-ack cf-poll cf-ack-poll qos-data qos-data-cf-ack ' +
      'qos-data-cf-poll qos-data-cf-ack-poll qos - qos-cf-poll qos-cf-ack-poll',
  ),
];
const WLAN_DIRECTIONS = named('nods tods fromds dstods');
const WLAN_ADDRESSES: Readonly<Record<string, number>> = { ra: 4, addr1: 4, ta: 10, addr2: 10, addr3: 16, addr4: 24 };

/** A mask and a value for the first octet of LLC's control field. */
const LLC_TYPES: Readonly<Record<string, readonly [number, number]>> = {
  ...{ i: [1, 0], s: [3, 1], u: [3, 3], rr: [15, 1], rnr: [15, 5], rej: [15, 9], ui: [0xef, 3], ua: [0xef, 0x63] },
  ...{
    disc: [0xef, 0x43],
    dm: [0xef, 0x0f],
    sabme: [0xef, 0x6f],
    test: [0xef, 0xe3],
    xid: [0xef, 0xaf],
    frmr: [0xef, 0x87],
  },
};
const [OSI_SAP, IS_IS] = [0xfe, 0x83];
const OSI_PROTOCOLS = new Map(Object.entries({ clnp: 0x81, esis: 0x82, isis: IS_IS }));
const IS_IS_TYPES: Readonly<Record<string, readonly number[]>> = {
  ...{ l1: [15, 17, 18, 24, 26], l2: [16, 17, 20, 25, 27], iih: [15, 16, 17], lsp: [18, 20] },
  ...{ snp: [24, 25, 26, 27], csnp: [24, 25], psnp: [26, 27] },
};
const PPPOE_DISCOVERY = 0x8863;

const ATM_WORDS = 'vpi vci lane oamf4s oamf4e oamf4 oam metac bcc sc ilmic connectmsg metaconnect'.split(' ');

/** The field of a packet filter's log that each word compares. */
export const PFLOG_WORDS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    ifname: 'ifname on',
    rulenr: 'rnr rulenum',
    subrulenr: 'srnr subrulenum',
    ruleset: 'rset ruleset',
    reason: 'reason',
    action: 'action',
  }).flatMap(([name, words]) => words.split(' ').map((word) => [word, `pflog.${name}`])),
);

/** Words after which the rest of a chain is about what they carry. */
export const CARRIERS = ['pppoes', 'mpls', 'geneve'] as const;
export const LINK_WORDS = [
  ...[...CARRIERS, 'pppoed', 'inbound', 'outbound', 'type', 'subtype', 'dir', 'iso'],
  ...[...OSI_PROTOCOLS.keys(), ...Object.keys(IS_IS_TYPES)],
];

/** By the EtherType on the wire, behind up to two tags. `then` is asked of the header at its offset. */
export const wireTypeIs = (type: number, then: (offset: number) => Condition = (): Condition => ALWAYS): Condition =>
  any(
    ...[0, 1, 2].map((tags) => behindTags(tags, all(equals(typeField(tags), type), then(typeField(tags).offset + 2)))),
  );

function wlanStart({ packet: { linkType, start, view }, end }: Frame): number {
  const hasRadioHeader = (linkType === LinkType.radiotap || linkType === LinkType.ppi) && start + 4 <= end;
  return linkType === LinkType.ieee80211 ? start : hasRadioHeader ? start + view.getUint16(start + 2, true) : ABSENT;
}

const wlanHas = (offset: number, octets: readonly number[], mask = 0xff): Condition =>
  computed((frame) => {
    const at = wlanStart(frame) + offset;
    return (
      at >= offset &&
      at + octets.length <= frame.end &&
      octets.every((octet, i) => (frame.packet.bytes[at + i] & mask) === octet)
    );
  });

/** A frame's source and destination have other places on the way to and from an access point. */
export function wlanAddress(direction: Direction, { data, mask }: MaskedAddress): Condition {
  const isAt = (offsets: readonly number[]): Condition =>
    any(
      all(wlanHas(0, [0], 0x0c), wlanHas(offsets[0], data, mask[0])),
      ...offsets.map((offset, way) => all(wlanHas(0, [8], 0x0c), wlanHas(1, [way], 3), wlanHas(offset, data, mask[0]))),
    );
  return toward(direction, isAt([10, 10, 16, 24]), isAt([4, 16, 4, 16]));
}

function wlanKind(scanner: Scanner, word: string): Condition {
  const value = (): Token => scanner.expect(VALUE, 'a kind of frame', 'Write it as in type mgt subtype beacon');
  if (word === 'dir') return wlanHas(1, [parseNumber(value(), 'a direction', 3, WLAN_DIRECTIONS)], 3);
  const token = value();
  let type = WLAN_SUBTYPES.findIndex((names) => names.has(token.text.toLowerCase()));
  if (word === 'type') type = parseNumber(token, 'a type of frame', 2, WLAN_TYPES);
  if (word === 'type' && !scanner.takeWord('subtype')) return wlanHas(0, [type << 2], 0x0c);
  const subtype = parseNumber(word === 'type' ? value() : token, 'a subtype', 15, WLAN_SUBTYPES[Math.max(type, 0)]);
  return wlanHas(0, [(subtype << 4) | (Math.max(type, 0) << 2)], 0xfc);
}

const inOsi = (test: (bytes: Uint8Array, at: number, end: number) => boolean): Condition =>
  computed(
    ({ encapsulation, networkType, networkOffset, packet, end }) =>
      encapsulation === Encapsulation.llc && networkType === OSI_SAP && test(packet.bytes, networkOffset, end),
  );

function llcTypeIs([mask, value]: readonly [number, number]): Condition {
  return computed(({ encapsulation, packet, tags, end }) => {
    const control = packet.start + typeField(tags).offset + 4;
    const hasLlc =
      encapsulation >= Encapsulation.llc &&
      encapsulation <= Encapsulation.vsnap &&
      packet.linkType === LinkType.ethernet;
    return hasLlc && control < end && (packet.bytes[control] & mask) === value;
  });
}

/** `depth` is how many labels earlier words of the chain have passed. */
export function parseCarrier(scanner: Scanner, word: (typeof CARRIERS)[number], depth: number): Condition {
  const token = scanner.take(/\d\w*/y);
  if (word === 'pppoes') {
    return wireTypeIs(EtherType.pppoe, (at) =>
      token ? equals(fieldAt('frame', at + 2, 2), parseNumber(token, 'a session', 0xffff)) : ALWAYS,
    );
  }
  if (word === 'mpls') {
    return wireTypeIs(EtherType.mpls, (at) =>
      all(
        ...Array.from({ length: depth }, (_, above) => equals(fieldAt('frame', at + 4 * above + 2, 1, 1), 0)),
        token
          ? equals(fieldAt('frame', at + 4 * depth, 4, 0xfffff000), 4096 * parseNumber(token, 'a label', 0xfffff))
          : ALWAYS,
      ),
    );
  }
  const network = token && 256 * parseNumber(token, 'a network', 0xffffff);
  return any(
    ...IP_VERSIONS.map((version) => {
      const isNetwork = network === undefined ? ALWAYS : equals(transportField(version, 12, 4, 0xffffff00), network);
      return inTransport(
        version,
        [IpProtocol.udp],
        all(equals(transportField(version, 2, 2), TunnelPort.geneve), isNetwork),
      );
    }),
  );
}

/** Words that start like a name of the directory or a field, and that more must follow. */
export function parseLinkPhrase(scanner: Scanner): Condition | undefined {
  const phrase =
    scanner.take(/wlan\s+(ra|ta|addr[1-4]|type|subtype|dir)\b|iso\s+proto\b/iy) ??
    scanner.take(new RegExp(`llc\\s+(${Object.keys(LLC_TYPES).join('|')})\\b`, 'iy'));
  if (!phrase) return undefined;
  const [first, second] = phrase.text.toLowerCase().split(/\s+/);
  if (first === 'llc') return llcTypeIs(LLC_TYPES[second]);
  if (first === 'wlan' && !(second in WLAN_ADDRESSES)) return wlanKind(scanner, second);
  const value = scanner.expect(VALUE, 'a value', `Write it after "${phrase.text}"`);
  if (first === 'wlan') return wlanHas(WLAN_ADDRESSES[second], parseMac(value).data);
  const number = parseNumber(value, 'an OSI protocol', 255, OSI_PROTOCOLS);
  return inOsi((bytes, at, end) => at < end && bytes[at] === number);
}

/** The word has been taken. Nothing if it is none of these. */
export function parseLinkWord(scanner: Scanner, token: Token): Condition | undefined {
  const word = token.text.toLowerCase();
  if (ATM_WORDS.includes(word))
    throw new EquationError(token, `"${word}" is for ATM, which Remora does not decode`, 'Use tcpdump for those');
  if (word === 'gateway')
    throw new EquationError(
      token,
      "a gateway's MAC address is not looked up",
      'Write it as in ether host 00:00:5e:00:53:01 and not host 192.0.2.1',
    );
  if (!LINK_WORDS.includes(word)) return undefined;
  if (word === 'pppoed') return wireTypeIs(PPPOE_DISCOVERY);
  if (word.endsWith('bound')) return computed((frame) => frame.sentByHost === (word === 'outbound'));
  if (word === 'type' || word === 'subtype' || word === 'dir') return wlanKind(scanner, word);
  if (word === 'iso') return inOsi(() => true);
  if (OSI_PROTOCOLS.has(word)) return inOsi((bytes, at, end) => at < end && bytes[at] === OSI_PROTOCOLS.get(word));
  return inOsi(
    (bytes, at, end) => at + 4 < end && bytes[at] === IS_IS && IS_IS_TYPES[word].includes(bytes[at + 4] & 31),
  );
}
