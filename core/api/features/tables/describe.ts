import type { MibObject } from '../../../../mibs/module.ts';
import { UserError } from '../../../base/errors.ts';
import { ControlTable } from '../../../rmon/mib/control-table.ts';
import { indexObjects } from '../../../rmon/mib/index-codec.ts';
import { formatOid } from '../../../rmon/mib/oid.ts';
import type { Registry } from '../../../rmon/mib/registry.ts';
import { statusMachineOf } from '../../../rmon/mib/row-status.ts';
import type { ServedObject, ServedTable } from '../../../rmon/mib/served-table.ts';
import { printable } from '../../../base/text/printable.ts';
import { EXPECTED, kindOf, showValue, type Cell, type CellKind } from './cells.ts';

export interface FieldInfo {
  /** The key in a row: the object's name, numbered where an index holds one object twice. */
  readonly key: string;
  readonly name: string;
  readonly kind: CellKind;
  readonly type: string;
  /** What may be typed. */
  readonly hint: string;
  readonly choices: readonly string[];
  readonly writable: boolean;
  readonly isStatus: boolean;
  /** What a new row gets unless something else is typed. */
  readonly initial?: Cell;
}

export interface TableInfo {
  readonly name: string;
  readonly module: string;
  readonly oid: string;
  readonly index: readonly FieldInfo[];
  readonly columns: readonly FieldInfo[];
  /** Writable columns of the tables that augment this one, which are set with its rows. */
  readonly extensions: readonly FieldInfo[];
  readonly creatable: boolean;
}

export function servedTable(registry: Registry, name: string): ServedTable {
  const served = registry.tableNamed(name);
  if (!served) throw new UserError(`This probe serves no table named ${printable(name)}. Pick one from the list.`);
  return served;
}

export const statusColumn = ({ columns }: ServedTable): ServedObject | undefined =>
  Object.values(columns).find(({ object, writer }) => writer && statusMachineOf(object));

export const indexKeys = (names: readonly string[]): string[] =>
  names.map((name, position) => (names.indexOf(name) === position ? name : `${name}2`));

/** The table's columns, and those of the tables that augment it. */
export const columnsWithExtensions = (registry: Registry, served: ServedTable): ServedObject[] =>
  [served, ...registry.tables.filter(({ table }) => table.augments === served.table.entry)].flatMap(({ columns }) =>
    Object.values(columns),
  );

function hintOf(object: MibObject): string {
  const kind = kindOf(object);
  const limits = object.syntax.ranges.map(([min, max]) => (min === max ? min : `${min} to ${max}`)).join(' or ');
  if (kind === 'number') return [limits || EXPECTED.number, object.units?.toLowerCase()].filter(Boolean).join(', in ');
  if (kind === 'bits') return `any of ${Object.keys(object.syntax.labels ?? {}).join(', ')}`;
  if (kind === 'choice' || kind === 'source') return '';
  return limits && kind !== 'address' ? `${EXPECTED[kind]}; ${limits} octets` : EXPECTED[kind];
}

export function describeField(registry: Registry, object: MibObject, key = object.name): FieldInfo {
  const writer = registry.objectNamed(object.name)?.writer;
  const initial = writer instanceof ControlTable ? writer.schema.defaults[object.name] : undefined;
  return {
    key,
    name: object.name,
    kind: kindOf(object),
    type: object.syntax.convention?.name ?? object.syntax.base,
    hint: hintOf(object),
    choices: Object.keys(object.syntax.labels ?? {}),
    writable: writer !== undefined,
    isStatus: writer !== undefined && statusMachineOf(object) !== undefined,
    initial: initial === undefined ? undefined : showValue(registry, object, initial),
  };
}

export function describeTable(registry: Registry, name: string): TableInfo {
  const served = servedTable(registry, name);
  const { table } = served;
  const keys = indexKeys(table.index);
  const fields = (columns: readonly ServedObject[]): FieldInfo[] =>
    columns.filter(({ object }) => !keys.includes(object.name)).map(({ object }) => describeField(registry, object));
  return {
    name,
    module: table.module,
    oid: formatOid(table.oid),
    index: indexObjects(table).map((object, position) => describeField(registry, object, keys[position])),
    columns: fields(Object.values(served.columns)),
    extensions: fields(
      columnsWithExtensions(registry, served).filter((other) => other.writer && other.table !== table),
    ),
    creatable: statusColumn(served) !== undefined,
  };
}
