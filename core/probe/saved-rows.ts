import type { DamagedRow } from '../rmon/mib/restorer.ts';
import { isRecord, type SavedRows, withoutRows } from '../rmon/mib/saved.ts';
import { printable } from '../base/text/printable.ts';
import type { Section, Sections } from '../base/sections.ts';

/** The rows of the live probe and of `remora probe`, or those that all files opened in the window share. */
export type RowScope = 'rows' | 'fileRows';

const ROWS_NAMED = 5;

/** Rows are checked as they come back, so that a damaged one costs no other. */
function parse(value: unknown): SavedRows {
  if (isRecord(value) && Object.values(value).every(isRecord)) return value as SavedRows;
  throw new Error('not tables of rows');
}

export const savedRows = (store: Sections, scope: RowScope): Section<SavedRows> => store.section(scope, { parse }, {});

export function dropDamagedRows(store: Sections, scope: RowScope, rows: readonly DamagedRow[]): void {
  const named = rows.slice(0, ROWS_NAMED).map(({ name, key, fault }) => `${name} row ${printable(key)} (${fault})`);
  if (rows.length > ROWS_NAMED) named.push(`${rows.length - ROWS_NAMED} more`);
  const damage = `${rows.length > 1 ? 'Saved rows are' : 'A saved row is'} damaged and left out: ${named.join('; ')}.`;
  store.mend(scope, withoutRows(savedRows(store, scope).get(), rows), damage);
}
