import type { Definition } from '../decode/definition.ts';
import type { Payload } from '../decode/readers/content.ts';
import { hasText, isBetween, startingWith, u16, u32, u8 } from './common/matching.ts';

const FRAME_HEADER = 9;
const SETTINGS = 0x0400;
const SETTING = 6;

/** A server's first frame: settings for the connection, the first of which is a registered one. */
function startsSettings(payload: Payload): boolean {
  if (payload.ordinal > 0 || u16(payload, 0) !== 0 || u16(payload, 3) !== SETTINGS || u32(payload, 5) !== 0)
    return false;
  const length = u8(payload, 2);
  return length > 0 && length % SETTING === 0 && isBetween(u16(payload, FRAME_HEADER), 1, 9);
}

/** RFC 9113, section 3.4. Over TLS it can't be seen. */
export const HTTP2: Definition = {
  name: 'http2',
  tone: 'web',
  signature: startingWith('tcp', 'P\0', (payload) => hasText(payload, 'PRI * HTTP/2.0\r\n') || startsSettings(payload)),
};
