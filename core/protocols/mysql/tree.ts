import { field, fields, header, type Names } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import type { Headline } from '../../decode/fields/field.ts';
import { nameIn } from '../../decode/fields/meanings.ts';
import { Measure, summarize, tree } from '../../decode/fields/protocol.ts';
import { readTerminated } from '../common/lines.ts';

const [QUERY, PREPARE] = [3, 22];
const COMMANDS: Names = {
  1: 'Quit',
  2: 'Use database',
  [QUERY]: 'Query',
  14: 'Ping',
  [PREPARE]: 'Prepare',
  23: 'Execute',
  25: 'Close',
};
export const [GREETING, ERROR] = [10, 0xff];
/** A query starts with this where both ends know attributes, and it has none. */
const NO_ATTRIBUTES = 0x0001;
const BEFORE_USER = 32;
/** Of anything but a command. */
const KEPT = 600;

export const HEADER = header('mysql', {
  packet_length: field.littleEndian(24, 'Length'),
  packet_number: field.uint(8, 'Number'),
});
const MYSQL = fields('mysql', {
  version: field.text('Version'),
  user: field.text('User'),
  command: field.uint(8, 'Command', COMMANDS),
  query: field.text('Statement'),
  error_code: field.littleEndian(16, 'Error'),
  'error.message': field.text('Message'),
});

function readRequest(cursor: Cursor, number: number): string {
  if (number === 1 && cursor.remaining > BEFORE_USER) {
    cursor.opaque(BEFORE_USER, 'Capabilities');
    return `Login ${readTerminated(cursor, MYSQL.user)}`;
  }
  if (number > 0) return 'Request';
  const command = cursor.uint(MYSQL.command);
  if (command !== QUERY && command !== PREPARE) return nameIn(COMMANDS, command, 'Command');
  if (cursor.remaining > 2 && cursor.peek(2) === NO_ATTRIBUTES) cursor.pass(2);
  return `${COMMANDS[command]} ${cursor.read(MYSQL.query, cursor.remaining)}`;
}

function readResponse(cursor: Cursor, number: number, line: Headline): string {
  const [kind] = cursor.take(1);
  if (number === 0 && kind === GREETING) return `Greeting ${readTerminated(cursor, MYSQL.version)}`;
  if (kind !== ERROR) return 'Response';
  line.tone = 'problem';
  const code = cursor.uint(MYSQL.error_code);
  if (cursor.peek(1) === 0x23) cursor.opaque(6, 'State');
  return `Error ${code}: ${cursor.read(MYSQL['error.message'], cursor.remaining)}`;
}

export const mysql = tree({
  name: 'mysql',
  column: 'MySQL',
  title: 'MySQL',
  remembers: () => false,
  measure: (bytes, start, end) =>
    end - start < HEADER.octets ? Measure.needsMore : HEADER.octets + HEADER.packet_length.in(bytes, start),
  keeps: (bytes, start) => (HEADER.packet_number.in(bytes, start) === 0 ? 65_536 : KEPT),
  dissect(cursor, line) {
    const number = HEADER.packet_number.in(cursor.bytes, cursor.header(HEADER));
    if (cursor.remaining === 0) return summarize(cursor, line, 'Empty');
    summarize(cursor, line, cursor.fromClient ? readRequest(cursor, number) : readResponse(cursor, number, line));
    cursor.opaque(cursor.remaining, 'Data');
  },
});
