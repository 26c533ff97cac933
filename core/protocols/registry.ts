import { LinkType } from '../capture/packet.ts';
import { EtherType, IpProtocol } from '../decode/frame.ts';
import type { Cursor } from '../decode/fields/cursor.ts';
import type { Next, Protocol } from '../decode/fields/protocol.ts';
import { arp } from './link/arp.ts';
import { dhcp } from './dhcp/tree.ts';
import { dns, dnsOverTcp, llmnr, mdns, startsDnsOverTcp } from './dns/tree.ts';
import { ethernet, providerVlan, vlan } from './link/ethernet.ts';
import { http, ssdp, startsHttp } from './http/tree.ts';
import { icmp } from './icmp/tree.ts';
import { icmpv6 } from './icmp/tree-v6.ts';
import { ipv4 } from './ip/ipv4.ts';
import { destinationOptions, fragmentHeader, hopByHopOptions, ipv6, routingHeader } from './ip/ipv6.ts';
import { llc } from './link/llc.ts';
import { lldp } from './link/lldp.ts';
import { ntp } from './ntp/tree.ts';
import { looksLikeText, text } from './payload.ts';
import { ciscoHdlc, loopback, ppp, pppoe } from './link/point-to-point.ts';
import { mayBeQuic, quic, startsQuic } from './quic/tree.ts';
import { sll, sll2 } from './link/sll.ts';
import { snmp, startsSnmp } from './snmp/tree.ts';
import { tcp } from './tcp.ts';
import { startsTls, tls } from './tls/tree.ts';
import { gre, mpls, vxlan } from './tunnels.ts';
import { udp } from './udp.ts';
import { ppi, radiotap, wlan } from './link/wlan.ts';

/** A protocol, or a function that picks one by the octets that follow. */
type Choice = Protocol | ((cursor: Cursor) => Protocol | undefined);

const ipByVersion: Choice = (cursor) => ({ 4: ipv4, 6: ipv6 })[cursor.peek(1) >> 4];
const pppOrCisco: Choice = (cursor) => ((cursor.peek(1) & 0x7f) === 0x0f ? ciscoHdlc : ppp);

const BY_NAME = { llc, ppp, ip: ipByVersion };

const BY_NUMBER: Record<'linkType' | 'etherType' | 'ipProtocol', Record<number, Choice | undefined>> = {
  linkType: {
    [LinkType.null]: loopback,
    [LinkType.loop]: loopback,
    [LinkType.ethernet]: ethernet,
    [LinkType.ppp]: pppOrCisco,
    [LinkType.pppSerial]: pppOrCisco,
    [LinkType.ciscoHdlc]: ciscoHdlc,
    [LinkType.raw]: ipByVersion,
    [LinkType.ipv4]: ipv4,
    [LinkType.ipv6]: ipv6,
    [LinkType.linuxSll]: sll,
    [LinkType.linuxSll2]: sll2,
    [LinkType.ieee80211]: wlan,
    [LinkType.radiotap]: radiotap,
    [LinkType.ppi]: ppi,
  },
  etherType: {
    [EtherType.ipv4]: ipv4,
    [EtherType.ipv6]: ipv6,
    [EtherType.arp]: arp,
    [EtherType.vlan]: vlan,
    [EtherType.legacyQinQ]: vlan,
    [EtherType.providerVlan]: providerVlan,
    0x6558: ethernet,
    0x8035: arp,
    0x880b: ppp,
    0x8847: mpls,
    0x8864: pppoe,
    0x88cc: lldp,
  },
  ipProtocol: {
    [IpProtocol.icmp]: icmp,
    [IpProtocol.tcp]: tcp,
    [IpProtocol.udp]: udp,
    [IpProtocol.icmpv6]: icmpv6,
    0: hopByHopOptions,
    4: ipv4,
    41: ipv6,
    43: routingHeader,
    44: fragmentHeader,
    47: gre,
    60: destinationOptions,
  },
};

interface Application {
  readonly protocol: Protocol;
  /** Absent: any port. */
  readonly ports?: readonly number[];
  readonly accepts?: (cursor: Cursor) => boolean;
}

/** The first that fits wins. */
const APPLICATIONS: Record<'tcp' | 'udp', readonly Application[]> = {
  tcp: [
    { protocol: tls, accepts: startsTls },
    { protocol: http, accepts: startsHttp },
    { protocol: dnsOverTcp, ports: [53], accepts: startsDnsOverTcp },
    { protocol: text, accepts: looksLikeText },
  ],
  udp: [
    { protocol: dns, ports: [53] },
    { protocol: dhcp, ports: [67, 68] },
    { protocol: ntp, ports: [123] },
    { protocol: snmp, ports: [161, 162], accepts: startsSnmp },
    { protocol: quic, ports: [443], accepts: mayBeQuic },
    { protocol: ssdp, ports: [1900], accepts: startsHttp },
    { protocol: vxlan, ports: [4789] },
    { protocol: mdns, ports: [5353] },
    { protocol: llmnr, ports: [5355] },
    { protocol: quic, accepts: startsQuic },
    { protocol: text, accepts: looksLikeText },
  ],
};

function choiceFor(next: Next, cursor: Cursor): Choice | undefined {
  switch (next.by) {
    case 'name':
      return BY_NAME[next.name];
    case 'quotation':
      return ipByVersion;
    case 'tcp':
    case 'udp':
      return APPLICATIONS[next.by].find(
        ({ ports, accepts }) =>
          (ports?.some((port) => next.ports.includes(port)) ?? true) && (accepts?.(cursor) ?? true),
      )?.protocol;
    default:
      return BY_NUMBER[next.by][next.number];
  }
}

/** The protocol of the unread octets, of which there must be at least one. */
export function protocolFor(next: Next, cursor: Cursor): Protocol | undefined {
  const choice = choiceFor(next, cursor);
  return typeof choice === 'function' ? choice(cursor) : choice;
}
