// RFC 5280: whom a certificate is for, who issued it, and for how long.
import { field, fields, type FieldSpec, listOf } from '../../decode/fields/catalogue.ts';
import { CUT_SHORT, type Cursor, Malformed, TOO_MANY_FIELDS } from '../../decode/fields/cursor.ts';
import { eachPart, inElement, skipElement } from '../common/asn1.ts';
import { readWithParts, unreadText } from '../common/lines.ts';

const Tag = { boolean: 1, utcTime: 0x17, dnsName: 0x82, version: 0xa0, extensions: 0xa3 } as const;
/** The last arcs of 2.5.4 and 2.5.29, behind the two octets that those take. */
const [ATTRIBUTE, COUNTRY, ALTERNATIVE_NAMES] = [0x5504, 0x550406, 0x551d11];
const ATTRIBUTES: Record<number, string | undefined> = {
  3: 'Common name',
  6: 'Country',
  7: 'Locality',
  8: 'State',
  10: 'Organization',
  11: 'Unit',
};

const NAME = fields('x509sat', {
  CountryName: field.text('Country'),
  uTF8String: field.text('Part of a name'),
  printableString: field.text('Part of a name'),
  teletexString: field.text('Part of a name'),
  IA5String: field.text('Part of a name'),
});
const STRINGS: Record<number, FieldSpec | undefined> = {
  0x0c: NAME.uTF8String,
  0x13: NAME.printableString,
  0x14: NAME.teletexString,
  0x16: NAME.IA5String,
};
const { serialNumber, utcTime, _time } = fields('x509af', {
  serialNumber: field.bytes('Serial number'),
  utcTime: field.text('Time'),
  _time: field.text('Time'),
});
const { dNSName } = fields('x509ce', { dNSName: field.text('Also valid for') });
const ALL = listOf([...Object.values(NAME), serialNumber, utcTime, dNSName]);

/** For `Tree.yields`. */
export const X509 = ['x509af', 'x509ce', 'x509sat'];

/** Longer identifiers are none that matter here. */
const readIdentifier = (cursor: Cursor): number =>
  inElement(cursor, () => (cursor.remaining === 3 ? cursor.peek(3) : 0));

function readAttribute(cursor: Cursor): string {
  const type = readIdentifier(cursor);
  return inElement(cursor, (tag) => {
    const spec = type === COUNTRY ? NAME.CountryName : STRINGS[tag];
    const line = spec && cursor.add(spec, cursor.remaining, cursor.take(cursor.remaining));
    if (line && type >> 8 === ATTRIBUTE) line.label = ATTRIBUTES[type & 0xff] ?? line.label;
    return line?.text ?? '';
  });
}

/** Its last part is the most specific. */
const readName = (cursor: Cursor, label: string): string =>
  cursor.group(label, () => eachPart(cursor, () => inElement(cursor, () => readAttribute(cursor))).at(-1));

function readTime(cursor: Cursor, tag: number): string {
  const digits = unreadText(cursor, 15);
  const century = tag !== Tag.utcTime ? '' : digits < '50' ? '20' : '19';
  const text = (century + digits).replace(/^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)Z$/, '$1-$2-$3 $4:$5:$6 (UTC)');
  return cursor.add(century ? utcTime : _time, cursor.take(cursor.remaining).length, text)?.text ?? '';
}

function readExtension(cursor: Cursor): void {
  if (readIdentifier(cursor) !== ALTERNATIVE_NAMES) return;
  if (cursor.peek(1) === Tag.boolean) skipElement(cursor);
  inElement(cursor, () => eachPart(cursor, (tag) => tag === Tag.dnsName && cursor.read(dNSName, cursor.remaining)));
}

function readSignedPart(cursor: Cursor): void {
  const { parent } = cursor;
  if (cursor.peek(1) === Tag.version) skipElement(cursor);
  inElement(cursor, () => cursor.read(serialNumber, cursor.remaining));
  skipElement(cursor);
  readName(cursor, 'Issuer');
  cursor.group('Valid', () => eachPart(cursor, (tag) => readTime(cursor, tag)).join(' to '));
  parent.text = readName(cursor, 'Subject');
  cursor.repeat(() =>
    inElement(cursor, (tag) => tag === Tag.extensions && eachPart(cursor, () => readExtension(cursor))),
  );
}

export function readCertificate(cursor: Cursor, spec: FieldSpec, length: number): void {
  if (length > cursor.remaining) throw CUT_SHORT;
  const readParts = (): void => {
    try {
      if (cursor.needsAny(ALL)) inElement(cursor, () => inElement(cursor, () => readSignedPart(cursor)));
    } catch (error) {
      // TLS may carry other things in its place, such as a bare key.
      if (!(error instanceof Malformed) || error === TOO_MANY_FIELDS) throw error;
    }
  };
  cursor.within(length, () => readWithParts(cursor, spec, readParts));
}
