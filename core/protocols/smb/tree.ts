// The headers of [MS-CIFS] and [MS-SMB2], and the names that requests open.
import { field, fields, type FieldSpec, header, type Names } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { hex, hexNamed, nameIn } from '../../decode/fields/meanings.ts';
import { Measure, summarize, tree } from '../../decode/fields/protocol.ts';

/** Of a long message, such as a write. */
const KEPT = 2048;
const FIRST_ERROR = 0xc0000000;
const MORE_PROCESSING = 0xc0000016;
const STATUSES: Names = {
  0: 'Success',
  0x103: 'Pending',
  0x80000006: 'No more files',
  [MORE_PROCESSING]: 'More processing required',
  0xc0000022: 'Access denied',
  0xc0000034: 'Name not found',
  0xc000003a: 'Path not found',
  0xc0000043: 'Sharing violation',
  0xc000006d: 'Logon failure',
  0xc00000cc: 'Bad network name',
};
const status = hexNamed(STATUSES);
const OLD_COMMANDS: Names = {
  0x04: 'Close',
  0x25: 'Transaction',
  0x2e: 'Read',
  0x2f: 'Write',
  0x32: 'Transaction 2',
  0x72: 'Negotiate',
  0x73: 'Session setup',
  0x75: 'Tree connect',
  0xa2: 'Create',
};
const COMMANDS: Names = (
  'Negotiate,Session setup,Logoff,Tree connect,Tree disconnect,Create,Close,Flush,Read,Write,Lock,Ioctl,Cancel,Echo,' +
  'Find,Notify,Get info,Set info,Break'
).split(',');

const SESSION = header('nbss', { _type: field.uint(8, 'Session message type'), _length: field.uint(24, 'Length') });
const OLD = header('smb', {
  _mark: field.unused(32),
  cmd: field.uint(8, 'Command', hexNamed(OLD_COMMANDS)),
  nt_status: field.littleEndian(32, 'Status', status),
  'flags.response': field.flag('Response'),
  _flags: field.unused(7),
});
/** In the second field of flags. Without it, the status is one of DOS. */
const HAS_NT_STATUS = { at: 11, bit: 0x40 };
const HEADER = header('smb2', {
  _mark: field.unused(64),
  nt_status: field.littleEndian(32, 'Status', status),
  cmd: field.littleEndian(16, 'Command', COMMANDS),
  _credits: field.unused(23),
  'flags.response': field.flag('Response'),
  _flags: field.unused(24),
  chain_offset: field.littleEndian(32, 'Offset of the next', hex),
  msg_id: field.littleEndian(64, 'Message ID'),
  _rest: field.unused(256),
});
const SMB2 = fields('smb2', { tree: field.text('Share'), filename: field.text('File') });
/** By command: the field, and where its offset and length are in the request. */
const NAMES: Record<number, readonly [FieldSpec, number] | undefined> = { 3: [SMB2.tree, 4], 5: [SMB2.filename, 44] };

const PLAIN = 0xfe;

function measure(bytes: Uint8Array, start: number, end: number): number {
  if (bytes[start] !== 0 || (end - start > 5 && bytes[start + 5] !== 0x53)) return Measure.noMessage;
  return end - start < SESSION.octets ? Measure.needsMore : SESSION.octets + SESSION._length.in(bytes, start);
}

export const smb = tree({
  name: 'smb',
  column: 'SMB',
  title: 'Server Message Block',
  remembers: () => false,
  measure,
  keeps: () => KEPT,
  dissect(cursor, line) {
    const { bytes } = cursor;
    cursor.header(SESSION);
    const start = cursor.header(
      OLD,
      cursor.peek(1, HAS_NT_STATUS.at) & HAS_NT_STATUS.bit ? undefined : [OLD.nt_status],
    );
    const kind = OLD['flags.response'].in(bytes, start) ? 'response' : 'request';
    summarize(cursor, line, `${nameIn(OLD_COMMANDS, OLD.cmd.in(bytes, start), 'Command')} ${kind}`);
    cursor.opaque(cursor.remaining, 'Data');
  },
});

function readName(cursor: Cursor, start: number, [spec, at]: readonly [FieldSpec, number]): string {
  const [offset, length] = [at, at + 2].map((place) => cursor.peek(1, place) + 256 * cursor.peek(1, place + 1));
  if (length === 0 || start + offset + length > cursor.end) return '';
  cursor.pass(start + offset - cursor.position);
  return cursor.add(spec, length, Buffer.from(cursor.take(length)).toString('utf16le'))?.text ?? '';
}

export const smb2 = tree({
  name: 'smb2',
  column: 'SMB2',
  title: 'Server Message Block, version 2 or 3',
  remembers: () => false,
  measure,
  keeps: () => KEPT,
  dissect(cursor, line) {
    const { bytes } = cursor;
    const said: string[] = [];
    cursor.header(SESSION);
    // Several requests or responses may be chained.
    while (cursor.remaining >= HEADER.octets && cursor.peek(1) === PLAIN) {
      const isResponse = HEADER['flags.response'].in(bytes, cursor.position) === 1;
      const start = cursor.header(HEADER, isResponse ? undefined : [HEADER.nt_status]);
      const [command, result, next] = [HEADER.cmd, HEADER.nt_status, HEADER.chain_offset].map((spec) =>
        spec.in(bytes, start),
      );
      const name = !isResponse && NAMES[command] ? readName(cursor, start, NAMES[command]) : '';
      const outcome = isResponse && result !== 0 ? (STATUSES[result] ?? hex(result)) : '';
      if (isResponse && result >= FIRST_ERROR && result !== MORE_PROCESSING) line.tone = 'problem';
      said.push(
        `${nameIn(COMMANDS, command, 'Command')} ${isResponse ? 'response' : 'request'} ${name}${outcome}`.trim(),
      );
      cursor.opaque(next > 0 ? Math.min(start + next - cursor.position, cursor.remaining) : cursor.remaining, 'Data');
    }
    summarize(cursor, line, said.join(', ') || 'Encrypted or compressed');
    cursor.opaque(cursor.remaining, 'Data');
  },
});
