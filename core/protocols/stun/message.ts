// RFC 8489's header. TURN (RFC 8656) adds methods to it.
import { field, header } from '../../decode/fields/catalogue.ts';
import { hex } from '../../decode/fields/meanings.ts';

export const MAGIC_COOKIE = 0x2112a442;

export const HEADER = header('stun', {
  type: field.uint(16, 'Message type', hex),
  length: field.uint(16, 'Length'),
  cookie: field.bytes('Magic cookie', 4),
  id: field.bytes('Transaction ID', 12),
});

export function startsMessage(bytes: Uint8Array, at: number, end: number): boolean {
  if (at + HEADER.octets > end || bytes[at] >= 0x40) return false;
  return HEADER.cookie.in(bytes, at) === MAGIC_COOKIE;
}

/** ICE over TCP puts a length before each message (RFC 4571). */
export const FRAMING = 2;
