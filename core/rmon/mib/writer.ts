import type { MibObject, MibTable, Oid } from '../../../mibs/module.ts';
import type { SavedChange, SavedValues } from './saved.ts';
import type { Value } from './values.ts';

/** One varbind of a SET whose value fits its object's syntax. */
export interface Change {
  readonly object: MibObject;
  readonly index: Oid;
  readonly value: Value;
  /** Counted from 1. */
  readonly position: number;
}

/** One SET, while it is being checked. */
export interface Transaction {
  readonly changes: readonly Change[];
}

/** The work of a SET that has passed every check. None of it may fail. */
export interface Plan {
  readonly saved: readonly SavedChange[];
  apply(): void;
  /** Runs once every plan of the SET has been applied. */
  activate?(): void;
}

/** Takes the SETs on one table or scalar. Writers plan and apply in the order in which they were registered. */
export interface Writer {
  readonly name: string;
  /** Changes nothing, and throws a `SetError` to refuse. */
  plan(changes: readonly Change[], transaction: Transaction): Plan;
  /** Brings back a saved row. Throws a `SetError` if that has to wait, as for a data source that is not there yet. */
  restore(index: Oid, values: SavedValues): void;
}

export type ColumnName<Table extends MibTable> = keyof Table['columns'] & string;

export const isWritable = ({ access }: MibObject): boolean => access === 'read-write' || access === 'read-create';
export const isReadable = (object: MibObject): boolean => object.access === 'read-only' || isWritable(object);
