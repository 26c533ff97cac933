import type { MibObject, Oid } from '../../../../mibs/module.ts';
import { indexObjects, indexSplitter } from '../../../rmon/mib/index-codec.ts';
import type { Listing } from '../../../rmon/mib/listing.ts';
import type { Registry } from '../../../rmon/mib/registry.ts';
import type { ServedObject, ServedTable } from '../../../rmon/mib/served-table.ts';
import { isNumeric, MAX_INTEGER32, toValue, type Value } from '../../../rmon/mib/values.ts';
import type { ListView } from '../../views/list.ts';
import { SearchWord } from '../../views/search-word.ts';
import type { SortKey } from '../../views/sort.ts';
import { cellFinder, indexCellFinder } from './cell-search.ts';
import { indexKeys } from './describe.ts';
import { rowBuilder, type TableRow } from './rows.ts';

const NO_INDEX: Oid = [];

type ValueReader = (row: unknown, index: Oid) => Value | undefined;

/** `toValue`, which most readings can do without. A Counter64 stays a number while that is exact. */
function valueReader({ object: { syntax }, read }: ServedObject): ValueReader {
  const highest = syntax.base === 'Counter64' ? Number.MAX_SAFE_INTEGER : MAX_INTEGER32;
  return (row, index) => {
    const reading = read(row, index);
    if (typeof reading === 'number' && reading >= 0 && reading <= highest) return Math.trunc(reading);
    return reading === undefined ? undefined : toValue(syntax, reading);
  };
}

/** Gives what `tableView` gives, for a table that can list itself. An item is a place in the listing. */
export class ListedView implements ListView<number, TableRow> {
  private readonly keys: readonly string[];
  private readonly objects: readonly MibObject[];
  private readonly split: ReturnType<typeof indexSplitter>;
  private readonly build: ReturnType<typeof rowBuilder>;

  constructor(
    private readonly registry: Registry,
    private readonly served: ServedTable,
    private readonly listing: Listing<unknown>,
  ) {
    this.keys = indexKeys(served.table.index);
    this.objects = indexObjects(served.table);
    this.split = indexSplitter(served.table);
    this.build = rowBuilder(registry, served);
  }

  readonly placeOf = (place: number): number => place;

  readonly remains = (place: number): boolean => this.listing.rowAt(place) !== undefined;

  readonly row = (place: number): TableRow => this.build(this.indexAt(place), this.listing.rowAt(place));

  readonly sortKey = (key: string): ((place: number) => SortKey) => {
    const { columns } = this.served;
    return Object.hasOwn(columns, key) ? this.columnKey(columns[key]) : this.indexKey(this.keys.indexOf(key));
  };

  readonly finder = (text: string): ((place: number) => boolean) => {
    const { registry, listing, split } = this;
    const word = new SearchWord(text);
    const columns = Object.values(this.served.columns).flatMap((column) => {
      const finds = cellFinder(registry, column.object, word);
      return finds ? [{ read: valueReader(column), finds }] : [];
    });
    const indexCells = this.objects.flatMap((object, position) => {
      const finds = indexCellFinder(registry, object, word);
      return finds && !Object.hasOwn(this.served.columns, this.keys[position]) ? [{ position, finds }] : [];
    });
    return (place) => {
      const row = listing.rowAt(place);
      if (row === undefined) return false;
      const index = this.indexAt(place);
      if (word.inDotted(index)) return true;
      if (indexCells.length > 0) {
        const bounds = split(index);
        for (const { position, finds } of indexCells)
          if (finds(index, bounds[2 * position], bounds[2 * position + 1])) return true;
      }
      for (const { read, finds } of columns) {
        const value = read(row, index);
        if (value !== undefined && finds(value)) return true;
      }
      return false;
    };
  };

  private columnKey(column: ServedObject): (place: number) => SortKey {
    const read = valueReader(column);
    return (place) => {
      const row = this.listing.rowAt(place);
      if (row === undefined) return undefined;
      const value = read(row, column.needsIndex ? this.indexAt(place) : NO_INDEX);
      return typeof value === 'bigint' ? Number(value) : value;
    };
  }

  private indexKey(position: number): (place: number) => SortKey {
    if (position < 0) return () => undefined;
    const isNumber = isNumeric(this.objects[position].syntax.base);
    return (place) => {
      if (!this.remains(place)) return undefined;
      const index = this.indexAt(place);
      const bounds = this.split(index);
      return isNumber ? index[bounds[2 * position]] : index.slice(bounds[2 * position], bounds[2 * position + 1]);
    };
  }

  private indexAt(place: number): Oid {
    const index: number[] = [];
    this.listing.appendIndex(index, place);
    return index;
  }
}
