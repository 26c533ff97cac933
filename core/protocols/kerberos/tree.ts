// RFC 4120, section 5: the names, ciphers and errors in what a key distribution centre is asked and answers.
import { field, fields, FieldSpec, type Names } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { Measure, summarize, tree } from '../../decode/fields/protocol.ts';
import { eachPart, inElement } from '../common/asn1.ts';
import { decodeInteger, Tag } from '../snmp/ber.ts';

const MESSAGES: Names = { 10: 'AS-REQ', 11: 'AS-REP', 12: 'TGS-REQ', 13: 'TGS-REP', 30: 'Error' };
const ERRORS: Names = {
  6: 'Unknown client',
  7: 'Unknown server',
  14: 'No common cipher',
  18: 'Credentials revoked',
  23: 'Password expired',
  24: 'Wrong password',
  25: 'Needs preauthentication',
  37: 'Clocks differ',
  52: 'Too big for UDP',
};
const CIPHERS: Names = { 3: 'DES', 17: 'AES-128', 18: 'AES-256', 23: 'RC4' };
const LONGEST = 2 ** 20;

const KERBEROS = fields('kerberos', {
  _length: field.uint(32, 'Length'),
  msg_type: field.number('Type', MESSAGES),
  CNameString: field.text('Client'),
  SNameString: field.text('Service'),
  realm: field.text('Realm'),
  crealm: field.text("Client's realm"),
  ENCTYPE: field.number('Offered cipher', CIPHERS),
  etype: field.number('Cipher', CIPHERS),
  error_code: field.number('Error', ERRORS),
});
const { msg_type, realm, crealm } = KERBEROS;

/** What the members of a sequence are, by the numbers of their tags. */
interface Members {
  readonly [number: number]: Members | FieldSpec | undefined;
}

const [CLIENT, SERVICE, ENCRYPTED] = [{ 1: KERBEROS.CNameString }, { 1: KERBEROS.SNameString }, { 0: KERBEROS.etype }];
const REQUEST: Members = { 2: msg_type, 4: { 1: CLIENT, 2: realm, 3: SERVICE, 8: KERBEROS.ENCTYPE } };
const REPLY: Members = { 1: msg_type, 3: crealm, 4: CLIENT, 5: { 1: realm, 2: SERVICE, 3: ENCRYPTED }, 6: ENCRYPTED };
const ERROR: Members = { 1: msg_type, 6: KERBEROS.error_code, 7: crealm, 8: CLIENT, 9: realm, 10: SERVICE };
const BY_TYPE: Record<number, Members | undefined> = { 10: REQUEST, 11: REPLY, 12: REQUEST, 13: REPLY, 30: ERROR };
const SUMMARIZED = [msg_type, KERBEROS.error_code, KERBEROS.CNameString, KERBEROS.SNameString];

function readValue(cursor: Cursor, spec: FieldSpec): string {
  const bytes = cursor.take(cursor.remaining);
  const value = spec.type === 'number' && bytes.length > 0 ? decodeInteger(bytes.subarray(0, 4)) : bytes;
  const text = cursor.add(spec, bytes.length, value)?.text ?? '';
  return SUMMARIZED.includes(spec) ? text : '';
}

/** Returns the words for the list. */
function read(cursor: Cursor, what: Members | FieldSpec | undefined): string[] {
  if (!what) return [];
  const isSequence = cursor.peek(1) === Tag.Sequence;
  if (what instanceof FieldSpec)
    return isSequence
      ? eachPart(cursor, () => readValue(cursor, what))
      : [inElement(cursor, () => readValue(cursor, what))];
  const members = (): string[] => eachPart(cursor, (tag) => read(cursor, what[tag & 31])).flat();
  // A message and a ticket have a tag of their own around the sequence.
  return isSequence ? members() : inElement(cursor, members);
}

export const kerberos = tree({
  name: 'kerberos',
  column: 'Kerberos',
  title: 'Kerberos',
  remembers: () => false,
  measure(bytes, start, end) {
    if (end - start < KERBEROS._length.size) return Measure.needsMore;
    const length = KERBEROS._length.numberAt(bytes, start);
    return length > LONGEST ? Measure.noMessage : KERBEROS._length.size + length;
  },
  dissect(cursor, line) {
    if (cursor.peek(1) === 0) cursor.uint(KERBEROS._length);
    const words = read(cursor, BY_TYPE[cursor.peek(1) & 31]);
    summarize(cursor, line, words.filter(Boolean).join(' ') || 'Another message');
  },
});
