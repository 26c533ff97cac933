import { field, fields, type Names } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { hex } from '../../decode/fields/meanings.ts';
import { summarize, tree } from '../../decode/fields/protocol.ts';

/** By the message's type: initiation, response and cookie. */
export const HANDSHAKE_LENGTHS = [0, 148, 92, 64];
export const [INITIATION, RESPONSE, DATA] = [1, 2, 4];
export const KEEPALIVE_LENGTH = 32;
const TYPES: Names = ',Handshake initiation,Handshake response,Cookie reply,Transport data'.split(',');

const WG = fields('wg', {
  type: field.uint(8, 'Type', TYPES),
  sender: field.littleEndian(32, 'Sender', hex),
  receiver: field.littleEndian(32, 'Receiver', hex),
  counter: field.littleEndian(64, 'Counter'),
});

export function startsWireguard(cursor: Cursor): boolean {
  const length = cursor.wireEnd - cursor.position;
  if (cursor.remaining < KEEPALIVE_LENGTH || cursor.peek(3, 1) !== 0) return false;
  return cursor.peek(1) === DATA
    ? cursor.peek(4, 12) === 0 && cursor.peek(4, 4) !== 0
    : length === HANDSHAKE_LENGTHS[cursor.peek(1)];
}

export const wg = tree({
  name: 'wg',
  column: 'WireGuard',
  title: 'WireGuard',
  remembers: () => false,
  dissect(cursor, line) {
    const isEmpty = cursor.wireEnd - cursor.position === KEEPALIVE_LENGTH;
    const type = cursor.uint(WG.type);
    line.tone = 'encrypted';
    summarize(cursor, line, isEmpty ? 'Keepalive' : TYPES[type]);
    cursor.pass(3);
    if (type <= RESPONSE) cursor.uint(WG.sender);
    if (type !== INITIATION) cursor.uint(WG.receiver);
    if (type === DATA) cursor.uint(WG.counter);
    cursor.opaque(cursor.remaining, 'Encrypted');
  },
});
