import { type Cursor, flag, hexNamed, type Names } from '../../decode/fields/cursor.ts';
import { type Protocol, summarize } from '../../decode/fields/protocol.ts';

const [NEGOTIATION, VERSION_2] = [0, 0x6b3343cf];
const VERSIONS: Names = { [NEGOTIATION]: 'Negotiation', 1: 'Version 1', [VERSION_2]: 'Version 2' };
const TYPES: Names = { 0: 'Initial', 1: '0-RTT', 2: 'Handshake', 3: 'Retry' };
const TYPES_OF_VERSION_2: Names = { 0: 'Retry', 1: 'Initial', 2: '0-RTT', 3: 'Handshake' };
const LAST_DRAFT = 34;
const RETRY_TAG_LENGTH = 16;
const version = hexNamed(VERSIONS);

const hasLongHeader = (cursor: Cursor): boolean => cursor.remaining >= 7 && cursor.peek(1) >= 0x80;
const isDraft = (number: number): boolean => number > 0xff000000 && number <= 0xff000000 + LAST_DRAFT;

/** A long header of a standard version, which is safe to recognize on any port. */
export function startsQuic(cursor: Cursor): boolean {
  if (!hasLongHeader(cursor) || cursor.peek(1) < 0xc0 || cursor.peek(1, 5) > 20) return false;
  const number = cursor.peek(4, 1);
  return number === 1 || number === VERSION_2 || isDraft(number);
}

/** After its two connection IDs, such a packet holds nothing but versions. */
function negotiatesVersion({ rest }: Cursor): boolean {
  const listLength = rest.length - 7 - rest[5] - rest[6 + rest[5]];
  return (
    rest.subarray(1, 5).every((octet) => octet === 0) && listLength > 0 && listLength <= 256 && listLength % 4 === 0
  );
}

/** What QUIC can look like on its own port. Google's older protocol of that name has neither top bit set. */
export const mayBeQuic = (cursor: Cursor): boolean =>
  hasLongHeader(cursor) ? startsQuic(cursor) || negotiatesVersion(cursor) : cursor.peek(1) >> 6 === 1;

function readVariableLength(cursor: Cursor, name: string, label: string): number {
  const size = 1 << (cursor.peek(1) >> 6);
  const value = cursor.take(size).reduce((sum, octet, i) => sum * 256 + (i === 0 ? octet & 0x3f : octet), 0);
  cursor.add(size, name, label, value);
  return value;
}

function readLongPacket(cursor: Cursor): string {
  const number = cursor.peek(4, 1);
  const [types, typeName] = number === VERSION_2 ? [TYPES_OF_VERSION_2, 'packet_type_v2'] : [TYPES, 'packet_type'];
  const [, type] = cursor.bits(
    1,
    [0x80, 'quic.header_form', 'Header form', { 1: 'Long' }],
    [0x30, number === NEGOTIATION ? '' : `quic.long.${typeName}`, 'Type', types],
  );
  cursor.uint(4, 'quic.version', 'Version', version);
  const id = cursor.opaque(cursor.uint(1, 'quic.dcil', 'Destination ID length'), 'quic.dcid', 'Destination ID');
  cursor.opaque(cursor.uint(1, 'quic.scil', 'Source ID length'), 'quic.scid', 'Source ID');
  if (number === NEGOTIATION) {
    cursor.repeat(() => cursor.uint(4, 'quic.supported_version', 'Supported version', version));
    return 'Version negotiation';
  }
  if (types[type] === 'Retry') {
    cursor.opaque(cursor.remaining - RETRY_TAG_LENGTH, 'quic.retry_token', 'Token');
    cursor.opaque(RETRY_TAG_LENGTH, 'quic.retry_integrity_tag', 'Integrity tag');
  } else {
    if (types[type] === 'Initial') {
      cursor.opaque(readVariableLength(cursor, 'quic.token_length', 'Token length'), 'quic.token', 'Token');
    }
    cursor.opaque(Math.min(readVariableLength(cursor, 'quic.length', 'Length'), cursor.remaining), '', 'Encrypted');
  }
  return id ? `${types[type]} DCID=${id}` : types[type];
}

function readShortPacket(cursor: Cursor): string {
  cursor.bits(1, [0x80, 'quic.header_form', 'Header form', { 0: 'Short' }], [0x20, 'quic.spin_bit', 'Spin bit', flag]);
  cursor.opaque(cursor.remaining, '', 'Destination ID and encrypted data');
  return 'Protected payload';
}

export const quic: Protocol = {
  name: 'quic',
  column: 'QUIC',
  title: 'QUIC',
  dissect(cursor, line) {
    line.tone = 'encrypted';
    const packets: string[] = [];
    while (cursor.remaining > 0 && mayBeQuic(cursor)) {
      packets.push(
        cursor.group('', 'Packet', () => (hasLongHeader(cursor) ? readLongPacket : readShortPacket)(cursor)),
      );
      summarize(cursor, line, packets.join(', '));
    }
  },
};
