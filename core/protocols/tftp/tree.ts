import { field, fields, type Names } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { nameIn, octets } from '../../decode/fields/meanings.ts';
import { summarize, tree } from '../../decode/fields/protocol.ts';
import { readTerminated } from '../common/lines.ts';
import { UDP_HEADER } from '../udp.ts';

/** RFC 1350, and RFC 2347's options. */
const [READ, WRITE, DATA, ACK, ERROR, OPTIONS] = [1, 2, 3, 4, 5, 6];
const OPERATIONS: Names = ',Read request,Write request,Data,Acknowledgment,Error,Options accepted'.split(',');

const TFTP = fields('tftp', {
  opcode: field.uint(16, 'Operation', OPERATIONS),
  source_file: field.text('File to read'),
  destination_file: field.text('File to write'),
  type: field.text('Mode'),
  block: field.uint(16, 'Block'),
  'error.code': field.uint(16, 'Error'),
  'error.message': field.text('Message'),
  'option.name': field.text('Option'),
  'option.value': field.text('Value'),
});

const readOptions = (cursor: Cursor): string =>
  cursor
    .repeat(() => `${readTerminated(cursor, TFTP['option.name'])}=${readTerminated(cursor, TFTP['option.value'])}`)
    .join(' ');

/** The server answers from a new port, to the one that the client asked from. */
function readRequest(cursor: Cursor, operation: number): string {
  cursor.recall((memory) => {
    const { bytes, at, size } = cursor.ends;
    memory.expect(
      bytes.subarray(at, at + size),
      UDP_HEADER.srcport.in(cursor.bytes, cursor.position - TFTP.opcode.size - UDP_HEADER.octets),
      'tftp',
    );
    return [];
  });
  const file = readTerminated(cursor, operation === READ ? TFTP.source_file : TFTP.destination_file);
  readTerminated(cursor, TFTP.type);
  return `${file} ${readOptions(cursor)}`;
}

function readRest(cursor: Cursor, operation: number): string {
  if (operation === READ || operation === WRITE) return readRequest(cursor, operation);
  if (operation === OPTIONS) return readOptions(cursor);
  if (operation === ERROR)
    return `${cursor.uint(TFTP['error.code'])}: ${readTerminated(cursor, TFTP['error.message'])}`;
  if (operation !== DATA && operation !== ACK) return '';
  return `${cursor.uint(TFTP.block)}${operation === DATA ? `, ${octets(cursor.remaining)}` : ''}`;
}

export const startsTftp = (cursor: Cursor): boolean =>
  cursor.remaining >= 4 && cursor.peek(2) >= READ && cursor.peek(2) <= OPTIONS;

export const tftp = tree({
  name: 'tftp',
  column: 'TFTP',
  title: 'Trivial File Transfer Protocol',
  remembers: (bytes, start) => bytes[start + 1] <= WRITE,
  dissect(cursor, line) {
    const operation = cursor.uint(TFTP.opcode);
    if (operation === ERROR) line.tone = 'problem';
    summarize(cursor, line, `${nameIn(OPERATIONS, operation, 'Operation')} ${readRest(cursor, operation)}`.trim());
  },
});
