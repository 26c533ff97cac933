import { filterInSlices } from './slices.ts';
import { sortedRange, type SortKey } from './sort.ts';

export const MOST_PAGE_ROWS = 1000;
export const MOST_SEARCH_LENGTH = 200;

export interface Selection {
  readonly offset: number;
  readonly limit: number;
  readonly sort?: string;
  readonly descending: boolean;
  readonly search: string;
}

export interface ListPage<Row> {
  /** Rows before the search. */
  readonly total: number;
  readonly matched: number;
  readonly offset: number;
  readonly rows: readonly Row[];
}

/** In a long list, light items stand for the rows, and only the rows that are shown get built. */
export interface ListView<Item, Row> {
  readonly row: (item: Item) => Row;
  readonly sortKey: (column: string) => (item: Item) => SortKey;
  readonly searchText: (item: Item) => string;
}

export function fieldOf(row: object, name: string): string | number | undefined {
  const value: unknown = (row as Record<string, unknown>)[name];
  if (value === undefined || value === null) return undefined;
  if (typeof value === 'number') return value;
  return typeof value === 'object' && !Array.isArray(value) ? JSON.stringify(value) : String(value);
}

export const plainView = <Row extends object>(): ListView<Row, Row> => ({
  row: (row) => row,
  sortKey: (column) => (row) => fieldOf(row, column),
  searchText: (row) =>
    Object.values(row)
      .filter((value) => typeof value === 'string' || typeof value === 'number')
      .join('\n'),
});

async function search<Item>(
  items: readonly Item[],
  text: string,
  textOf: (item: Item) => string,
): Promise<readonly Item[]> {
  const words = text.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length === 0) return items;
  return filterInSlices(items, (item) => {
    const searched = textOf(item).toLowerCase();
    return words.every((word) => searched.includes(word));
  });
}

/** The items on one page. It needs nothing of Node, so the window uses it for the short lists that it holds itself. */
export async function selectItems<Item>(
  items: readonly Item[],
  { offset, limit, sort, descending, search: text }: Selection,
  view: Omit<ListView<Item, unknown>, 'row'>,
): Promise<ListPage<Item>> {
  const matching = await search(items, text, view.searchText);
  const end = Math.min(matching.length, offset + limit);
  const rows = sort
    ? await sortedRange(matching, view.sortKey(sort), descending, offset, end)
    : matching.slice(offset, end);
  return { total: items.length, matched: matching.length, offset, rows };
}
