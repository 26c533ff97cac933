import { field, fields } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import type { Headline } from '../../decode/fields/field.ts';
import { nameIn, octets } from '../../decode/fields/meanings.ts';
import { summarize, tree } from '../../decode/fields/protocol.ts';
import { recentHandshakes } from '../tls/handshakes.ts';
import { HelloReader } from '../tls/hello-tree.ts';
import {
  ALERT,
  alertFields,
  APPLICATION_DATA,
  CLIENT_HELLO,
  HANDSHAKE,
  HANDSHAKES,
  helloFields,
  RECORDS,
  SERVER_HELLO,
} from '../tls/message.ts';
import { readAlert } from '../tls/tree.ts';
import { FRAGMENT, FragmentedHello, RECORD, startsRecord } from './message.ts';

const VERIFY_REQUEST = 3;
const HELLO = helloFields('dtls');
const ALERT_FIELDS = alertFields('dtls');

const DTLS = fields('dtls', {
  record: field.marker('Record'),
  handshake: field.marker('Handshake'),
  'handshake.cookie_length': field.uint(8, 'Cookie length'),
  'handshake.cookie': field.bytes('Cookie'),
  change_cipher_spec: field.marker('Change Cipher Spec'),
  app_data: field.bytes('Encrypted data'),
  alert_message: field.marker('Alert'),
});

const helloOf = recentHandshakes(() => new FragmentedHello());

const readCookie = (cursor: Cursor): void =>
  void cursor.read(DTLS['handshake.cookie'], cursor.uint(DTLS['handshake.cookie_length']));

/** Returns the server's name. */
function readBody(cursor: Cursor, type: number): string | undefined {
  if (type === VERIFY_REQUEST) {
    cursor.uint(HELLO.start.version);
    readCookie(cursor);
  }
  if (type !== CLIENT_HELLO && type !== SERVER_HELLO) return undefined;
  const hello = new HelloReader(cursor, HELLO, type === CLIENT_HELLO);
  hello.read(type === CLIENT_HELLO ? (): void => readCookie(cursor) : undefined);
  return hello.serverName;
}

/** The client's whole hello, if this fragment of the header at `start` completes it. */
function completeHello(cursor: Cursor, start: number): Uint8Array | undefined {
  const { bytes, end } = cursor;
  return cursor.recall((memory): Uint8Array[] => {
    const [hello, length] = [helloOf(memory), FRAGMENT.length.in(bytes, start)];
    hello.addFragment(bytes, start, end);
    if (hello.whole < length) return [];
    hello.clear();
    return [hello.bytes.slice(0, length)];
  })?.[0];
}

function readHandshake(cursor: Cursor): string {
  const { bytes } = cursor;
  const start = cursor.header(FRAGMENT);
  const [type, length] = [FRAGMENT.type.in(bytes, start), FRAGMENT.fragment_length.in(bytes, start)];
  const name = nameIn(HANDSHAKES, type, 'Handshake');
  const named = (server: string | undefined): string => (server ? `${name} (${server})` : name);
  return cursor.within(length, () => {
    if (length === FRAGMENT.length.in(bytes, start)) return named(readBody(cursor, type));
    const whole = type === CLIENT_HELLO ? completeHello(cursor, start) : undefined;
    return whole ? named(cursor.visit('Reassembled DTLS', whole, () => readBody(cursor, type))) : `Part of ${name}`;
  });
}

function readContent(cursor: Cursor, type: number, isEncrypted: boolean, line: Headline): string {
  if (type !== HANDSHAKE && type !== ALERT) {
    cursor.read(type === APPLICATION_DATA ? DTLS.app_data : DTLS.change_cipher_spec, cursor.remaining);
    return RECORDS[type];
  }
  const spec = type === ALERT ? DTLS.alert_message : DTLS.handshake;
  const said: string[] = [];
  const read = (): void => {
    if (isEncrypted) {
      cursor.opaque(cursor.remaining, 'Encrypted');
      said.push(`Encrypted ${RECORDS[type]}`);
    } else said.push(type === ALERT ? readAlert(cursor, line, ALERT_FIELDS) : readHandshake(cursor));
  };
  cursor.repeat(() => cursor.group(spec, read));
  return said.join(', ');
}

export const dtls = tree({
  name: 'dtls',
  column: 'DTLS',
  title: 'Datagram Transport Layer Security',
  dissect(cursor, line) {
    const { bytes } = cursor;
    line.tone = 'encrypted';
    const said = new Set<string>();
    const readRecord = (): string => {
      const start = cursor.header(RECORD);
      const [length, isEncrypted] = [RECORD.length.in(bytes, start), RECORD.epoch.in(bytes, start) > 0];
      said.add(cursor.within(length, () => readContent(cursor, bytes[start], isEncrypted, line)));
      return octets(length);
    };
    try {
      while (startsRecord(bytes, cursor.position, cursor.end))
        cursor.group(DTLS.record, readRecord, RECORDS[cursor.peek(1)]);
    } finally {
      summarize(cursor, line, [...said].join(', '));
    }
  },
});
