// Local indexes follow the order of these lists, and saved rows refer to them: add to the end only.

type Numbered = readonly (readonly [name: string, layer: number])[];

export const Base = {
  ether2: 1,
  llc: 2,
  snap: 3,
  vsnap: 4,
  ianaAssigned: 5,
  anyTyped: 0x01000001,
  anyLlc: 0x01000002,
  anyVendor: 0x01000004,
} as const;

export const IP_SAP = 0x06;
export const IPX_SAP = 0xe0;
export const APPLE_OUI = 0x080007;
export const RAW_IPX = 1;

export const ETHER_TYPES: Numbered = [
  ['ip', 0x0800],
  ['ip6', 0x86dd],
  ['arp', 0x0806],
  ['rarp', 0x8035],
  ['lldp', 0x88cc],
  ['eapol', 0x888e],
  ['mplsu', 0x8847],
  ['mplsm', 0x8848],
  ['pppoe-discovery', 0x8863],
  ['pppoe', 0x8864],
  ['ipx', 0x8137],
  ['atalk', 0x809b],
  ['aarp', 0x80f3],
  ['wake-on-lan', 0x0842],
  ['mac-control', 0x8808],
  ['lacp', 0x8809],
  ['profinet', 0x8892],
  ['ethercat', 0x88a4],
  ['goose', 0x88b8],
  ['homeplug', 0x88e1],
  ['macsec', 0x88e5],
  ['ptp', 0x88f7],
  ['cfm', 0x8902],
  ['fcoe', 0x8906],
  ['loopback', 0x9000],
];

/** Protocols that exist over LLC alone. */
export const SAPS: Numbered = [
  ['stp', 0x42],
  ['netbeui', 0xf0],
  ['osi', 0xfe],
  ['sna', 0x04],
];

export const APPLE_PROTOCOLS: Numbered = [
  ['atalk', 0x809b],
  ['aarp', 0x80f3],
];

export const CISCO_OUI = 0x00000c;
export const CISCO_PROTOCOLS: Numbered = [
  ['cdp', 0x2000],
  ['vtp', 0x2003],
  ['dtp', 0x2004],
  ['pvst', 0x010b],
  ['udld', 0x0111],
];

/** With the IP version, for those that belong to only one. */
export const IP_PROTOCOLS: readonly (readonly [name: string, layer: number, version?: 4 | 6])[] = [
  ['tcp', 6],
  ['udp', 17],
  ['icmp', 1, 4],
  ['icmp6', 58, 6],
  ['igmp', 2, 4],
  ['ipip4', 4],
  ['ipip6', 41],
  ['dccp', 33],
  ['rsvp', 46],
  ['gre', 47],
  ['esp', 50],
  ['ah', 51, 4],
  ['eigrp', 88],
  ['ospf', 89],
  ['etherip', 97],
  ['pim', 103],
  ['vrrp', 112],
  ['l2tpv3', 115],
  ['sctp', 132],
  ['udplite', 136],
];
