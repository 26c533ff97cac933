// RFC 2131's message.
import { field, header, type Names } from '../../decode/fields/catalogue.ts';
import { hex, seconds } from '../../decode/fields/meanings.ts';
import { ABSENT } from '../../decode/frame.ts';

export const Option = { pad: 0, hostName: 12, requestedAddress: 50, type: 53, serverId: 54, end: 255 } as const;
export const Type = { discover: 1, offer: 2, request: 3, ack: 5, nak: 6, inform: 8 } as const;
export const OPERATIONS: Names = { 1: 'Request', 2: 'Reply' };
const MAGIC_COOKIE = 0x63825363;

export const DHCP = header('dhcp', {
  type: field.uint(8, 'Operation', OPERATIONS),
  'hw.type': field.uint(8, 'Hardware type', { 1: 'Ethernet' }),
  'hw.len': field.uint(8, 'Hardware address length'),
  hops: field.uint(8, 'Hops'),
  id: field.uint(32, 'Transaction ID', hex),
  secs: field.uint(16, 'Time elapsed', seconds),
  flags: field.over(16, 'Flags', hex),
  'flags.bc': field.flag('Broadcast'),
  _flags: field.unused(15),
  'ip.client': field.ipv4('Client address'),
  'ip.your': field.ipv4('Assigned address'),
  'ip.server': field.ipv4('Next server'),
  'ip.relay': field.ipv4('Relay'),
  'hw.mac_addr': field.mac('Client MAC address'),
  'hw.addr_padding': field.bytes('Padding', 10),
  server: field.text('Server name', 64),
  file: field.text('Boot file', 128),
  cookie: field.ipv4('Magic cookie'),
});

/** Without the cookie it is BOOTP. */
export const hasOptions = (view: DataView, start: number, end: number): boolean =>
  end - start >= DHCP.octets && view.getInt32(start + DHCP.cookie.offset) === MAGIC_COOKIE;

/** Where the value of an option of at least that length starts; its length is the octet before. */
export function findOption(view: DataView, start: number, end: number, code: number, least: number): number {
  for (let at = start + DHCP.octets; at + 1 < end && view.getUint8(at) !== Option.end;) {
    const length = view.getUint8(at + 1);
    if (view.getUint8(at) === code) return at + 2 + length <= end && length >= least ? at + 2 : ABSENT;
    at += view.getUint8(at) === Option.pad ? 1 : 2 + length;
  }
  return ABSENT;
}

/** A `Type`, or 0. */
export function typeOf(view: DataView, start: number, end: number): number {
  const at = findOption(view, start, end, Option.type, 1);
  return at === ABSENT ? 0 : view.getUint8(at);
}
