import type { MibObject, MibTable, Oid } from '../../../mibs/module.ts';
import type { Setter } from './cell-writer.ts';
import type { Rows } from './rows.ts';
import type { Reading, ReadingOf, ValueOf } from './values.ts';
import type { ColumnName, Transaction, Writer } from './writer.ts';

/** A function per column. Where it returns undefined, the row has no instance of that column. */
export type Columns<Table extends MibTable, Row> = {
  readonly [Name in keyof Table['columns']]?: (
    row: Row,
    index: Oid,
  ) => ReadingOf<Table['columns'][Name]['syntax']> | undefined;
};

/** For code that serves many tables, and so has the names of their columns only as strings. */
export const columnsNamed = <Table extends MibTable, Row>(
  columns: Readonly<Record<string, (row: Row) => Reading | undefined>>,
): Columns<Table, Row> => columns as Columns<MibTable, Row> as Columns<Table, Row>;

export interface TableOptions<Table extends MibTable> {
  /** Columns that read-only credentials don't see. */
  readonly secret?: readonly ColumnName<Table>[];
  readonly setters?: { readonly [Name in keyof Table['columns']]?: Setter<ValueOf<Table['columns'][Name]['syntax']>> };
  /** For setters of rows that the same SET may bring into being. By default a row must exist beforehand. */
  exists?(index: Oid, transaction?: Transaction): boolean;
  /** Takes the SETs on every writable column, in place of `setters`. */
  readonly writer?: Writer;
}

/** A scalar or a column as the registry serves it. A scalar is a table with the one row 0. */
export interface ServedObject {
  readonly object: MibObject;
  readonly table?: MibTable;
  readonly rows: Rows<unknown>;
  /** As the group keeps it: a counter is whole, however narrow its type. */
  read(row: unknown, index: Oid): Reading | undefined;
  /** Whether `read` looks at the index, which is costly to build for every row of a scan. */
  readonly needsIndex: boolean;
  readonly secret: boolean;
  readonly writer?: Writer;
}

export interface ServedTable {
  readonly table: MibTable;
  readonly rows: Rows<unknown>;
  /** The columns that can be read, in the module's order. */
  readonly columns: Readonly<Record<string, ServedObject>>;
}
