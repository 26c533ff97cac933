import type { Protocol } from '../../decode/directory/protocol.ts';
import { CONNECT } from '../../decode/directory/verbs.ts';
import { IpProtocol } from '../../decode/frame.ts';
import { Dialect, wordOf } from '../../analysis/transactions/service.ts';
import { Orientation } from '../../analysis/transactions/transaction.ts';

const TCP_DIALECTS: Readonly<Record<string, number | undefined>> = {
  http: Dialect.http,
  smtp: Dialect.smtp,
  pop3: Dialect.pop3,
  ftp: Dialect.ftp,
  'ftp-data': Dialect.transfer,
  dns: Dialect.dns,
  tls: Dialect.encryptedTurns,
};
const UDP_DIALECTS: Readonly<Record<string, number | undefined>> = {
  dns: Dialect.dns,
  snmp: Dialect.snmp,
  dhcp: Dialect.dhcp,
  ntp: Dialect.ntp,
  rtp: Dialect.rtp,
};
const Port = { ssh: 22, dhcpv6: 547, mdns: 5353, llmnr: 5355 } as const;
const SNMP_TAGS: Readonly<Record<string, number | undefined>> = {
  get: 0xa0,
  'get-next': 0xa1,
  set: 0xa3,
  'get-bulk': 0xa5,
  'inform-request': 0xa6,
};

/** How the tracker follows a transport protocol or an application. */
export function dialectOf({ level, layer, parent, definition, wildcard, network }: Protocol): number {
  const dialect = definition?.name === 'llmnr' ? 'dns' : (definition?.application ?? definition?.name);
  if (!wildcard || network === undefined) return Dialect.none;
  if (level === 'transport') {
    if (layer === IpProtocol.tcp) return Dialect.turns;
    return layer === (network.addressLength === 4 ? IpProtocol.icmp : IpProtocol.icmpv6) ? Dialect.icmp : Dialect.none;
  }
  if (level !== 'application') return Dialect.none;
  if (parent?.layer === IpProtocol.tcp) {
    return layer === Port.ssh ? Dialect.encryptedTurns : (TCP_DIALECTS[dialect ?? ''] ?? Dialect.turns);
  }
  // Multicast name resolution has no server, and silence is a proper answer.
  if (parent?.layer !== IpProtocol.udp || layer === Port.mdns || layer === Port.llmnr) return Dialect.none;
  if (layer === Port.dhcpv6) return network.addressLength === 16 ? Dialect.dhcpv6 : Dialect.none;
  return UDP_DIALECTS[dialect ?? ''] ?? Dialect.none;
}

export const TCP_ORIENTATIONS = [Orientation.transaction, Orientation.throughput];

export function orientationsOf(dialect: number, { level, layer, parent }: Protocol): readonly number[] {
  if (dialect === Dialect.rtp) return [Orientation.streaming];
  if (dialect === Dialect.transfer) return [Orientation.throughput];
  const overTcp = (level === 'transport' ? layer : parent?.layer) === IpProtocol.tcp;
  return overTcp && dialect !== Dialect.ftp ? TCP_ORIENTATIONS : [Orientation.transaction];
}

/** What the tracker will look a verb up by. Undefined for verbs that are no request. */
export function verbKey(dialect: number, { layer, name }: Protocol): number | undefined {
  if (dialect === Dialect.snmp) return SNMP_TAGS[name];
  const isText =
    dialect === Dialect.http || dialect === Dialect.smtp || dialect === Dialect.pop3 || dialect === Dialect.ftp;
  return isText && layer !== CONNECT && name !== 'xcmd' ? wordOf(name) : undefined;
}
