import type { Definition } from '../decode/definition.ts';
import { field, fields, header, type Names } from '../decode/fields/catalogue.ts';
import type { Cursor } from '../decode/fields/cursor.ts';
import { hex, hexNamed, nameIn } from '../decode/fields/meanings.ts';
import { summarize, tree } from '../decode/fields/protocol.ts';

const [QUERY, REPORT_V1, REPORT_V3] = [0x11, 0x12, 0x22];
const TYPES: Names = { [QUERY]: 'Query', [REPORT_V1]: 'Report', 0x16: 'Report', 0x17: 'Leave', [REPORT_V3]: 'Report' };
const CHANGES: Names = ',Includes,Excludes,Change to include,Change to exclude,Allow sources,Block sources'.split(',');

/** RFC 3376, and its section 7 for the earlier versions. */
const HEADER = header('igmp', {
  type: field.uint(8, 'Type', hexNamed(TYPES)),
  _code: field.uint(8, 'Longest wait'),
  checksum: field.uint(16, 'Checksum', hex),
});
const FIELDS = fields('igmp', {
  version: field.number('Version'),
  maddr: field.ipv4('Group'),
  num_grp_recs: field.uint(16, 'Records'),
  record_type: field.uint(8, 'Type', CHANGES),
  aux_data_len: field.uint(8, 'Words of other data'),
  num_src: field.uint(16, 'Sources'),
  saddr: field.ipv4('Source'),
});

function readRecord(cursor: Cursor): string {
  const [, words, sources] = [FIELDS.record_type, FIELDS.aux_data_len, FIELDS.num_src].map((spec) => cursor.uint(spec));
  const group = cursor.read(FIELDS.maddr);
  for (let i = 0; i < sources; i++) cursor.read(FIELDS.saddr);
  cursor.opaque(4 * words, 'Other data');
  return group;
}

function readRecords(cursor: Cursor): string {
  cursor.pass(2);
  const length = cursor.uint(FIELDS.num_grp_recs);
  return Array.from({ length }, () => cursor.group('Record', () => readRecord(cursor))).join(', ');
}

const igmp = tree({
  name: 'igmp',
  column: 'IGMP',
  title: 'Internet Group Management Protocol',
  on: { ipProtocol: [2] },
  dissect(cursor, line) {
    const [type, waits] = [cursor.peek(1), cursor.peek(1, 1) > 0];
    const isThird = type === REPORT_V3 || (type === QUERY && cursor.remaining >= 12);
    line.tone = 'control';
    cursor.header(HEADER);
    if (!(type in TYPES)) return summarize(cursor, line, nameIn(TYPES, type, 'Type'));
    cursor.note(FIELDS.version, isThird ? 3 : type === REPORT_V1 || (type === QUERY && !waits) ? 1 : 2);
    summarize(cursor, line, `${TYPES[type]} ${type === REPORT_V3 ? readRecords(cursor) : cursor.read(FIELDS.maddr)}`);
  },
});

export const IGMP: Definition = { name: 'igmp', layer: igmp };
