import { NEEDS_MORE, type SiteReader } from '../../decode/readers/content.ts';
import { CLIENT_HELLO, HANDSHAKE, HANDSHAKE_HEADER, RECORD } from './message.ts';
import { LONGEST_HELLO, serverNameIn } from './scattered-hello.ts';

/** The handshake without its records' headers, which may cut it anywhere. */
const joined = new Uint8Array(LONGEST_HELLO);

export const tlsSite: SiteReader = {
  source: 'tls',
  read({ bytes, start, end }) {
    let length = 0;
    let at = start;
    while (at + RECORD.octets <= end && bytes[at] === HANDSHAKE && length < joined.length) {
      const body = at + RECORD.octets;
      at = body + RECORD.length.in(bytes, at);
      const piece = bytes.subarray(body, Math.min(at, end, body + joined.length - length));
      joined.set(piece, length);
      length += piece.length;
    }
    const mayGoOn = length < joined.length && (at >= end || bytes[at] === HANDSHAKE);
    if (length > 0 && joined[0] !== CLIENT_HELLO) return undefined;
    if (length < HANDSHAKE_HEADER.octets) return mayGoOn ? NEEDS_MORE : undefined;
    const helloEnd = HANDSHAKE_HEADER.octets + HANDSHAKE_HEADER.length.in(joined, 0);
    const name = serverNameIn(joined, HANDSHAKE_HEADER.octets, Math.min(length, helloEnd));
    return name ?? (mayGoOn && length < helloEnd ? NEEDS_MORE : undefined);
  },
};
