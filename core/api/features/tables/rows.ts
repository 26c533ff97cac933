import type { MibObject, Oid } from '../../../../mibs/module.ts';
import { decodeIndex, indexObjects } from '../../../rmon/mib/index-codec.ts';
import { formatOid } from '../../../rmon/mib/oid.ts';
import type { Registry } from '../../../rmon/mib/registry.ts';
import { entriesOf } from '../../../rmon/mib/rows.ts';
import type { ServedObject, ServedTable } from '../../../rmon/mib/served-table.ts';
import { toValue, type Value } from '../../../rmon/mib/values.ts';
import type { ListPage, ListQuery, ListView } from '../../views/list.ts';
import { textFinder } from '../../views/select.ts';
import { inSlices } from '../../../base/time/slices.ts';
import type { SortKey } from '../../views/sort.ts';
import { showValue, type Cell } from './cells.ts';
import { describeField, indexKeys, type FieldInfo } from './describe.ts';

const MOST_ROWS_WALKED = 5000;

/** `index` is the instance's dotted index; the other fields are named after their objects. */
export type TableRow = { readonly index: string } & Readonly<Record<string, Cell | undefined>>;

/** Stands for a row. Its text is worked out at the first search. */
interface Instance {
  readonly index: Oid;
  text?: string;
}

/** As a manager gets it, with counters wrapped to their type. */
function valueAt({ object, read }: ServedObject, index: Oid, row: unknown): Value | undefined {
  const reading = row === undefined ? undefined : read(row, index);
  return reading === undefined ? undefined : toValue(object.syntax, reading);
}

const cellOf = (registry: Registry, object: MibObject, value: Value | undefined): Cell | undefined =>
  value === undefined ? undefined : showValue(registry, object, value);

export const cellsAt = (
  registry: Registry,
  columns: readonly ServedObject[],
  index: Oid,
): Record<string, Cell | undefined> =>
  Object.fromEntries(
    columns.map((column) => [
      column.object.name,
      cellOf(registry, column.object, valueAt(column, index, column.rows.get(index))),
    ]),
  );

export async function instancesOf({ rows }: ServedTable): Promise<Instance[]> {
  const instances: Instance[] = [];
  await inSlices(entriesOf(rows), ({ index }) => instances.push({ index }));
  return instances;
}

/** `stored` is the row as the table keeps it, or undefined if it has gone. */
export function rowBuilder(
  registry: Registry,
  { table, columns }: ServedTable,
): (index: Oid, stored: unknown) => TableRow {
  const [keys, objects, served] = [indexKeys(table.index), indexObjects(table), Object.values(columns)];
  return (index, stored) => {
    const cells: { index: string } & Record<string, Cell | undefined> = { index: formatOid(index) };
    decodeIndex(table, index)?.forEach((value, at) => (cells[keys[at]] = showValue(registry, objects[at], value)));
    for (const column of served)
      cells[column.object.name] = cellOf(registry, column.object, valueAt(column, index, stored));
    return cells;
  };
}

export function tableView(registry: Registry, served: ServedTable): ListView<Instance, TableRow> {
  const { table, rows, columns } = served;
  const [keys, build] = [indexKeys(table.index), rowBuilder(registry, served)];
  const row = ({ index }: Instance): TableRow => build(index, rows.get(index));

  function sortKey(key: string): (instance: Instance) => SortKey {
    const column = Object.hasOwn(columns, key) ? columns[key] : undefined;
    const place = keys.indexOf(key);
    return ({ index }) => {
      const value = column ? valueAt(column, index, rows.get(index)) : decodeIndex(table, index)?.[place];
      return typeof value === 'bigint' ? Number(value) : value;
    };
  }

  const finder = textFinder((instance: Instance) => (instance.text ??= Object.values(row(instance)).join('\n')));
  return { row, sortKey, finder };
}

export const isNearTop = ({ sort, search, exportTo, offset }: ListQuery): boolean =>
  !sort && !search && !exportTo && offset < MOST_ROWS_WALKED;

/** The first rows in index order need no list of all the others, and so are quick and current. */
export function topPage(registry: Registry, served: ServedTable, { offset, limit }: ListQuery): ListPage<TableRow> {
  const first: Instance[] = [];
  for (const entry of entriesOf(served.rows)) if (first.push(entry) > offset + limit) break;
  let total = first.length;
  if (total > offset + limit) {
    total = 0;
    served.rows.scan([], () => total++);
  }
  return {
    total,
    matched: total,
    offset,
    rows: first.slice(offset, offset + limit).map(tableView(registry, served).row),
  };
}

interface ScalarRow {
  readonly name: string;
  readonly module: string;
  readonly oid: string;
  readonly value: Cell | undefined;
  readonly field: FieldInfo;
}

export function scalarRows(registry: Registry): ScalarRow[] {
  registry.refreshing.emit();
  return registry.objects
    .filter(({ table }) => !table)
    .map((served) => ({
      name: served.object.name,
      module: served.object.module,
      oid: formatOid([...served.object.oid, 0]),
      value: cellOf(registry, served.object, valueAt(served, [0], served.rows.get([0]))),
      field: describeField(registry, served.object),
    }));
}
