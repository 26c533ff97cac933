import { field, fields, type FieldSpec } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { Measure, summarize, tree } from '../../decode/fields/protocol.ts';
import { isCapital, isDigit } from '../../decode/readers/text.ts';
import { readTerminated } from '../common/lines.ts';

type Kinds = Readonly<Record<string, string | undefined>>;
const REQUESTS: Kinds = {
  Q: 'Query',
  P: 'Parse',
  B: 'Bind',
  D: 'Describe',
  E: 'Execute',
  S: 'Sync',
  X: 'Terminate',
  p: 'Password',
};
const RESPONSES: Kinds = {
  R: 'Authentication',
  S: 'Parameter',
  T: 'Columns',
  D: 'Row',
  C: 'Complete',
  Z: 'Ready',
  E: 'Error',
  N: 'Notice',
};
const LONGEST = 2 ** 30;

const PGSQL = fields('pgsql', {
  frontend: field.flag('From the client'),
  length: field.uint(32, 'Length'),
  statement: field.text('Name of the statement'),
  query: field.text('Statement'),
  severity: field.text('Severity'),
  code: field.text('Code'),
  message: field.text('Message'),
  _detail: field.text('Detail'),
});
const DETAILS: Record<string, FieldSpec | undefined> = { S: PGSQL.severity, C: PGSQL.code, M: PGSQL.message };

const readLetter = (cursor: Cursor): string => String.fromCharCode(cursor.take(1)[0]);

function readDetails(cursor: Cursor): string {
  let message = '';
  while (cursor.remaining > 1) {
    const spec = DETAILS[readLetter(cursor)] ?? PGSQL._detail;
    const text = readTerminated(cursor, spec);
    if (spec === PGSQL.message) message = text;
  }
  return message;
}

function readContents(cursor: Cursor, kind: string): string {
  if (kind === 'Parse') readTerminated(cursor, PGSQL.statement);
  if (kind === 'Parse' || kind === 'Query') return readTerminated(cursor, PGSQL.query);
  return kind === 'Error' || kind === 'Notice' ? readDetails(cursor) : '';
}

/** A client's first message has no type, and one letter answers its request for TLS. */
function measure(bytes: Uint8Array, start: number, end: number, { fromClient }: Cursor): number {
  const type = bytes[start];
  const at = type === 0 ? 0 : 1;
  if (type === 0 ? !fromClient : !isCapital(type & ~0x20) && !isDigit(type)) return Measure.noMessage;
  if (end - start === 1 && !fromClient && 'SNG'.includes(String.fromCharCode(type))) return 1;
  if (end - start < at + PGSQL.length.size) return Measure.needsMore;
  const length = PGSQL.length.numberAt(bytes, start + at);
  return length < PGSQL.length.size || length > LONGEST ? Measure.noMessage : at + length;
}

export const pgsql = tree({
  name: 'pgsql',
  column: 'PostgreSQL',
  title: 'PostgreSQL',
  remembers: () => false,
  measure,
  dissect(cursor, line) {
    const { fromClient } = cursor;
    const type = cursor.peek(1) === 0 ? '' : readLetter(cursor);
    if (cursor.remaining === 0) return summarize(cursor, line, type === 'N' ? 'No encryption' : 'Encryption accepted');
    const kind = type ? ((fromClient ? REQUESTS : RESPONSES)[type] ?? (fromClient ? 'Request' : 'Response')) : 'Start';
    cursor.note(PGSQL.frontend, Number(fromClient));
    if (kind === 'Error') line.tone = 'problem';
    const contents = cursor.within(cursor.uint(PGSQL.length) - PGSQL.length.size, () => readContents(cursor, kind));
    summarize(cursor, line, `${kind} ${contents}`.trim());
  },
});
