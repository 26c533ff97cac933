// RFC 8446's records and hellos. DTLS has the same hello with a cookie, and QUIC carries it without records.
import {
  field,
  type Fields,
  fields,
  type FieldSpec,
  header,
  type Layout,
  type Names,
} from '../../decode/fields/catalogue.ts';
import { hexNamed } from '../../decode/fields/meanings.ts';
import { ABSENT } from '../../decode/frame.ts';

export const [CHANGE_CIPHER_SPEC, ALERT, HANDSHAKE, APPLICATION_DATA] = [20, 21, 22, 23];
export const RECORDS: Names = {
  [CHANGE_CIPHER_SPEC]: 'Change Cipher Spec',
  [ALERT]: 'Alert',
  [HANDSHAKE]: 'Handshake',
  [APPLICATION_DATA]: 'Application Data',
};
export const [CLIENT_HELLO, SERVER_HELLO] = [1, 2];
export const HANDSHAKES: Names = {
  0: 'Hello Request',
  [CLIENT_HELLO]: 'Client Hello',
  [SERVER_HELLO]: 'Server Hello',
  3: 'Hello Verify Request',
  4: 'New Session Ticket',
  8: 'Encrypted Extensions',
  11: 'Certificate',
  12: 'Server Key Exchange',
  13: 'Certificate Request',
  14: 'Server Hello Done',
  15: 'Certificate Verify',
  16: 'Client Key Exchange',
  22: 'Certificate Status',
};
export const FATAL = 2;
export const ALERTS: Names = {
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
export const EXTENSIONS: Names = {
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
export const version = hexNamed({
  0x300: 'SSL 3.0',
  0x301: 'TLS 1.0',
  0x302: 'TLS 1.1',
  0x303: 'TLS 1.2',
  0x304: 'TLS 1.3',
  0xfeff: 'DTLS 1.0',
  0xfefd: 'DTLS 1.2',
  0xfefc: 'DTLS 1.3',
});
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
export const Extension = {
  serverName: 0,
  groups: 10,
  pointFormats: 11,
  signatures: 13,
  protocols: 16,
  delegatedCredentials: 34,
  versions: 43,
  keyShare: 51,
} as const;
const LONGEST_RECORD = 2 ** 14 + 2048;

export const RECORD = header('tls.record', {
  content_type: field.uint(8, 'Content type', RECORDS),
  version: field.uint(16, 'Version', version),
  length: field.uint(16, 'Length'),
});

export const HANDSHAKE_HEADER = header('tls.handshake', {
  type: field.uint(8, 'Type', HANDSHAKES),
  length: field.uint(24, 'Length'),
});

const HELLO_START = { version: field.uint(16, 'Version', version), random: field.bytes('Random', 32) };
const HELLO_REST = {
  session_id_length: field.uint(8, 'Session ID length'),
  session_id: field.bytes('Session ID'),
  cipher_suites_length: field.uint(16, 'Length'),
  ciphersuites: field.marker('Cipher suites'),
  ciphersuite: field.uint(16, 'Cipher suite', cipherSuite),
  comp_methods_length: field.uint(8, 'Compression methods'),
  comp_method: field.uint(8, 'Compression', { 0: 'None' }),
  extensions_length: field.uint(16, 'Extensions length'),
  'extension.type': field.uint(16, 'Type', EXTENSIONS),
  'extension.len': field.uint(16, 'Length'),
  extensions_server_name_list_len: field.uint(16, 'List length'),
  extensions_server_name_type: field.uint(8, 'Name type', { 0: 'Host name' }),
  extensions_server_name_len: field.uint(16, 'Name length'),
  extensions_server_name: field.text('Server name'),
  extensions_ec_point_formats_length: field.uint(8, 'List length'),
  extensions_ec_point_format: field.uint(8, 'Point format'),
  extensions_supported_groups_length: field.uint(16, 'List length'),
  extensions_supported_group: field.uint(16, 'Group', group),
  sig_hash_alg_len: field.uint(16, 'List length'),
  sig_hash_alg: field.uint(16, 'Signature algorithm', hexNamed({})),
  extensions_alpn_len: field.uint(16, 'List length'),
  extensions_alpn_str_len: field.uint(8, 'Length'),
  extensions_alpn_str: field.text('Application protocol'),
  'extensions.supported_versions_len': field.uint(8, 'List length'),
  'extensions.supported_version': field.uint(16, 'Supported version', version),
  extensions_key_share_client_length: field.uint(16, 'List length'),
  extensions_key_share_group: field.uint(16, 'Group', group),
  extensions_key_share_key_exchange_length: field.uint(16, 'Key length'),
  extensions_key_share_key_exchange: field.bytes('Key'),
  ja3_full: field.text('JA3 text'),
  ja3: field.text('JA3'),
  ja3s_full: field.text('JA3S text'),
  ja3s: field.text('JA3S'),
};

export interface HelloFields extends Readonly<Record<keyof typeof HELLO_REST, FieldSpec>> {
  readonly start: Layout & { readonly version: FieldSpec };
}

/** Wireshark names them alike under `tls` and `dtls`. */
export const helloFields = (protocol: string): HelloFields => ({
  start: header(`${protocol}.handshake`, HELLO_START),
  ...fields(`${protocol}.handshake`, HELLO_REST),
});

export const alertFields = (protocol: string): Fields<'level' | 'desc'> =>
  fields(`${protocol}.alert_message`, {
    level: field.uint(8, 'Level', { 1: 'Warning', [FATAL]: 'Fatal' }),
    desc: field.uint(8, 'Description', ALERTS),
  });

export const HELLO = helloFields('tls');

/** Whether the octets from `at` on, however few, can be the start of a record. */
export function mayStartRecord(bytes: Uint8Array, at: number, end: number): boolean {
  if (bytes[at] < CHANGE_CIPHER_SPEC || bytes[at] > APPLICATION_DATA) return false;
  if (end - at < RECORD.octets) return at + 1 >= end || bytes[at + 1] === 3;
  return bytes[at + 1] === 3 && bytes[at + 2] <= 4 && RECORD.length.in(bytes, at) <= LONGEST_RECORD;
}

export const startsRecord = (bytes: Uint8Array, at: number, end: number): boolean =>
  end - at >= RECORD.octets && mayStartRecord(bytes, at, end);

/** Where the list at `at` ends, by the length that it starts with. */
const pastList = (length: FieldSpec, bytes: Uint8Array, at: number, end: number): number =>
  at + length.size > end ? end : at + length.size + length.numberAt(bytes, at);

/** Where an extension's value starts, in the client's hello that follows its handshake header at `hello`; or `ABSENT`. */
export function findExtension(type: number, bytes: Uint8Array, hello: number, end: number, hasCookie = false): number {
  let at = pastList(HELLO.session_id_length, bytes, hello + HELLO.start.octets, end);
  if (hasCookie) at = pastList(HELLO.session_id_length, bytes, at, end);
  at = pastList(HELLO.cipher_suites_length, bytes, at, end);
  at = pastList(HELLO.comp_methods_length, bytes, at, end) + HELLO.extensions_length.size;
  const { 'extension.type': kind, 'extension.len': length } = HELLO;
  for (; at + kind.size + length.size <= end; at = pastList(length, bytes, at + kind.size, end)) {
    if (kind.numberAt(bytes, at) === type) return at + kind.size + length.size;
  }
  return ABSENT;
}

/** Where the server's name starts in such a hello; `ABSENT` if it has none, or `end` comes before the name's. */
export function findServerName(bytes: Uint8Array, hello: number, end: number, hasCookie = false): number {
  const list = findExtension(Extension.serverName, bytes, hello, end, hasCookie);
  const length = list + HELLO.extensions_server_name_list_len.size + HELLO.extensions_server_name_type.size;
  const name = length + HELLO.extensions_server_name_len.size;
  return list === ABSENT || name >= end || serverNameEnd(bytes, name) > end ? ABSENT : name;
}

export const serverNameEnd = (bytes: Uint8Array, name: number): number =>
  name + HELLO.extensions_server_name_len.numberAt(bytes, name - HELLO.extensions_server_name_len.size);

/** Where the hello starts, if the record at `at` holds a client's; or `ABSENT`. */
export function findClientHello(bytes: Uint8Array, at: number, end: number): number {
  const hello = at + RECORD.octets + HANDSHAKE_HEADER.octets;
  return hello < end && bytes[at] === HANDSHAKE && bytes[at + RECORD.octets] === CLIENT_HELLO ? hello : ABSENT;
}
