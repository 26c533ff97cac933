import { field, fields } from '../../decode/fields/catalogue.ts';
import { CUT_SHORT, type Cursor } from '../../decode/fields/cursor.ts';
import type { Headline } from '../../decode/fields/field.ts';
import { nameIn, octets } from '../../decode/fields/meanings.ts';
import { Measure, summarize, tree } from '../../decode/fields/protocol.ts';
import { readCertificate, X509 } from './certificate-tree.ts';
import { HelloReader } from './hello-tree.ts';
import {
  ALERT,
  alertFields,
  ALERTS,
  APPLICATION_DATA,
  CHANGE_CIPHER_SPEC,
  CLIENT_HELLO,
  FATAL,
  HANDSHAKE,
  HANDSHAKE_HEADER,
  HANDSHAKES,
  HELLO,
  mayStartRecord,
  RECORD,
  RECORDS,
  SERVER_HELLO,
  startsRecord,
} from './message.ts';

const [NEW_SESSION_TICKET, CERTIFICATE] = [4, 11];
/** Enough of an encrypted record to show. */
const KEPT_OF_DATA = 64;

/** `Cursor.phase`: who encrypts by now, and the type and unread length of a handshake message that spans records. */
const Phase = {
  clientEncrypts: 1,
  serverEncrypts: 2,
  isVersion13: 4,
  clientOwes: 8,
  typeShift: 4,
  owedShift: 9,
} as const;
const LASTING = Phase.clientEncrypts | Phase.serverEncrypts | Phase.isVersion13;

const TLS = fields('tls', {
  record: field.marker('Record'),
  'record.opaque_type': field.uint(8, 'Outer type', RECORDS),
  _type: field.uint(8, 'Content type', RECORDS),
  change_cipher_spec: field.marker('Change Cipher Spec'),
  app_data: field.bytes('Encrypted data'),
  alert_message: field.marker('Alert'),
  handshake: field.marker('Handshake'),
  'handshake.certificates_length': field.uint(24, 'Length of the certificates'),
  'handshake.certificate_length': field.uint(24, 'Certificate length'),
  'handshake.certificate': field.bytes('Certificate'),
  'handshake.session_ticket_lifetime_hint': field.uint(32, 'Ticket lifetime'),
  'handshake.session_ticket_length': field.uint(16, 'Ticket length'),
  'handshake.session_ticket': field.bytes('Ticket'),
});
const ALERT_FIELDS = alertFields('tls');

export const startsTls = ({ bytes, position, end }: Cursor): boolean => startsRecord(bytes, position, end);

function readHello(cursor: Cursor, isClient: boolean, said: string[]): void {
  const hello = new HelloReader(cursor, HELLO, isClient);
  try {
    hello.read();
  } finally {
    if (hello.serverName) said.push(`${said.pop()} (${hello.serverName})`);
    const isVersion13 = hello.version === 0x304 || hello.version >> 8 === 0x7f || hello.version >> 8 === 0xfb;
    if (!isClient && isVersion13) cursor.phase |= Phase.isVersion13;
  }
}

/** One handshake message. It adds its name to `said`. */
export function readHandshake(cursor: Cursor, said: string[]): void {
  const read = (): void => {
    const start = cursor.header(HANDSHAKE_HEADER);
    const type = HANDSHAKE_HEADER.type.in(cursor.bytes, start);
    said.push(nameIn(HANDSHAKES, type, 'Handshake'));
    cursor.within(HANDSHAKE_HEADER.length.in(cursor.bytes, start), () => {
      if (cursor.onlyRemembers && type !== SERVER_HELLO) return;
      if (type === CLIENT_HELLO || type === SERVER_HELLO) readHello(cursor, type === CLIENT_HELLO, said);
      else if (type === CERTIFICATE) {
        cursor.uint(TLS['handshake.certificates_length']);
        cursor.repeat(() =>
          readCertificate(cursor, TLS['handshake.certificate'], cursor.uint(TLS['handshake.certificate_length'])),
        );
      } else if (type === NEW_SESSION_TICKET) {
        cursor.uint(TLS['handshake.session_ticket_lifetime_hint']);
        cursor.read(TLS['handshake.session_ticket'], cursor.uint(TLS['handshake.session_ticket_length']));
      }
    });
  };
  cursor.group(TLS.handshake, read, HANDSHAKES[cursor.peek(1)]);
}

/** Encrypted handshake messages are random octets or a counter, which rarely have a known type and a short length. */
const startsHandshake = (cursor: Cursor): boolean =>
  cursor.remaining >= 4 &&
  cursor.peek(1) in HANDSHAKES &&
  cursor.peek(1, 1) === 0 &&
  (cursor.peek(4) !== 0 || cursor.remaining === 4);

/** Reads on in a message that an earlier record began. Its last part names it. */
function readOwed(cursor: Cursor, said: string[]): void {
  const owed = cursor.phase >> Phase.owedShift;
  const type = (cursor.phase >> Phase.typeShift) & 31;
  const length = Math.min(owed, cursor.remaining);
  cursor.phase = length < owed ? cursor.phase - (length << Phase.owedShift) : cursor.phase & LASTING;
  said.push(length < owed ? `Part of ${HANDSHAKES[type]}` : HANDSHAKES[type]);
  cursor.group(TLS.handshake, () => {
    if (length === owed) cursor.note(HANDSHAKE_HEADER.type, type);
    cursor.opaque(length, 'Fragment');
  });
}

function readHandshakes(cursor: Cursor, said: string[]): void {
  const { fromClient } = cursor;
  const isEncrypted = (cursor.phase & (fromClient ? Phase.clientEncrypts : Phase.serverEncrypts)) !== 0;
  if (cursor.phase > LASTING && Boolean(cursor.phase & Phase.clientOwes) === fromClient) readOwed(cursor, said);
  else if (isEncrypted || !startsHandshake(cursor)) {
    said.push('Encrypted Handshake');
    cursor.group(TLS.handshake, () => cursor.opaque(cursor.remaining, 'Encrypted'));
  }
  while (startsHandshake(cursor)) {
    const [type, length] = [cursor.peek(1), HANDSHAKE_HEADER.octets + cursor.peek(3, 1)];
    // The start of a hello is worth reading by itself.
    if (cursor.past && type !== CLIENT_HELLO && cursor.position + length > cursor.wireEnd) {
      cursor.phase =
        (cursor.phase & LASTING) |
        (fromClient ? Phase.clientOwes : 0) |
        (type << Phase.typeShift) |
        (length << Phase.owedShift);
      readOwed(cursor, said);
    } else readHandshake(cursor, said);
  }
}

export function readAlert(cursor: Cursor, line: Headline, { level, desc }: typeof ALERT_FIELDS): string {
  if (cursor.uint(level) === FATAL) line.tone = 'problem';
  return `Alert (${nameIn(ALERTS, cursor.uint(desc), 'number')})`;
}

function readContent(cursor: Cursor, type: number, line: Headline, said: string[]): void {
  if (type === HANDSHAKE) return readHandshakes(cursor, said);
  if (type === ALERT) {
    const read = (): string => (cursor.remaining === 2 ? readAlert(cursor, line, ALERT_FIELDS) : 'Encrypted Alert');
    return void cursor.group(TLS.alert_message, () => void said.push(read()));
  }
  said.push(RECORDS[type]);
  cursor.read(type === CHANGE_CIPHER_SPEC ? TLS.change_cipher_spec : TLS.app_data, cursor.remaining);
  // Version 1.3 sends this only for the sake of middleboxes, and a second hello may follow it.
  if (type === CHANGE_CIPHER_SPEC && !(cursor.phase & Phase.isVersion13)) {
    cursor.phase |= cursor.fromClient ? Phase.clientEncrypts : Phase.serverEncrypts;
  }
}

function readRecord(cursor: Cursor, line: Headline, said: string[]): void {
  // In version 1.3 the true type is encrypted, and a lone frame does not tell its version.
  const isOuter = cursor.phase & Phase.isVersion13 && cursor.peek(1) === APPLICATION_DATA;
  const type = cursor.uint(!cursor.past ? TLS._type : isOuter ? TLS['record.opaque_type'] : RECORD.content_type);
  cursor.uint(RECORD.version);
  const length = cursor.uint(RECORD.length);
  const continues = cursor.position + length > cursor.wireEnd;
  if (cursor.isShown) cursor.parent.text = octets(length) + (continues ? ', continued in the next segment' : '');
  try {
    cursor.within(length, () => readContent(cursor, type, line, said));
  } catch (error) {
    const wasNotKept = type === APPLICATION_DATA && cursor.position === KEPT_OF_DATA;
    if (error !== CUT_SHORT || !(continues || wasNotKept)) throw error;
    cursor.pass(cursor.remaining);
  }
}

export const tls = tree({
  name: 'tls',
  column: 'TLS',
  title: 'Transport Layer Security',
  yields: X509,
  measure(bytes, start, end) {
    if (!mayStartRecord(bytes, start, end)) return Measure.noMessage;
    return end - start < RECORD.octets ? Measure.needsMore : RECORD.octets + RECORD.length.in(bytes, start);
  },
  keeps: (bytes, start) => (bytes[start] === APPLICATION_DATA ? KEPT_OF_DATA : Infinity),
  remembers: (bytes, start) => bytes[start] !== APPLICATION_DATA,
  dissect(cursor, line) {
    line.tone = 'encrypted';
    const said: string[] = [];
    try {
      while (startsTls(cursor)) cursor.group(TLS.record, () => readRecord(cursor, line, said), RECORDS[cursor.peek(1)]);
    } finally {
      if (cursor.isShown) summarize(cursor, line, [...new Set(said)].join(', '));
    }
  },
});
