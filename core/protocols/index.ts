import type { Catalog, Definition } from '../decode/definition.ts';
import { DHCP, DHCPV6 } from './dhcp/index.ts';
import { DNS, LLMNR, MDNS } from './dns/index.ts';
import { FTP, FTP_DATA } from './ftp/index.ts';
import { HTTP, SSDP } from './http/index.ts';
import { ICMP, ICMPV6 } from './icmp/index.ts';
import { NTP } from './ntp/index.ts';
import { POP3 } from './pop3/index.ts';
import { PORTS } from './ports.ts';
import { QUIC } from './quic/index.ts';
import { RTP } from './rtp.ts';
import { SIP } from './sip/index.ts';
import { SMTP } from './smtp/index.ts';
import { SNMP } from './snmp/index.ts';
import { SSH } from './ssh.ts';
import { SUNRPC } from './sunrpc.ts';
import { TFTP } from './tftp.ts';
import { TLS } from './tls/index.ts';

/** Every protocol that Remora looks into. Where two signatures or trees fit a payload, the earlier one wins. */
export const PROTOCOLS: readonly Definition[] = [
  TLS,
  HTTP,
  SSH,
  DNS,
  DHCP,
  DHCPV6,
  NTP,
  SNMP,
  SSDP,
  MDNS,
  LLMNR,
  QUIC,
  SIP,
  SMTP,
  POP3,
  FTP,
  FTP_DATA,
  TFTP,
  SUNRPC,
  RTP,
  ICMP,
  ICMPV6,
];

export const CATALOG: Catalog = { definitions: PROTOCOLS, ports: PORTS };
