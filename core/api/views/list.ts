import { z } from 'zod';
import { exportRows } from './export.ts';
import { MOST_PAGE_ROWS, MOST_SEARCH_LENGTH, plainView, selectItems, type ListPage, type ListView } from './select.ts';

export type { ListPage, ListView };

export const listQuery = z.object({
  offset: z.int().min(0).default(0),
  limit: z.int().min(0).max(MOST_PAGE_ROWS).default(100),
  sort: z.string().max(100).optional(),
  descending: z.boolean().default(false),
  /** Words that a row must all hold, in any case. */
  search: z.string().max(MOST_SEARCH_LENGTH).default(''),
  /** Writes every matching row to this file, as JSON if its name ends in `.json` and otherwise as CSV. */
  exportTo: z.string().max(4096).optional(),
});

export type ListQuery = z.output<typeof listQuery>;

/** Searches, sorts and pages or exports a list for a `DataTable`. The items must not change until it resolves. */
export async function viewPage<Item, Row extends object>(
  items: readonly Item[],
  query: ListQuery,
  view: ListView<Item, Row>,
): Promise<ListPage<Row>> {
  const { exportTo } = query;
  const { rows, ...counts } = await selectItems(
    items,
    exportTo ? { ...query, offset: 0, limit: Infinity } : query,
    view,
  );
  if (!exportTo) return { ...counts, rows: rows.map(view.row) };
  await exportRows(exportTo, rows, view.row);
  return { ...counts, rows: [] };
}

/** `viewPage` for rows that are already built. It sorts by any field, and searches those named or else all. */
export const listPage = <Row extends object>(
  rows: readonly Row[],
  query: ListQuery,
  searched?: readonly (keyof Row)[],
): Promise<ListPage<Row>> =>
  viewPage(rows, query, plainView<Row>(searched && ((row) => searched.map((field) => row[field]).join('\n'))));
