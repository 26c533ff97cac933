// Google's QUIC from before the IETF's. Up to version 46 its hello is a table of tags in the clear.
import type { Definition } from '../../decode/definition.ts';
import { NEEDS_MORE, type Payload } from '../../decode/readers/content.ts';
import { isDigit } from '../../decode/readers/text.ts';
import { capturedOf, certainly, hasText, textOf, u16, u32, u8 } from '../common/matching.ts';

const HAS_VERSION_AND_ID = 0x09;
/** The headers of the packet and of its first frame end before this. */
const LATEST_HELLO = 48;
const ENTRY = 8;

const hasVersionAt = (payload: Payload, at: number): boolean =>
  hasText(payload, 'Q0', at) && isDigit(u8(payload, at + 2)) && isDigit(u8(payload, at + 3));

function namesVersion(payload: Payload): boolean {
  const flags = u8(payload, 0);
  if (flags >= 0xc0) return hasVersionAt(payload, 1);
  return (flags & 0xcb) === HAS_VERSION_AND_ID && hasVersionAt(payload, 9);
}

/** Each entry is a tag, and where its value ends among the values that follow the table. */
function readServerName(payload: Payload): string | undefined | typeof NEEDS_MORE {
  let hello = 0;
  while (!hasText(payload, 'CHLO', hello))
    if (++hello > LATEST_HELLO) return payload.ordinal < 3 ? NEEDS_MORE : undefined;
  const values = hello + ENTRY * (1 + u16(payload, hello + 4, true));
  for (let at = hello + ENTRY, start = values; at < values && start <= capturedOf(payload); at += ENTRY) {
    const end = values + u32(payload, at + 4, true);
    if (hasText(payload, 'SNI\0', at) && end > start && end <= capturedOf(payload)) return textOf(payload, start, end);
    start = end;
  }
  return undefined;
}

export const GOOGLE_QUIC: Definition = {
  name: 'gquic',
  application: 'quic',
  signature: certainly('udp', namesVersion),
  site: { source: 'quic', read: readServerName },
};
