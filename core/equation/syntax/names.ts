// The numbers that tcpdump lets people write as names.
import { EtherType, IpProtocol } from '../../decode/frame.ts';
import { RARP } from '../../protocols/link/arp.ts';
import { IGMP } from '../headers.ts';

const named = (numbers: Record<string, number>): ReadonlyMap<string, number> => new Map(Object.entries(numbers));

export const NETWORKS = named({ ip: EtherType.ipv4, ip6: EtherType.ipv6, arp: EtherType.arp, rarp: RARP });

/** For `ether proto`, and as words of their own. */
export const ETHER_TYPES = named({
  ...Object.fromEntries(NETWORKS),
  atalk: 0x809b,
  aarp: 0x80f3,
  decnet: 0x6003,
  sca: 0x6007,
  lat: 0x6004,
  mopdl: 0x6001,
  moprc: 0x6002,
  ipx: EtherType.ipx,
  loopback: 0x9000,
});

/** tcpdump takes each for the link that the capture has. */
export const LINK_NAMES = ['link', 'fddi', 'tr', 'wlan'];

/** Octets that every whole header has. */
export const HEADER_LENGTHS = named({ ip: 20, ip6: 40, arp: 28, rarp: 28, tcp: 20, sctp: 12 });

export const IP_PROTOCOLS = named({
  icmp: IpProtocol.icmp,
  igmp: IGMP,
  tcp: IpProtocol.tcp,
  igrp: 9,
  udp: IpProtocol.udp,
  gre: 47,
  esp: 50,
  ah: 51,
  icmp6: IpProtocol.icmpv6,
  ospf: 89,
  pim: 103,
  vrrp: 112,
  carp: 112,
  sctp: IpProtocol.sctp,
});

export const SERVICES = named({
  'ftp-data': 20,
  ftp: 21,
  ssh: 22,
  telnet: 23,
  smtp: 25,
  domain: 53,
  bootps: 67,
  bootpc: 68,
  tftp: 69,
  http: 80,
  www: 80,
  pop3: 110,
  ntp: 123,
  'netbios-ns': 137,
  'netbios-dgm': 138,
  'netbios-ssn': 139,
  imap: 143,
  snmp: 161,
  'snmp-trap': 162,
  bgp: 179,
  ldap: 389,
  https: 443,
  'microsoft-ds': 445,
  syslog: 514,
  sip: 5060,
  mdns: 5353,
});

export const CONSTANTS = named({
  tcpflags: 13,
  'tcp-fin': 1,
  'tcp-syn': 2,
  'tcp-rst': 4,
  'tcp-push': 8,
  'tcp-ack': 16,
  'tcp-urg': 32,
  'tcp-ece': 64,
  'tcp-cwr': 128,
  icmptype: 0,
  icmpcode: 1,
  'icmp-echoreply': 0,
  'icmp-unreach': 3,
  'icmp-sourcequench': 4,
  'icmp-redirect': 5,
  'icmp-echo': 8,
  'icmp-routeradvert': 9,
  'icmp-routersolicit': 10,
  'icmp-timxceed': 11,
  'icmp-paramprob': 12,
  'icmp-tstamp': 13,
  'icmp-tstampreply': 14,
  'icmp-ireq': 15,
  'icmp-ireqreply': 16,
  'icmp-maskreq': 17,
  'icmp-maskreply': 18,
  icmp6type: 0,
  icmp6code: 1,
  'icmp6-destinationunreach': 1,
  'icmp6-packettoobig': 2,
  'icmp6-timeexceeded': 3,
  'icmp6-parameterproblem': 4,
  'icmp6-echo': 128,
  'icmp6-echoreply': 129,
  'icmp6-multicastlistenerquery': 130,
  'icmp6-multicastlistenerreportv1': 131,
  'icmp6-multicastlistenerdone': 132,
  'icmp6-routersolicit': 133,
  'icmp6-routeradvert': 134,
  'icmp6-neighborsolicit': 135,
  'icmp6-neighboradvert': 136,
  'icmp6-redirect': 137,
  'icmp6-routerrenum': 138,
  'icmp6-nodeinformationquery': 139,
  'icmp6-nodeinformationresponse': 140,
  'icmp6-ineighbordiscoverysolicit': 141,
  'icmp6-ineighbordiscoveryadvert': 142,
  'icmp6-multicastlistenerreportv2': 143,
});
