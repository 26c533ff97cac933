import { Match, type Payload, type Signature } from '../../decode/readers/content.ts';
import { u16, u8 } from '../common/matching.ts';
import { CLIENT_HELLO, HANDSHAKE, mayStartRecord, RECORD, SERVER_HELLO, startsRecord } from './message.ts';

/** Of a hello, as far as its version's first octet. */
const TELLING = 5;

function startsHello(payload: Payload): boolean {
  const { bytes, start, length, ordinal, fromClient } = payload;
  if (bytes[start] !== HANDSHAKE) return false;
  // Clients that dodge filters cut their hello after as little as one octet, by segments or by records.
  if (length <= RECORD.octets) return fromClient && ordinal === 0;
  const type = u8(payload, RECORD.octets);
  if (type !== CLIENT_HELLO && type !== SERVER_HELLO) return false;
  if (Math.min(length - RECORD.octets, RECORD.length.in(bytes, start)) < TELLING) return true;
  return u8(payload, RECORD.octets + 1) === 0 && u8(payload, RECORD.octets + TELLING - 1) === 3;
}

/** RFC 5246, appendix E.2. */
const startsSsl2Hello = (payload: Payload): boolean =>
  u16(payload, 0) === 0x8000 + payload.length - 2 && u8(payload, 2) === CLIENT_HELLO && u8(payload, 3) === 3;

export const tlsSignature: Signature = {
  transport: 'tcp',
  test(payload) {
    const { bytes, start, end, length } = payload;
    if (!mayStartRecord(bytes, start, end)) return startsSsl2Hello(payload) ? Match.yes : Match.no;
    if (startsHello(payload)) return Match.yes;
    // The connection began before the capture. Records that fill a segment exactly are no accident.
    let at = start;
    while (at < end && startsRecord(bytes, at, end)) at += RECORD.octets + RECORD.length.in(bytes, at);
    if (at === start + length) return Match.yes;
    return at >= end ? Match.maybe : Match.no;
  },
};
