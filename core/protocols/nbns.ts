import type { Definition } from '../decode/definition.ts';
import { field, fields, header, type Names } from '../decode/fields/catalogue.ts';
import type { Cursor } from '../decode/fields/cursor.ts';
import { hex, nameIn, seconds } from '../decode/fields/meanings.ts';
import { summarize, tree } from '../decode/fields/protocol.ts';
import { POINTER, skipName } from './dns/message.ts';

const OPERATIONS: Names = { 0: 'Query', 5: 'Registration', 6: 'Release', 7: 'Wait', 8: 'Refresh', 9: 'Refresh' };
const [ADDRESSES, ENCODED_LENGTH] = [32, 32];

/** RFC 1002, section 4.2. */
const HEADER = header('nbns', {
  id: field.uint(16, 'Transaction ID', hex),
  flags: field.over(16, 'Flags', hex),
  'flags.response': field.flag('Response'),
  'flags.opcode': field.uint(4, 'Operation', OPERATIONS),
  _flags: field.unused(6),
  'flags.broadcast': field.flag('Broadcast'),
  'flags.rcode': field.uint(4, 'Result', { 0: 'No error', 3: 'No such name', 5: 'Refused', 6: 'Name is taken' }),
  'count.queries': field.uint(16, 'Questions'),
  'count.answers': field.uint(16, 'Answers'),
  'count.auth_rr': field.uint(16, 'Authorities'),
  'count.add_rr': field.uint(16, 'Additional records'),
});
const ONLY_IN_RESPONSES = [HEADER['flags.rcode']];

const NBNS_FIELDS = fields('nbns', {
  name: field.text('Name'),
  type: field.uint(16, 'Type', { [ADDRESSES]: 'NB', 33: 'NBSTAT' }),
  class: field.uint(16, 'Class'),
  ttl: field.uint(32, 'Time to live', seconds),
  data_length: field.uint(16, 'Length'),
  nb_flags: field.uint(16, 'Flags', hex),
  addr: field.ipv4('Address'),
});

/** Each half of an octet is a letter. The last octet says what kind of service has the name. */
function nameAt(bytes: Uint8Array, at: number, end: number): string {
  if (at + ENCODED_LENGTH >= end || bytes[at] !== ENCODED_LENGTH) return '';
  const octets = Array.from(
    { length: 16 },
    (_, i) => (((bytes[at + 1 + 2 * i] - 1) & 15) << 4) | ((bytes[at + 2 + 2 * i] - 1) & 15),
  );
  const coded = (octet: number): string => `<${octet.toString(16).padStart(2, '0')}>`;
  const letters = octets
    .slice(0, -1)
    .map((octet) => (octet >= 32 && octet < 127 ? String.fromCharCode(octet) : coded(octet)));
  return letters.join('').trimEnd() + coded(octets[15]);
}

function readEntry(cursor: Cursor, start: number, isQuestion: boolean): string {
  const { bytes, position, end } = cursor;
  const at = cursor.peek(1) >= POINTER ? start + (cursor.peek(2) & 0x3fff) : position;
  const { length } = cursor.take(skipName(bytes, position, end) - position);
  const name = cursor.needs(NBNS_FIELDS.name) ? nameAt(bytes, at, end) : '';
  cursor.add(NBNS_FIELDS.name, length, name);
  const type = cursor.uint(NBNS_FIELDS.type);
  cursor.uint(NBNS_FIELDS.class);
  if (isQuestion) return name;
  cursor.uint(NBNS_FIELDS.ttl);
  const addresses = cursor.within(cursor.uint(NBNS_FIELDS.data_length), () => {
    if (type !== ADDRESSES || cursor.remaining < 6) return [];
    return cursor.repeat(() => (cursor.uint(NBNS_FIELDS.nb_flags), cursor.read(NBNS_FIELDS.addr)));
  });
  return [name, ...addresses].join(' ');
}

const nbns = tree({
  name: 'nbns',
  column: 'NBNS',
  title: 'NetBIOS name service',
  remembers: () => false,
  dissect(cursor, line) {
    const { bytes } = cursor;
    const isResponse = cursor.peek(1, 2) >= 0x80;
    const start = cursor.header(HEADER, isResponse ? undefined : ONLY_IN_RESPONSES);
    const [questions, ...records] = HEADER.inOrder.slice(-4).map((count) => count.in(bytes, start));
    const kind =
      nameIn(OPERATIONS, HEADER['flags.opcode'].in(bytes, start), 'Operation') + (isResponse ? ' response' : '');
    line.tone = 'naming';
    summarize(cursor, line, kind);
    for (let i = 0; i < records.reduce((sum, count) => sum + count, questions); i++) {
      const entry = cursor.group(i < questions ? 'Question' : 'Record', () => readEntry(cursor, start, i < questions));
      if (cursor.isShown) summarize(cursor, line, `${kind} ${entry}`);
    }
  },
});

export const NBNS: Definition = { name: 'nbns', trees: [{ transport: 'udp', tree: nbns, ports: [137] }] };
