import type { Syntax } from './syntax.ts';

export type Oid = readonly number[];
export type Access = 'not-accessible' | 'accessible-for-notify' | 'read-only' | 'read-write' | 'read-create';
export type Status = 'current' | 'deprecated' | 'obsolete';

interface Details {
  readonly status?: Status;
  readonly units?: string;
  /** The DEFVAL: a number, an enumeration's label, or text. */
  readonly default?: number | string;
  /** Only the project's own objects carry one; the standards' prose stays in the standards. */
  readonly description?: string;
}

interface Located {
  readonly module: string;
  readonly name: string;
  readonly oid: Oid;
}

interface ObjectSpec<S extends Syntax, Place> extends Details {
  readonly at: Place;
  readonly syntax: S;
  readonly access: Access;
}

/** A scalar or a column. */
export interface MibObject<S extends Syntax = Syntax> extends Located, Details {
  readonly syntax: S;
  readonly access: Access;
}

interface TableShape extends Pick<Details, 'status' | 'description'> {
  readonly entry: string;
  /** Names of the index objects, which may belong to other tables and modules. */
  readonly index: readonly string[];
  /** The last index object is encoded without its length. */
  readonly implied?: boolean;
  /** The entry that this one augments; `index` then repeats that entry's. */
  readonly augments?: string;
}

export interface MibTable<Columns = Readonly<Record<string, MibObject>>> extends Located, TableShape {
  readonly columns: Columns;
}

interface NotificationShape extends Pick<Details, 'status' | 'description'> {
  readonly objects: readonly string[];
}

export interface MibNotification extends Located, NotificationShape {}

export interface MibModule {
  readonly name: string;
  /** The key in `nodes` of the module's MODULE-IDENTITY. */
  readonly identity: string;
  readonly nodes: Readonly<Record<string, Oid>>;
  readonly scalars: Readonly<Record<string, MibObject>>;
  readonly tables: Readonly<Record<string, MibTable>>;
  readonly notifications: Readonly<Record<string, MibNotification>>;
}

interface TableSpec extends TableShape {
  readonly at: string;
  readonly columns: Readonly<Record<string, ObjectSpec<Syntax, number>>>;
}

interface ModuleSpec {
  readonly name: string;
  readonly identity: string;
  readonly nodes: Readonly<Record<string, string>>;
  readonly scalars: Readonly<Record<string, ObjectSpec<Syntax, string>>>;
  readonly tables: Readonly<Record<string, TableSpec>>;
  readonly notifications: Readonly<Record<string, NotificationShape & { readonly at: string }>>;
}

type Objects<Specs extends Readonly<Record<string, { syntax: Syntax }>>> = {
  readonly [Name in keyof Specs]: MibObject<Specs[Name]['syntax']>;
};

interface DefinedModule<Spec extends ModuleSpec> {
  readonly name: string;
  readonly identity: string;
  readonly nodes: { readonly [Name in keyof Spec['nodes']]: Oid };
  readonly scalars: Objects<Spec['scalars']>;
  readonly tables: { readonly [Name in keyof Spec['tables']]: MibTable<Objects<Spec['tables'][Name]['columns']>> };
  readonly notifications: { readonly [Name in keyof Spec['notifications']]: MibNotification };
}

const objectAt =
  <Place>() =>
  <S extends Syntax>(at: Place, syntax: S, access: Access, details?: Details): ObjectSpec<S, Place> => ({
    at,
    syntax,
    access,
    ...details,
  });

/** `at` is the column's number in its entry. */
export const column = objectAt<number>();
/** `at` is a dotted OID that may start with one of the module's nodes, as in `probeConfig.1`. */
export const scalar = objectAt<string>();

function mapValues<From, To>(
  record: Readonly<Record<string, From>>,
  convert: (value: From, name: string) => To,
): Record<string, To> {
  const converted: Record<string, To> = {};
  for (const [name, value] of Object.entries(record)) converted[name] = convert(value, name);
  return converted;
}

/** Gives every definition its name and its full OID. */
export function defineModule<Spec extends ModuleSpec>(spec: Spec): DefinedModule<Spec> {
  const module = spec.name;
  const nodes: Record<string, Oid> = {};
  const resolvePart = (part: string): Oid | number => {
    const node = spec.nodes[part];
    if (node !== undefined) return (nodes[part] ??= resolve(node));
    if (!/^\d+$/.test(part)) throw new Error(`${module} has no node named ${part}`);
    return Number(part);
  };
  const resolve = (place: string): Oid => ([] as Oid).concat(...place.split('.').map(resolvePart));
  // The spreads come last: for a property that follows one, V8 makes a new hidden class each time, at every start.
  const locate = <Definition extends { at: string }>(definition: Definition, name: string): Definition & Located => ({
    module,
    name,
    oid: resolve(definition.at),
    ...definition,
  });
  const defined: MibModule = {
    name: module,
    identity: spec.identity,
    nodes: mapValues(spec.nodes, resolve),
    scalars: mapValues(spec.scalars, locate),
    notifications: mapValues(spec.notifications, locate),
    tables: mapValues(spec.tables, (tableSpec, tableName) => {
      const table = locate(tableSpec, tableName);
      const columns = mapValues(table.columns, (object, name) => ({
        module,
        name,
        oid: table.oid.concat(1, object.at),
        ...object,
      }));
      return { ...table, columns };
    }),
  };
  return defined as DefinedModule<Spec>;
}
