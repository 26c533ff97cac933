import { filterInSlices } from '../../base/time/slices.ts';
import { sortedRange, type SortKey, type SortOptions } from './sort.ts';

export const MOST_PAGE_ROWS = 1000;
export const MOST_SEARCH_LENGTH = 200;

interface Selection {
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

/** Tells whether an item holds a word, which comes in lower case. */
type Finder<Item> = (word: string) => (item: Item) => boolean;

interface ItemView<Item> extends SortOptions<Item> {
  readonly sortKey: (column: string) => (item: Item) => SortKey;
  readonly finder: Finder<Item>;
}

/** In a long list, light items stand for the rows, and only the rows that are shown get built. */
export interface ListView<Item, Row> extends ItemView<Item> {
  readonly row: (item: Item) => Row;
}

/** Looks in each item's text. All words are tried on one item in turn, so its text is made once. */
export function textFinder<Item>(textOf: (item: Item) => string): Finder<Item> {
  let last: { item: Item; text: string } | undefined;
  return (word) => {
    last = undefined;
    return (item) => {
      if (!last || last.item !== item) last = { item, text: textOf(item).toLowerCase() };
      return last.text.includes(word);
    };
  };
}

export function fieldOf(row: object, name: string): string | number | undefined {
  const value: unknown = (row as Record<string, unknown>)[name];
  if (value === undefined || value === null) return undefined;
  if (typeof value === 'number') return value;
  return typeof value === 'object' && !Array.isArray(value) ? JSON.stringify(value) : String(value);
}

const allFields = (row: object): string =>
  Object.values(row)
    .filter((value) => typeof value === 'string' || typeof value === 'number')
    .join('\n');

/** `textOf` gives what a search looks in. */
export const plainView = <Row extends object>(textOf: (row: Row) => string = allFields): ListView<Row, Row> => ({
  row: (row) => row,
  sortKey: (column) => (row) => fieldOf(row, column),
  finder: textFinder(textOf),
});

async function search<Item>(items: readonly Item[], text: string, finder: Finder<Item>): Promise<readonly Item[]> {
  const words = text.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length === 0) return items;
  const tests = [...new Set(words)].map(finder);
  return filterInSlices(items, tests.length === 1 ? tests[0] : (item) => tests.every((holds) => holds(item)));
}

/** The items on one page. It needs nothing of Node, so the window uses it for the short lists that it holds itself. */
export async function selectItems<Item>(
  items: readonly Item[],
  { offset, limit, sort, descending, search: text }: Selection,
  view: ItemView<Item>,
): Promise<ListPage<Item>> {
  const matching = await search(items, text, view.finder);
  const end = Math.min(matching.length, offset + limit);
  const keyOf = sort ? view.sortKey(sort) : view.placeOf;
  const rows = keyOf
    ? await sortedRange(matching, keyOf, descending && Boolean(sort), offset, end, view)
    : (view.remains ? matching.filter(view.remains) : matching).slice(offset, end);
  return { total: items.length, matched: matching.length, offset, rows };
}
