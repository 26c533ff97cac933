import { field, fields, header, type Names } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { hexNamed } from '../../decode/fields/meanings.ts';
import { summarize, tree } from '../../decode/fields/protocol.ts';
import { readInitial, readVarint } from './initial-tree.ts';
import { longPacketOf, startsLongHeader, VERSION_2 } from './packet.ts';

const NEGOTIATION = 0;
const VERSIONS: Names = { [NEGOTIATION]: 'Negotiation', 1: 'Version 1', [VERSION_2]: 'Version 2' };
const TYPES: Names = { 0: 'Initial', 1: '0-RTT', 2: 'Handshake', 3: 'Retry' };
const TYPES_OF_VERSION_2: Names = { 0: 'Retry', 1: 'Initial', 2: '0-RTT', 3: 'Handshake' };
const RETRY_TAG_LENGTH = 16;
const version = hexNamed(VERSIONS);

const FORM = field.uint(1, 'Header form', { 0: 'Short', 1: 'Long' });
const LONG = header('quic', {
  header_form: FORM,
  _fixed: field.unused(1),
  'long.packet_type': field.uint(2, 'Type', TYPES),
  _rest: field.unused(4),
});
const LONG_2 = header('quic', {
  header_form: FORM,
  _fixed: field.unused(1),
  'long.packet_type_v2': field.uint(2, 'Type', TYPES_OF_VERSION_2),
  _rest: field.unused(4),
});
const SHORT = header('quic', {
  header_form: FORM,
  _fixed: field.unused(1),
  spin_bit: field.flag('Spin bit'),
  _rest: field.unused(5),
});
const QUIC = fields('quic', {
  version: field.uint(32, 'Version', version),
  dcil: field.uint(8, 'Destination ID length'),
  dcid: field.bytes('Destination ID'),
  scil: field.uint(8, 'Source ID length'),
  scid: field.bytes('Source ID'),
  supported_version: field.uint(32, 'Supported version', version),
  retry_token: field.bytes('Token'),
  retry_integrity_tag: field.bytes('Integrity tag'),
  token_length: field.number('Token length'),
  token: field.bytes('Token'),
  length: field.number('Length'),
});

const hasLongHeader = (cursor: Cursor): boolean => cursor.remaining >= 7 && cursor.peek(1) >= 0x80;

export const startsQuic = ({ bytes, position, end }: Cursor): boolean => startsLongHeader(bytes, position, end);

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

function readLongPacket(cursor: Cursor): string {
  const packet = longPacketOf(cursor.rest);
  const number = cursor.peek(4, 1);
  const type = (number === VERSION_2 ? TYPES_OF_VERSION_2 : TYPES)[
    LONG['long.packet_type'].in(cursor.bytes, cursor.position)
  ];
  cursor.header(number === VERSION_2 ? LONG_2 : LONG, number === NEGOTIATION ? [LONG['long.packet_type']] : []);
  cursor.uint(QUIC.version);
  const id = cursor.read(QUIC.dcid, cursor.uint(QUIC.dcil));
  cursor.read(QUIC.scid, cursor.uint(QUIC.scil));
  if (number === NEGOTIATION) {
    cursor.repeat(() => cursor.uint(QUIC.supported_version));
    return 'Version negotiation';
  }
  if (type === 'Retry') {
    cursor.read(QUIC.retry_token, cursor.remaining - RETRY_TAG_LENGTH);
    cursor.read(QUIC.retry_integrity_tag, RETRY_TAG_LENGTH);
  } else {
    if (type === 'Initial') cursor.read(QUIC.token, readVarint(cursor, QUIC.token_length));
    cursor.opaque(Math.min(readVarint(cursor, QUIC.length), cursor.remaining), 'Encrypted');
  }
  const hello = packet && type === 'Initial' && !cursor.isQuoted ? readInitial(cursor, packet) : undefined;
  if (hello) return `${type}: ${hello}`;
  return id ? `${type} DCID=${id}` : type;
}

function readShortPacket(cursor: Cursor): string {
  cursor.header(SHORT);
  cursor.opaque(cursor.remaining, 'Destination ID and encrypted data');
  return 'Protected payload';
}

export const quic = tree({
  name: 'quic',
  column: 'QUIC',
  title: 'QUIC',
  yields: ['tls'],
  continues: mayBeQuic,
  remembers: (bytes, start) => bytes[start] >= 0x80,
  dissect(cursor, line) {
    line.tone = 'encrypted';
    const packets: string[] = [];
    while (cursor.remaining > 0 && mayBeQuic(cursor)) {
      packets.push(cursor.group('Packet', () => (hasLongHeader(cursor) ? readLongPacket : readShortPacket)(cursor)));
      summarize(cursor, line, packets.join(', '));
    }
  },
});
