// The numbers that tcpdump lets people write as names.
import { EtherType, IpProtocol } from '../../decode/frame.ts';
import { IGMP, RARP } from '../headers.ts';

const named = (numbers: Record<string, number>): ReadonlyMap<string, number> => new Map(Object.entries(numbers));

export const NETWORKS = named({ ip: EtherType.ipv4, ip6: EtherType.ipv6, arp: EtherType.arp, rarp: RARP });

/** Octets that every whole header has. */
export const HEADER_LENGTHS = named({ ip: 20, ip6: 40, arp: 28, rarp: 28, tcp: 20, sctp: 12 });

export const IP_PROTOCOLS = named({
  icmp: IpProtocol.icmp,
  igmp: IGMP,
  tcp: IpProtocol.tcp,
  udp: IpProtocol.udp,
  gre: 47,
  esp: 50,
  ah: 51,
  icmp6: IpProtocol.icmpv6,
  ospf: 89,
  pim: 103,
  vrrp: 112,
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
  icmp6type: 0,
  icmp6code: 1,
  'icmp6-destinationunreach': 1,
  'icmp6-packettoobig': 2,
  'icmp6-timeexceeded': 3,
  'icmp6-parameterproblem': 4,
  'icmp6-echo': 128,
  'icmp6-echoreply': 129,
  'icmp6-routersolicit': 133,
  'icmp6-routeradvert': 134,
  'icmp6-neighborsolicit': 135,
  'icmp6-neighboradvert': 136,
  'icmp6-redirect': 137,
});
