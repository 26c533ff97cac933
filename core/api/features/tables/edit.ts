import { EntryStatus, RowStatus } from '../../../../mibs/conventions.ts';
import type { MibObject, Oid } from '../../../../mibs/module.ts';
import { UserError } from '../../../base/errors.ts';
import { encodeIndex, indexObjects } from '../../../rmon/mib/index-codec.ts';
import type { Registry } from '../../../rmon/mib/registry.ts';
import { entriesOf } from '../../../rmon/mib/rows.ts';
import type { ServedTable } from '../../../rmon/mib/served-table.ts';
import { syntaxFault } from '../../../rmon/mib/syntax-check.ts';
import type { Reading, Value } from '../../../rmon/mib/values.ts';
import type { StateStore } from '../../../probe/state/store.ts';
import { printable } from '../../../base/text/printable.ts';
import { freeIndexes } from '../../free-indexes.ts';
import { parseValue } from './cells.ts';
import { indexKeys, statusColumn } from './describe.ts';

type Typed = Readonly<Record<string, string>>;
type StatusChange = 'createActive' | 'createInactive' | 'activate' | 'deactivate' | 'delete';

/** The owner string of the rows that the pages make. */
export const WINDOW_OWNER = 'window';

const [entry, row] = [EntryStatus.labels, RowStatus.labels];
const STATUS_VALUES: Record<StatusChange, { EntryStatus: number; RowStatus: number }> = {
  createActive: { EntryStatus: entry.valid, RowStatus: row.createAndGo },
  createInactive: { EntryStatus: entry.createRequest, RowStatus: row.createAndWait },
  activate: { EntryStatus: entry.valid, RowStatus: row.active },
  deactivate: { EntryStatus: entry.underCreation, RowStatus: row.notInService },
  delete: { EntryStatus: entry.invalid, RowStatus: row.destroy },
};

function statusValue(served: ServedTable, change: StatusChange): Record<string, number> {
  const status = statusColumn(served)?.object;
  if (!status) throw new UserError(`The probe makes and deletes the rows of ${served.table.name} itself.`);
  const values = STATUS_VALUES[change];
  return { [status.name]: status.syntax.convention?.name === 'EntryStatus' ? values.EntryStatus : values.RowStatus };
}

export function parseValues(registry: Registry, typed: Typed): Record<string, Value> {
  return Object.fromEntries(
    Object.entries(typed).map(([name, text]) => {
      const served = registry.objectNamed(name);
      if (!served) throw new UserError(`This probe serves no object named ${printable(name)}.`);
      return [name, parseValue(registry, served.object, text)];
    }),
  );
}

export function parseIndex(registry: Registry, { table }: ServedTable, typed: Typed): Oid {
  const keys = indexKeys(table.index);
  const parse = (object: MibObject, position: number): Value => {
    const value = parseValue(registry, object, typed[keys[position]] ?? '');
    const fault = syntaxFault(object, value);
    if (fault) throw fault;
    return value;
  };
  return encodeIndex(table, indexObjects(table).map(parse));
}

/** The lowest index that no row has, for a table that one number indexes. Those below 1000 are left to the probe. */
export function freeIndex(store: StateStore, { table, rows }: ServedTable): number {
  const used = Array.from(entriesOf(rows), ({ index }) => index[0]);
  return freeIndexes(store, [table.name], used, 1, 1000)[0];
}

export function setValues(registry: Registry, index: Oid, values: Readonly<Record<string, Reading | undefined>>): void {
  registry.set(registry.assignments(index, values));
}

export function createRow(
  registry: Registry,
  served: ServedTable,
  index: Oid,
  values: Readonly<Record<string, Value | string>>,
  active = true,
): void {
  // Making an EntryStatus row valid would otherwise edit the row that is there.
  if (served.rows.get(index) !== undefined) {
    throw new UserError(`${served.table.name} has a row ${index.join('.')} already. Choose another index.`);
  }
  setValues(registry, index, { ...values, ...statusValue(served, active ? 'createActive' : 'createInactive') });
}

export function changeStatus(registry: Registry, served: ServedTable, index: Oid, change: StatusChange): void {
  setValues(registry, index, statusValue(served, change));
}
