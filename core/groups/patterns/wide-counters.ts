import type { MibTable } from '../../../mibs/module.ts';
import { columnsNamed, type Columns } from '../../mib/served-table.ts';
import { TWO_TO_32 } from '../../mib/values.ts';
import { isReadable } from '../../mib/writer.ts';

type Count<Row> = (row: Row) => number;

const isOverflow = (name: string): boolean => /Overflow|Ovfl/.test(name);

/**
 * The columns through which a table shows counters wider than 32 bits. Each 64-bit column takes the next of `counts`.
 * The overflow column before it shows the upper half, and a column before that, if it is no other counter's, the lower.
 */
export function wideColumns<Table extends MibTable, Row>(
  table: Table,
  counts: readonly Count<Row>[],
): Columns<Table, Row> {
  const objects = Object.values(table.columns).filter(isReadable);
  const columns: Record<string, Count<Row>> = {};
  const wide = objects.filter(({ syntax }) => syntax.base === 'Counter64');
  if (wide.length !== counts.length) throw new Error(`${table.name} has ${wide.length} 64-bit columns`);
  wide.forEach((object, i) => {
    const count = counts[i];
    const position = objects.indexOf(object);
    const [low, high] = [objects[position - 2], objects[position - 1]];
    columns[object.name] = count;
    if (!high || !isOverflow(high.name)) return;
    columns[high.name] = (row) => Math.floor(count(row) / TWO_TO_32);
    if (low?.syntax.base === high.syntax.base) columns[low.name] = (row) => count(row) % TWO_TO_32;
  });
  return columnsNamed(columns);
}
