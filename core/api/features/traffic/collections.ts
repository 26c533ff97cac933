import type { Oid } from '../../../../mibs/module.ts';
import { UserError } from '../../../base/errors.ts';
import type { Registry } from '../../../rmon/mib/registry.ts';
import { entriesOf } from '../../../rmon/mib/rows.ts';
import type { ServedTable } from '../../../rmon/mib/served-table.ts';
import { textOf } from '../../../rmon/mib/values.ts';
import { printable } from '../../../base/text/printable.ts';
import { servedTable, statusColumn } from '../tables/describe.ts';

/** `valid` of EntryStatus and `active` of RowStatus. */
const ACTIVE = 1;

type Counter = (row: unknown, index: Oid) => number;

/** Reads a numeric column. A counter is whole, however narrow its type. */
export function counterOf({ columns }: ServedTable, name: string): Counter {
  const { read } = columns[name];
  return (row, index) => Number(read(row, index) ?? 0);
}

export const numberAt = (registry: Registry, name: string, index: Oid): number =>
  Number(registry.read({ name }, index) ?? 0);

export function ownerAt(registry: Registry, name: string, index: Oid): string {
  const owner = registry.read({ name }, index);
  return printable(owner instanceof Uint8Array ? textOf(owner) : String(owner ?? ''));
}

/** The indexes of the active rows of a control table that collect from one data source. */
export function collectionsOn(registry: Registry, table: string, source: number): number[] {
  const served = servedTable(registry, table);
  const status = statusColumn(served);
  return [...entriesOf(served.rows)]
    .filter(({ row, index }) => status?.read(row, index) === ACTIVE && served.rows.ifIndexOf?.(index) === source)
    .map(({ index }) => index[0]);
}

/** The collection that the pages show for a data source: its default one, or else the first. */
export function collectionOn(registry: Registry, table: string, source: number): number {
  const all = collectionsOn(registry, table, source);
  if (all.length > 0) return all.includes(source) ? source : all[0];
  throw new UserError(`No row of ${table} collects from ifIndex.${source}. Add one on the MIB tables page.`);
}
