import { objectNamed } from '../../../mibs/index.ts';
import type { MibObject, MibTable, Oid } from '../../../mibs/module.ts';
import { syntaxFault } from './syntax-check.ts';
import { isNumeric, type Value } from './values.ts';

export function indexObjects(table: MibTable): MibObject[] {
  return table.index.map((name) => {
    const object = table.columns[name] ?? objectNamed(name);
    if (!object) throw new Error(`${table.name} is indexed by the unknown object ${name}`);
    return object;
  });
}

/** How many sub-identifiers the object takes in an index, if it needs no length in front (RFC 2578, section 7.7). */
function fixedLength({ syntax: { base, ranges } }: MibObject): number | undefined {
  if (base === 'IpAddress') return 4;
  return base === 'OctetString' && ranges.length === 1 && ranges[0][0] === ranges[0][1] ? ranges[0][0] : undefined;
}

export function encodeIndex(table: MibTable, values: readonly Value[]): Oid {
  return indexObjects(table).flatMap((object, i, all) => {
    const value = values[i];
    if (typeof value !== 'object') return [Number(value)];
    const bare = fixedLength(object) !== undefined || (table.implied && i === all.length - 1);
    return bare ? [...value] : [value.length, ...value];
  });
}

/** The values of the table's index objects, or undefined if no row could have this index. */
export function decodeIndex(table: MibTable, index: Oid): Value[] | undefined {
  const objects = indexObjects(table);
  const values: Value[] = [];
  let at = 0;
  for (const object of objects) {
    let value: Value;
    if (isNumeric(object.syntax.base)) {
      value = index[at++];
    } else {
      const implied = table.implied && values.length === objects.length - 1;
      const length = fixedLength(object) ?? (implied ? index.length - at : index[at++]);
      const parts = index.slice(at, (at += length));
      const isOid = object.syntax.base === 'ObjectIdentifier';
      if (!isOid && parts.some((part) => part > 255)) return undefined;
      value = isOid ? parts : Uint8Array.from(parts);
    }
    if (!(at <= index.length) || syntaxFault(object, value)) return undefined;
    values.push(value);
  }
  return at === index.length ? values : undefined;
}

/** Reads a column that is the table's index object number `place`. */
export function indexReader(table: MibTable, place: number): (row: unknown, index: Oid) => Value | undefined {
  const upToIt = indexObjects(table).slice(0, place + 1);
  return upToIt.every(({ syntax }) => isNumeric(syntax.base))
    ? (_row, index): number => index[place]
    : (_row, index): Value | undefined => decodeIndex(table, index)?.[place];
}

/**
 * For going through many indexes that are known to be valid. The function tells where each object's value starts and
 * ends in an index, as pairs in an array that it reuses.
 */
export function indexSplitter(table: MibTable): (index: Oid) => Int32Array {
  const lengths = indexObjects(table).map((object) => (isNumeric(object.syntax.base) ? 1 : fixedLength(object)));
  const implied = table.implied ? lengths.length - 1 : -1;
  const bounds = new Int32Array(2 * lengths.length);
  return (index) => {
    for (let position = 0, at = 0; position < lengths.length; position++) {
      const length = lengths[position] ?? (position === implied ? index.length - at : index[at++]);
      bounds[2 * position] = at;
      bounds[2 * position + 1] = at += length;
    }
    return bounds;
  };
}
