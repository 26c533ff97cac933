import type { Signature } from '../../decode/readers/content.ts';
import { certainly, isBetween, u32, u8 } from '../matching.ts';

const OPTIONS = 236;
const MAGIC_COOKIE = 0x63825363;

/** RFC 2131: a request or a reply, whose options start with the cookie. */
export const dhcpSignature: Signature = certainly(
  'udp',
  (payload) => u32(payload, OPTIONS) === MAGIC_COOKIE && isBetween(u8(payload, 0), 1, 2),
);
