import { closest } from 'fastest-levenshtein';
import { UsageError } from '../../base/errors.ts';
import { displayValue } from '../../rmon/mib/display.ts';
import { decodeIndex, indexObjects } from '../../rmon/mib/index-codec.ts';
import { formatOid } from '../../rmon/mib/oid.ts';
import type { Registry } from '../../rmon/mib/registry.ts';
import { entriesOf } from '../../rmon/mib/rows.ts';
import type { ServedTable } from '../../rmon/mib/served-table.ts';

export type TableRecord = Record<string, number | string>;

export interface TableRecords {
  readonly name: string;
  readonly fields: readonly string[];
  readonly records: readonly TableRecord[];
}

export function requireTable(registry: Registry, name: string): ServedTable {
  const served = registry.tableNamed(name) ?? registry.tableNamed(`${name}Table`);
  if (served) return served;
  const names = registry.tables.map(({ table }) => table.name);
  throw new UsageError(`There is no table named ${name}. Did you mean ${closest(name, names)}?`);
}

/** A table's rows in index order: the dotted index, the addresses that only the index holds, and then the columns. */
export function recordsOf({ table, rows, columns }: ServedTable): TableRecords {
  const hidden = indexObjects(table).flatMap((object, place) =>
    object.name.endsWith('Address') && !columns[object.name] ? [{ object, place }] : [],
  );
  const records = Array.from(entriesOf(rows), ({ index, row }) => {
    const record: TableRecord = { index: formatOid(index) };
    const parts = hidden.length > 0 ? decodeIndex(table, index) : undefined;
    if (parts) for (const { object, place } of hidden) record[object.name] = displayValue(object, parts[place]);
    for (const { object, read } of Object.values(columns)) {
      const reading = read(row, index);
      if (reading !== undefined) record[object.name] = displayValue(object, reading);
    }
    return record;
  });
  return {
    name: table.name,
    fields: ['index', ...hidden.map(({ object }) => object.name), ...Object.keys(columns)],
    records,
  };
}
