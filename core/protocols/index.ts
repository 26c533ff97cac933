import type { Catalog, Definition } from '../decode/definition.ts';
import { AMQP } from './amqp.ts';
import { BGP } from './bgp.ts';
import { BITTORRENT, BITTORRENT_DHT, BITTORRENT_UTP } from './bittorrent.ts';
import { DHCP, DHCPV6 } from './dhcp/index.ts';
import { DNS, LLMNR, MDNS } from './dns/index.ts';
import { DTLS } from './dtls/index.ts';
import { FTP, FTP_DATA } from './ftp/index.ts';
import { HTTP, SSDP } from './http/index.ts';
import { HTTP2 } from './http2.ts';
import { ICMP, ICMPV6 } from './icmp/index.ts';
import { IGMP } from './igmp.ts';
import { IMAP } from './imap/index.ts';
import { ESP, IKE } from './ipsec.ts';
import { KERBEROS } from './kerberos/index.ts';
import { CLDAP, LDAP } from './ldap.ts';
import { MONGODB } from './mongodb.ts';
import { MQTT } from './mqtt.ts';
import { MYSQL } from './mysql/index.ts';
import { NBNS } from './nbns.ts';
import { NTP } from './ntp/index.ts';
import { OPENVPN } from './openvpn/index.ts';
import { POP3 } from './pop3/index.ts';
import { PORTS } from './ports.ts';
import { POSTGRESQL } from './postgresql/index.ts';
import { GOOGLE_QUIC } from './quic/google.ts';
import { QUIC } from './quic/index.ts';
import { RDP } from './rdp.ts';
import { REDIS } from './redis.ts';
import { RTMP } from './rtmp.ts';
import { RTCP, RTP } from './rtp/index.ts';
import { RTSP } from './rtsp.ts';
import { SIP } from './sip/index.ts';
import { SMB, SMB2 } from './smb/index.ts';
import { SMTP } from './smtp/index.ts';
import { SNMP } from './snmp/index.ts';
import { SSH } from './ssh/index.ts';
import { CLASSIC_STUN, STUN } from './stun/index.ts';
import { SUNRPC } from './sunrpc.ts';
import { SYSLOG } from './syslog.ts';
import { TFTP } from './tftp/index.ts';
import { TLS } from './tls/index.ts';
import { VNC } from './vnc.ts';
import { WEBSOCKET } from './websocket.ts';
import { WIREGUARD } from './wireguard/index.ts';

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
  DTLS,
  STUN,
  GOOGLE_QUIC,
  HTTP2,
  WEBSOCKET,
  RTSP,
  WIREGUARD,
  IKE,
  SMB,
  SMB2,
  RDP,
  VNC,
  BITTORRENT,
  BITTORRENT_DHT,
  BITTORRENT_UTP,
  BGP,
  MQTT,
  AMQP,
  POSTGRESQL,
  MYSQL,
  REDIS,
  MONGODB,
  KERBEROS,
  CLDAP,
  LDAP,
  IMAP,
  RTCP,
  RTP,
  RTMP,
  CLASSIC_STUN,
  OPENVPN,
  ESP,
  ICMP,
  ICMPV6,
  IGMP,
  NBNS,
  SYSLOG,
];

export const CATALOG: Catalog = { definitions: PROTOCOLS, ports: PORTS };
