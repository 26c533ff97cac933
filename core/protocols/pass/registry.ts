// Finds the tree for what a layer says follows it.
import { LinkType } from '../../capture/packet.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import type { Next, Numbering, Payload, Tree, TreeChoice } from '../../decode/fields/protocol.ts';
import { NO_CHOICE } from '../../decode/fields/memory.ts';
import { PROTOCOLS } from '../index.ts';
import { ipv4 } from '../ip/ipv4.ts';
import { IPV6_EXTENSIONS, ipv6 } from '../ip/ipv6.ts';
import { arp } from '../link/arp.ts';
import { ethernet, providerVlan, vlan } from '../link/ethernet.ts';
import { HOST_LOGS } from '../link/host-logs.ts';
import { llc } from '../link/llc.ts';
import { lldp } from '../link/lldp.ts';
import { ciscoHdlc, loopback, ppp, pppoe } from '../link/point-to-point.ts';
import { sll, sll2 } from '../link/sll.ts';
import { fabricPath, startsFabricPath, SWITCH_TAGS } from '../link/switch-tags.ts';
import { ppi, radiotap, wlan } from '../link/wlan.ts';
import { sctp } from '../sctp.ts';
import { tcp } from '../tcp/tree.ts';
import { gre } from '../tunnels/gre.ts';
import { mpls } from '../tunnels/mpls.ts';
import { TUNNEL_CHOICES } from '../tunnels/over-udp.ts';
import { udp } from '../udp.ts';

const LAYERS: readonly Tree[] = [
  ...[ethernet, vlan, providerVlan, loopback, ciscoHdlc, ppp, pppoe, sll, sll2, radiotap, ppi, wlan, arp, lldp],
  ...[ipv4, ipv6, ...IPV6_EXTENSIONS, tcp, udp, sctp, mpls, gre, ...SWITCH_TAGS, ...HOST_LOGS],
  ...PROTOCOLS.flatMap(({ layer }) => layer ?? []),
];

const numbered = (by: Numbering): ReadonlyMap<number, Tree> =>
  new Map(LAYERS.flatMap((layer) => (layer.on?.[by] ?? []).map((number) => [number, layer])));

const [LINK_TYPES, ETHER_TYPES, IP_PROTOCOLS] = (['linkType', 'etherType', 'ipProtocol'] as const).map(numbered);

const ALL_CHOICES = [...TUNNEL_CHOICES, ...PROTOCOLS.flatMap(({ trees }) => trees ?? [])];

const choicesOver = (over: TreeChoice['transport']): readonly TreeChoice[] =>
  ALL_CHOICES.flatMap(({ transport, tree, ports, accepts, isGuess }) =>
    transport === over ? { transport, tree, ports, accepts, isGuess } : [],
  );

export const CHOICES = { tcp: choicesOver('tcp'), udp: choicesOver('udp') } as const;

function ipByVersion(cursor: Cursor): Tree | undefined {
  const version = cursor.peek(1) >> 4;
  return version === 4 ? ipv4 : version === 6 ? ipv6 : undefined;
}

/** The protocol of the unread octets, of which there must be at least one. */
export function treeFor(next: Exclude<Next, Payload>, cursor: Cursor): Tree | undefined {
  switch (next.by) {
    case 'etherType':
      return ETHER_TYPES.get(next.number);
    case 'ipProtocol':
      return IP_PROTOCOLS.get(next.number);
    case 'linkType': {
      const tree = next.number === LinkType.raw ? ipByVersion(cursor) : LINK_TYPES.get(next.number);
      if (tree === ethernet && startsFabricPath(cursor)) return fabricPath;
      return tree === ppp && (cursor.peek(1) & 0x7f) === 0x0f ? ciscoHdlc : tree;
    }
    case 'name':
      return next.name === 'ip' ? ipByVersion(cursor) : next.name === 'llc' ? llc : ppp;
    case 'tree':
      return next.tree;
    case 'quotation':
      return ipByVersion(cursor);
  }
}

/** The place among `CHOICES` of the tree for a payload, in a conversation whose tree so far was at `current`. */
export function choose({ by, source, destination }: Payload, cursor: Cursor, current = NO_CHOICE): number {
  const choices = CHOICES[by];
  const known = current === NO_CHOICE ? undefined : choices[current];
  if (known && (known.accepts?.(cursor) ?? by === 'udp')) return current;
  for (let place = 0; place < choices.length; place++) {
    const { ports, accepts, isGuess } = choices[place];
    if (ports && !ports.includes(source) && !ports.includes(destination)) continue;
    // Only content can change a connection's protocol, as after STARTTLS.
    if (known && (isGuess || !accepts)) continue;
    if (accepts?.(cursor) ?? true) return place;
  }
  return by === 'tcp' || known?.tree.continues?.(cursor) ? current : NO_CHOICE;
}
