import { LinkType } from './packet.ts';

const NAMES: Readonly<Record<number, string>> = {
  0: 'BSD loopback',
  1: 'Ethernet',
  3: 'AX.25',
  6: 'Token Ring',
  7: 'ARCNET',
  8: 'SLIP',
  9: 'PPP',
  10: 'FDDI',
  50: 'PPP in HDLC framing',
  51: 'PPPoE',
  100: 'ATM (RFC 1483)',
  101: 'raw IP',
  104: 'Cisco HDLC',
  105: '802.11',
  107: 'Frame Relay',
  108: 'OpenBSD loopback',
  109: 'OpenBSD IPsec',
  113: 'Linux cooked',
  114: 'LocalTalk',
  117: 'pf log',
  119: '802.11 with Prism header',
  123: 'SunATM',
  127: '802.11 with radiotap',
  129: 'Linux ARCNET',
  138: 'IP over FireWire',
  139: 'SS7 MTP2 with pseudo-header',
  140: 'SS7 MTP2',
  141: 'SS7 MTP3',
  142: 'SS7 SCCP',
  143: 'DOCSIS',
  144: 'IrDA',
  163: '802.11 with AVS header',
  165: 'BACnet MS/TP',
  177: 'LAPD',
  178: 'Juniper Ethernet',
  187: 'Bluetooth HCI',
  189: 'Linux USB',
  192: 'PPI',
  195: '802.15.4',
  197: 'Endace ERF',
  201: 'Bluetooth HCI with direction',
  204: 'PPP with direction',
  215: '802.15.4 with PHY header',
  219: 'MPLS',
  220: 'Linux USB (memory-mapped)',
  224: 'Fibre Channel',
  226: 'Solaris ipnet',
  227: 'SocketCAN',
  228: 'raw IPv4',
  229: 'raw IPv6',
  230: '802.15.4 without FCS',
  231: 'D-Bus',
  239: 'netfilter log (NFLOG)',
  242: 'IP over InfiniBand',
  243: 'MPEG-2 transport stream',
  247: 'InfiniBand',
  248: 'SCTP',
  249: 'USBPcap',
  251: 'Bluetooth LE',
  252: 'Wireshark exported PDU',
  253: 'Netlink',
  254: 'Linux Bluetooth monitor',
  256: 'Bluetooth LE with pseudo-header',
  258: 'Apple PKTAP',
  270: 'LoRaTap',
  274: 'Ethernet mPackets',
  276: 'Linux cooked v2',
  283: '802.15.4 TAP',
  290: 'Windows event trace',
};

const FIRST_USER_TYPE = 147;
const LAST_USER_TYPE = 162;

/** For people: `Token Ring (link type 6)`. */
export function linkTypeName(linkType: number): string {
  const isUserType = linkType >= FIRST_USER_TYPE && linkType <= LAST_USER_TYPE;
  const name = isUserType ? `USER${linkType - FIRST_USER_TYPE}` : NAMES[linkType];
  return name ? `${name} (link type ${linkType})` : `link type ${linkType}`;
}

/** Some writers store their system's own number for raw IP. */
export const canonicalLinkType = (linkType: number): number =>
  linkType === 12 || linkType === 14 ? LinkType.raw : linkType;
