// RFC 4253's packets, as far as the keys are agreed.
import { createHash } from 'node:crypto';
import { field, fields, header, type Names } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { octets } from '../../decode/fields/meanings.ts';
import { summarize, tree } from '../../decode/fields/protocol.ts';
import { unreadText } from '../common/lines.ts';
import { withinLine } from '../common/payload.ts';

const KEY_EXCHANGE_INIT = 20;
const MESSAGES: Names = {
  1: 'Disconnect',
  2: 'Ignore',
  4: 'Debug',
  [KEY_EXCHANGE_INIT]: 'Key exchange offer',
  21: 'New keys',
  // What these five mean depends on the method that was agreed.
  ...Object.fromEntries([30, 31, 32, 33, 34].map((code) => [code, 'Key exchange'])),
};
const LONGEST_PACKET = 35_000;
const BLOCK = 8;

const PACKET = header('ssh', {
  packet_length: field.uint(32, 'Length'),
  padding_length: field.uint(8, 'Padding length'),
  message_code: field.uint(8, 'Message', MESSAGES),
});

const SSH = fields('ssh', {
  protocol: field.text('Version'),
  direction: field.flag('Direction', { 0: 'To the server', 1: 'To the client' }),
  cookie: field.bytes('Cookie', 16),
  'kex.hassh': field.text("Client's fingerprint (HASSH)"),
  'kex.hasshserver': field.text("Server's fingerprint (HASSH)"),
  padding_string: field.bytes('Padding'),
  packet_length_encrypted: field.bytes('Encrypted length', 4),
  encrypted_packet: field.bytes('Encrypted packet'),
});

const OFFERS = Object.values(
  fields('ssh', {
    kex_algorithms: field.text('Key exchange methods'),
    server_host_key_algorithms: field.text('Host keys'),
    encryption_algorithms_client_to_server: field.text('Ciphers to the server'),
    encryption_algorithms_server_to_client: field.text('Ciphers to the client'),
    mac_algorithms_client_to_server: field.text('Integrity checks to the server'),
    mac_algorithms_server_to_client: field.text('Integrity checks to the client'),
    compression_algorithms_client_to_server: field.text('Compression to the server'),
    compression_algorithms_server_to_client: field.text('Compression to the client'),
  }),
);

/** Some ciphers leave the length in the clear, but then it alone, without its own four octets, fills whole blocks. */
function clearLength(bytes: Uint8Array, at: number, end: number): number | undefined {
  if (at + PACKET.octets > end || !(PACKET.message_code.in(bytes, at) in MESSAGES)) return undefined;
  const length = PACKET.packet_length.size + PACKET.packet_length.in(bytes, at);
  return length <= LONGEST_PACKET && length % BLOCK === 0 ? length : undefined;
}

function readOffer(cursor: Cursor): void {
  cursor.read(SSH.cookie);
  const lists = OFFERS.map((spec) => {
    const length = cursor.peek(4);
    cursor.pass(4);
    const list = unreadText(cursor, length);
    cursor.read(spec, length);
    return list;
  });
  const fingerprint = SSH[cursor.fromClient ? 'kex.hassh' : 'kex.hasshserver'];
  const own = (cursor.fromClient ? [0, 2, 4, 6] : [0, 3, 5, 7]).map((place) => lists[place]);
  if (cursor.needs(fingerprint)) cursor.note(fingerprint, createHash('md5').update(own.join(';')).digest('hex'));
}

function readPacket(cursor: Cursor): string {
  const { bytes, position, end, remaining } = cursor;
  if (unreadText(cursor, 4) === 'SSH-') return withinLine(cursor, () => cursor.read(SSH.protocol, cursor.remaining));
  const length = clearLength(bytes, position, end);
  if (length === undefined) {
    cursor.read(SSH.packet_length_encrypted, Math.min(4, remaining));
    cursor.read(SSH.encrypted_packet, cursor.remaining);
    return `Encrypted, ${octets(remaining)}`;
  }
  cursor.header(PACKET);
  const [code, padding] = [PACKET.message_code.in(bytes, position), PACKET.padding_length.in(bytes, position)];
  cursor.within(length - PACKET.octets - padding, () => code === KEY_EXCHANGE_INIT && readOffer(cursor));
  cursor.read(SSH.padding_string, padding);
  return MESSAGES[code];
}

export const ssh = tree({
  name: 'ssh',
  column: 'SSH',
  title: 'Secure Shell',
  measure(bytes, start, end) {
    const isVersion = bytes[start] === 0x53 && bytes[start + 1] === 0x53 && bytes[start + 3] === 0x2d;
    const lineLength = isVersion ? bytes.subarray(start, end).indexOf(0x0a) + 1 : 0;
    return lineLength || (clearLength(bytes, start, end) ?? end - start);
  },
  remembers: () => false,
  dissect(cursor, line) {
    line.tone = 'encrypted';
    cursor.note(SSH.direction, Number(!cursor.fromClient));
    summarize(cursor, line, cursor.repeat(() => readPacket(cursor)).join(', '));
  },
});
