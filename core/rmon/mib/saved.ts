import type { MibObject } from '../../../mibs/module.ts';
import { formatOid, parseOid, type Oid } from './oid.ts';
import { SetError } from './set-error.ts';
import { syntaxFault } from './syntax-check.ts';
import type { Value } from './values.ts';

/** Values by object name: numbers as they are, octet strings in hex, object identifiers dotted. */
export type SavedValues = Readonly<Record<string, number | string>>;

/** What users and managers have set, by table (or scalar) name and then by dotted index. */
export type SavedRows = Readonly<Record<string, Readonly<Record<string, SavedValues>>>>;

export interface SavedChange {
  readonly name: string;
  readonly index: Oid;
  /** Merged into what is saved for the row. Without them, every row whose index starts with `index` is forgotten. */
  readonly values?: SavedValues;
}

export function withChanges(rows: SavedRows, changes: readonly SavedChange[]): SavedRows {
  const tables: Record<string, Record<string, SavedValues>> = {};
  for (const { name, index, values } of changes) {
    const table = (tables[name] ??= { ...rows[name] });
    const key = formatOid(index);
    if (values) table[key] = { ...table[key], ...values };
    else for (const other of Object.keys(table)) if (`${other}.`.startsWith(`${key}.`)) delete table[other];
  }
  return Object.fromEntries(Object.entries({ ...rows, ...tables }).filter(([, table]) => Object.keys(table).length));
}

export function withoutRows(rows: SavedRows, gone: readonly { name: string; key: string }[]): SavedRows {
  const tables: Record<string, Record<string, SavedValues>> = {};
  for (const { name, key } of gone) delete (tables[name] ??= { ...rows[name] })[key];
  return withChanges({ ...rows, ...tables }, []);
}

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export function encodeSaved(value: Value): number | string {
  if (typeof value === 'number') return value;
  if (typeof value === 'bigint') return String(value);
  return value instanceof Uint8Array ? Buffer.from(value).toString('hex') : formatOid(value);
}

/** Throws a `SetError` if the object can't hold what was saved. */
export function decodeSaved(object: MibObject, saved: unknown): Value {
  const unreadable = (): SetError => new SetError('wrongType', `${object.name} can't be read`);
  let value: Value;
  if (typeof saved === 'number') value = saved;
  else if (typeof saved !== 'string') throw unreadable();
  else if (object.syntax.base === 'ObjectIdentifier') value = parseOid(saved) ?? [];
  else if (object.syntax.base === 'Counter64' && /^\d+$/.test(saved)) value = BigInt(saved);
  else if (/^([\da-f]{2})*$/i.test(saved)) value = Uint8Array.from(Buffer.from(saved, 'hex'));
  else throw unreadable();
  const fault = syntaxFault(object, value);
  if (fault) throw fault;
  return value;
}
