import { ABSENT } from '../../decode/frame.ts';
import { NEEDS_MORE, type Payload, type SiteReader } from '../../decode/readers/content.ts';
import { CLIENT_HELLO, findClientHello, HANDSHAKE, HANDSHAKE_HEADER, RECORD } from './message.ts';
import { LONGEST_HELLO, serverNameIn } from './scattered-hello.ts';

/** The handshake without its records' headers, which may cut it anywhere. */
const joined = new Uint8Array(LONGEST_HELLO);

/** Nearly every hello has its name in the first record, where it can be read in place. */
function inFirstRecord({ bytes, start, end }: Payload): string | undefined {
  const hello = findClientHello(bytes, start, end);
  if (hello === ABSENT) return undefined;
  const body = start + RECORD.octets;
  const recordEnd = body + Math.min(RECORD.length.in(bytes, start), LONGEST_HELLO);
  return serverNameIn(bytes, hello, Math.min(end, recordEnd, hello + HANDSHAKE_HEADER.length.in(bytes, body)));
}

function inJoinedRecords({ bytes, start, end }: Payload): ReturnType<SiteReader['read']> {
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
}

export const tlsSite: SiteReader = {
  source: 'tls',
  read: (payload) => inFirstRecord(payload) ?? inJoinedRecords(payload),
};
