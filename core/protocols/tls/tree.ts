import { CUT_SHORT, type Cursor, hexNamed, nameIn, type Names, octets } from '../../decode/fields/cursor.ts';
import type { Headline } from '../../decode/fields/field.ts';
import { type Protocol, summarize } from '../../decode/fields/protocol.ts';

const [CHANGE_CIPHER_SPEC, ALERT, HANDSHAKE, APPLICATION_DATA] = [20, 21, 22, 23];
const RECORDS: Names = {
  [CHANGE_CIPHER_SPEC]: 'Change Cipher Spec',
  [ALERT]: 'Alert',
  [HANDSHAKE]: 'Handshake',
  [APPLICATION_DATA]: 'Application Data',
};
const [CLIENT_HELLO, SERVER_HELLO] = [1, 2];
const HANDSHAKES: Names = {
  [CLIENT_HELLO]: 'Client Hello',
  [SERVER_HELLO]: 'Server Hello',
  4: 'New Session Ticket',
  11: 'Certificate',
  12: 'Server Key Exchange',
  13: 'Certificate Request',
  14: 'Server Hello Done',
  15: 'Certificate Verify',
  16: 'Client Key Exchange',
  22: 'Certificate Status',
};
const ALERTS: Names = {
  0: 'close notify',
  10: 'unexpected message',
  20: 'bad record MAC',
  40: 'handshake failure',
  42: 'bad certificate',
  45: 'certificate expired',
  46: 'certificate unknown',
  48: 'unknown authority',
  70: 'protocol version',
  80: 'internal error',
  112: 'unrecognized name',
};
const EXTENSIONS: Names = {
  0: 'Server name',
  5: 'Status request',
  10: 'Supported groups',
  11: 'Point formats',
  13: 'Signature algorithms',
  16: 'Application protocols',
  18: 'Certificate timestamps',
  21: 'Padding',
  23: 'Extended master secret',
  35: 'Session ticket',
  41: 'Pre-shared key',
  43: 'Supported versions',
  45: 'Key exchange modes',
  51: 'Key share',
  65037: 'Encrypted client hello',
  65281: 'Renegotiation',
};
const version = hexNamed({ 0x300: 'SSL 3.0', 0x301: 'TLS 1.0', 0x302: 'TLS 1.1', 0x303: 'TLS 1.2', 0x304: 'TLS 1.3' });
const group = hexNamed({ 23: 'secp256r1', 24: 'secp384r1', 25: 'secp521r1', 29: 'x25519', 4588: 'X25519MLKEM768' });
const cipherSuite = hexNamed({
  0x002f: 'RSA_WITH_AES_128_CBC_SHA',
  0x0035: 'RSA_WITH_AES_256_CBC_SHA',
  0x009c: 'RSA_WITH_AES_128_GCM_SHA256',
  0x009d: 'RSA_WITH_AES_256_GCM_SHA384',
  0x1301: 'AES_128_GCM_SHA256',
  0x1302: 'AES_256_GCM_SHA384',
  0x1303: 'CHACHA20_POLY1305_SHA256',
  0xc013: 'ECDHE_RSA_WITH_AES_128_CBC_SHA',
  0xc014: 'ECDHE_RSA_WITH_AES_256_CBC_SHA',
  0xc02b: 'ECDHE_ECDSA_WITH_AES_128_GCM_SHA256',
  0xc02c: 'ECDHE_ECDSA_WITH_AES_256_GCM_SHA384',
  0xc02f: 'ECDHE_RSA_WITH_AES_128_GCM_SHA256',
  0xc030: 'ECDHE_RSA_WITH_AES_256_GCM_SHA384',
  0xcca8: 'ECDHE_RSA_WITH_CHACHA20_POLY1305_SHA256',
  0xcca9: 'ECDHE_ECDSA_WITH_CHACHA20_POLY1305_SHA256',
});
const LONGEST_RECORD = 2 ** 14 + 2048;

export const startsTls = (cursor: Cursor): boolean =>
  cursor.remaining >= 5 &&
  cursor.peek(1) in RECORDS &&
  cursor.peek(1, 1) === 3 &&
  cursor.peek(1, 2) <= 4 &&
  cursor.peek(2, 3) <= LONGEST_RECORD;

/** A list that starts with its length in octets. */
function readList<Item>(cursor: Cursor, size: number, lengthName: string, readItem: () => Item): Item[] {
  const length = cursor.uint(size, `tls.handshake.${lengthName}`, 'Length');
  return cursor.within(length, () => cursor.repeat(readItem));
}

function readExtensionValue(cursor: Cursor, type: number, isClient: boolean): string | undefined {
  const field = (suffix: string): string => `tls.handshake.extensions${suffix}`;
  const readVersion = (): string => version(cursor.uint(2, field('.supported_version'), 'Version', version));
  switch (cursor.remaining > 0 && type) {
    case 0:
      return readList(cursor, 2, 'extensions_server_name_list_len', () => {
        cursor.uint(1, field('_server_name_type'), 'Type', { 0: 'Host name' });
        return cursor.text(cursor.uint(2, field('_server_name_len'), 'Length'), field('_server_name'), 'Name');
      })[0];
    case 10:
      readList(cursor, 2, 'extensions_supported_groups_length', () =>
        cursor.uint(2, field('_supported_group'), 'Group', group),
      );
      return undefined;
    case 16:
      return readList(cursor, 2, 'extensions_alpn_len', () =>
        cursor.text(cursor.uint(1, field('_alpn_str_len'), 'Length'), field('_alpn_str'), 'Protocol'),
      ).join(', ');
    case 43:
      return isClient
        ? readList(cursor, 1, 'extensions.supported_versions_len', readVersion).join(', ')
        : readVersion();
    default:
      return undefined;
  }
}

function readHello(cursor: Cursor, isClient: boolean, said: string[]): void {
  cursor.uint(2, 'tls.handshake.version', 'Version', version);
  cursor.opaque(32, 'tls.handshake.random', 'Random');
  const idLength = cursor.uint(1, 'tls.handshake.session_id_length', 'Session ID length');
  cursor.opaque(idLength, 'tls.handshake.session_id', 'Session ID');
  const readSuite = (): number => cursor.uint(2, 'tls.handshake.ciphersuite', 'Cipher suite', cipherSuite);
  const readCompression = (): number => cursor.uint(1, 'tls.handshake.comp_method', 'Compression', { 0: 'None' });
  if (isClient) {
    cursor.group('', 'Cipher suites', () => `${readList(cursor, 2, 'cipher_suites_length', readSuite).length} offered`);
    readList(cursor, 1, 'comp_methods_length', readCompression);
  } else {
    readSuite();
    readCompression();
  }
  if (cursor.remaining === 0) return;
  readList(cursor, 2, 'extensions_length', () => {
    const type = cursor.peek(2);
    const value = cursor.group('', nameIn(EXTENSIONS, type, 'Extension'), () => {
      cursor.uint(2, 'tls.handshake.extension.type', 'Type', EXTENSIONS);
      const length = cursor.uint(2, 'tls.handshake.extension.len', 'Length');
      return cursor.within(length, () => readExtensionValue(cursor, type, isClient));
    });
    if (type === 0 && value) said.push(`${said.pop()} (${value})`);
  });
}

/** Encrypted handshake messages are random octets, which rarely have a known type and a length below 64 KB. */
const startsHandshake = (cursor: Cursor): boolean =>
  cursor.remaining >= 4 && cursor.peek(1) in HANDSHAKES && cursor.peek(1, 1) === 0;

function readHandshakes(cursor: Cursor, said: string[]): void {
  if (!startsHandshake(cursor)) said.push('Encrypted Handshake');
  while (startsHandshake(cursor)) {
    cursor.group('tls.handshake', HANDSHAKES[cursor.peek(1)], () => {
      const type = cursor.uint(1, 'tls.handshake.type', 'Type', HANDSHAKES);
      said.push(HANDSHAKES[type]);
      cursor.within(cursor.uint(3, 'tls.handshake.length', 'Length'), () => {
        if (type === CLIENT_HELLO || type === SERVER_HELLO) readHello(cursor, type === CLIENT_HELLO, said);
      });
    });
  }
}

function readAlert(cursor: Cursor, line: Headline): string {
  if (cursor.remaining !== 2) return 'Encrypted Alert';
  if (cursor.uint(1, 'tls.alert_message.level', 'Level', { 1: 'Warning', 2: 'Fatal' }) === 2) line.tone = 'problem';
  return `Alert (${nameIn(ALERTS, cursor.uint(1, 'tls.alert_message.desc', 'Description', ALERTS), 'number')})`;
}

function readRecord(cursor: Cursor, line: Headline, said: string[]): void {
  cursor.group('tls.record', RECORDS[cursor.peek(1)], (record) => {
    // Wireshark's name for this depends on the version that the connection agreed on earlier.
    const type = cursor.uint(1, '', 'Content type', RECORDS);
    cursor.uint(2, 'tls.record.version', 'Version', version);
    const length = cursor.uint(2, 'tls.record.length', 'Length');
    const continues = cursor.position + length > cursor.wireEnd;
    record.text = octets(length) + (continues ? ', continued in the next segment' : '');
    try {
      cursor.within(length, () => {
        if (type === HANDSHAKE) readHandshakes(cursor, said);
        else said.push(type === ALERT ? readAlert(cursor, line) : RECORDS[type]);
      });
    } catch (error) {
      if (error !== CUT_SHORT || !continues) throw error;
      cursor.take(cursor.remaining);
    }
  });
}

export const tls: Protocol = {
  name: 'tls',
  column: 'TLS',
  title: 'Transport Layer Security',
  dissect(cursor, line) {
    line.tone = 'encrypted';
    const said: string[] = [];
    try {
      while (startsTls(cursor)) readRecord(cursor, line, said);
    } finally {
      summarize(cursor, line, [...new Set(said)].join(', '));
    }
  },
};
