import type { SavedRows } from '../rmon/mib/saved.ts';
import type { Section, Sections } from '../base/sections.ts';

/** The rows of the live probe and of `remora probe`, or those that all files opened in the window share. */
export type RowScope = 'rows' | 'fileRows';

const isRecordOf = (value: unknown, fits: (member: unknown) => boolean): boolean =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && Object.values(value).every(fits);

const isCell = (value: unknown): boolean => typeof value === 'number' || typeof value === 'string';

function parse(value: unknown): SavedRows {
  if (isRecordOf(value, (table) => isRecordOf(table, (row) => isRecordOf(row, isCell)))) return value as SavedRows;
  throw new Error('not tables of rows of values');
}

export const savedRows = (store: Sections, scope: RowScope): Section<SavedRows> => store.section(scope, { parse }, {});
