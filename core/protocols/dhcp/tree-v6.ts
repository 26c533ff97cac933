import { field, fields, type FieldSpec } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { nameIn } from '../../decode/fields/meanings.ts';
import { summarize, tree } from '../../decode/fields/protocol.ts';
import { HEADER, MESSAGES, OPTION, Option, OPTIONS, Type } from './message-v6.ts';

const DEEPEST = 8;

const DHCPV6 = fields('dhcpv6', {
  hopcount: field.uint(8, 'Hops'),
  linkaddr: field.ipv6('Link'),
  peeraddr: field.ipv6('Peer'),
  'duid.bytes': field.bytes('Identifier'),
  'iaaddr.ip': field.ipv6('Address'),
  'iaprefix.pref_addr': field.ipv6('Prefix'),
  dns_server: field.ipv6('DNS server'),
});
const RELAY: readonly FieldSpec[] = [DHCPV6.hopcount, DHCPV6.linkaddr, DHCPV6.peeraddr];

function readValue(cursor: Cursor, type: number, depth: number): string | void {
  if (type === Option.client || type === Option.server) return cursor.read(DHCPV6['duid.bytes'], cursor.remaining);
  if (type === Option.dns) return cursor.repeat(() => cursor.read(DHCPV6.dns_server)).join(', ');
  if (type === Option.address) return cursor.read(DHCPV6['iaaddr.ip']);
  if (type === Option.prefix) {
    cursor.opaque(9, 'Lifetimes and length');
    return cursor.read(DHCPV6['iaprefix.pref_addr']);
  }
  if (depth === DEEPEST) return;
  if (type === Option.relayed) return readMessage(cursor, depth + 1);
  if (type !== Option.addresses && type !== Option.prefixes) return;
  cursor.opaque(12, 'Association and times');
  readOptions(cursor, depth + 1);
}

function readOptions(cursor: Cursor, depth: number): void {
  cursor.repeat(() =>
    cursor.group(nameIn(OPTIONS, cursor.peek(2), 'Option'), () => {
      const type = cursor.uint(OPTION.type);
      return cursor.within(cursor.uint(OPTION.length), () => readValue(cursor, type, depth));
    }),
  );
}

function readMessage(cursor: Cursor, depth: number): string {
  const type = cursor.uint(HEADER.msgtype);
  const isRelayed = type === Type.relayForward || type === Type.relayReply;
  const about = (isRelayed ? RELAY : [HEADER.xid]).map((spec) => cursor.read(spec)).at(-1);
  readOptions(cursor, depth);
  return `${nameIn(MESSAGES, type, 'Type')} ${about}`;
}

export const dhcpv6 = tree({
  name: 'dhcpv6',
  column: 'DHCPv6',
  title: 'Dynamic Host Configuration Protocol for IPv6',
  remembers: () => false,
  dissect(cursor, line) {
    line.tone = 'naming';
    summarize(cursor, line, readMessage(cursor, 0));
  },
});
