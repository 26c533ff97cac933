import type { Names } from './catalogue.ts';
import { hexNamed } from './meanings.ts';

export const ETHER_TYPES: Names = {
  0x0800: 'IPv4',
  0x0806: 'ARP',
  0x0842: 'Wake-on-LAN',
  0x8035: 'RARP',
  0x809b: 'AppleTalk',
  0x8100: '802.1Q VLAN',
  0x8137: 'IPX',
  0x86dd: 'IPv6',
  0x8808: 'Flow control',
  0x8809: 'LACP',
  0x8847: 'MPLS',
  0x8863: 'PPPoE discovery',
  0x8864: 'PPPoE session',
  0x888e: 'EAPOL',
  0x88a8: '802.1ad VLAN',
  0x88cc: 'LLDP',
  0x88e5: 'MACsec',
  0x88f7: 'PTP',
};
export const etherType = hexNamed(ETHER_TYPES);

export const IP_PROTOCOLS: Names = {
  0: 'Hop-by-hop options',
  1: 'ICMP',
  2: 'IGMP',
  4: 'IPv4',
  6: 'TCP',
  17: 'UDP',
  41: 'IPv6',
  43: 'Routing header',
  44: 'Fragment header',
  47: 'GRE',
  50: 'ESP',
  51: 'AH',
  58: 'ICMPv6',
  59: 'No next header',
  60: 'Destination options',
  88: 'EIGRP',
  89: 'OSPF',
  103: 'PIM',
  112: 'VRRP',
  132: 'SCTP',
};

export const ECN: Names = { 0: 'Not capable', 1: 'Capable, ECT(1)', 2: 'Capable, ECT(0)', 3: 'Congestion experienced' };
