import type { MibTable } from '../../../mibs/module.ts';
import { columnsNamed, type Columns } from '../mib/served-table.ts';
import { TWO_TO_32 } from '../mib/values.ts';
import { isReadable } from '../mib/writer.ts';

type Count<Row> = (row: Row) => number;

const OVERFLOW = /Overflow|Ovfl/;

/**
 * The columns through which a table shows counters wider than 32 bits. Each 64-bit column takes the next of `counts`.
 * So does each overflow column, for the upper half, with the 32-bit column that it extends, if the table has that.
 */
export function wideColumns<Table extends MibTable, Row>(
  table: Table,
  counts: readonly Count<Row>[],
): Columns<Table, Row> {
  const objects = Object.values(table.columns).filter(isReadable);
  const columns: Record<string, Count<Row>> = {};
  const wide = objects.filter(({ syntax }) => syntax.base === 'Counter64');
  const overflows = objects.filter(({ name }) => OVERFLOW.test(name));
  if (wide.length !== counts.length) throw new Error(`${table.name} has ${wide.length} 64-bit columns`);
  wide.forEach((object, i) => {
    const count = counts[i];
    columns[object.name] = count;
    const high = overflows.at(i);
    if (!high) return;
    columns[high.name] = (row) => Math.floor(count(row) / TWO_TO_32);
    const candidates = [table.columns[high.name.replace(OVERFLOW, '')], objects[objects.indexOf(high) - 1]];
    const low = candidates.find((other) => other?.syntax.base === high.syntax.base);
    if (low) columns[low.name] = (row) => count(row) % TWO_TO_32;
  });
  return columnsNamed(columns);
}
