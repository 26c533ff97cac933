import type { MibObject, MibTable } from '../../../mibs/module.ts';
import type { Syntax } from '../../../mibs/syntax.ts';
import { Signal } from '../../base/signal.ts';
import { firstWhere } from '../../base/tables/search.ts';
import { CellWriter, type Setter } from './cell-writer.ts';
import { indexReader } from './index-codec.ts';
import { compareOids, formatOid, startsWith, type Oid } from './oid.ts';
import { numbered, type Rows, runOf } from './rows.ts';
import type { SavedChange } from './saved.ts';
import type { Columns, ServedObject, ServedTable, TableOptions } from './served-table.ts';
import { SetError } from './set-error.ts';
import { runTransaction, type Assignment } from './transaction.ts';
import { bytesOf, toValue, varbindOf, wireTypeOf } from './values.ts';
import type { Reading, ReadingOf, ValueOf, Varbind } from './values.ts';
import { isReadable, isWritable, type Writer } from './writer.ts';

export type Access = 'read-only' | 'read-write';

const SCALAR_ROWS = numbered(0, 0, () => true);
const NO_INDEX: Oid = [];

/** Every object that a probe serves. The agent, the window and the command line all read and write through it. */
export class Registry {
  /** Fires before every read and write, so that the clock and the counters can catch up. */
  readonly refreshing = new Signal();
  /** Fires after a SET has taken effect. */
  readonly changed = new Signal();
  /** Makes changes safe before they take effect. If it throws, the SET fails and nothing changes. */
  save?: (changes: readonly SavedChange[]) => void;
  readonly writers: Writer[] = [];

  private readonly objectsByName = new Map<string, ServedObject>();
  private readonly tablesByName = new Map<string, ServedTable>();
  private sorted?: ServedObject[];
  private lastPosition = 0;
  private isStill = false;

  scalar<S extends Syntax>(
    object: MibObject<S>,
    read: () => ReadingOf<S> | undefined,
    setter?: Setter<ValueOf<S>>,
  ): void {
    const { name } = object;
    const isInstance = (index: Oid): boolean => SCALAR_ROWS.get(index) !== undefined;
    const writer = setter && new CellWriter(name, { [name]: object }, { [name]: setter }, isInstance);
    this.add({ object, rows: SCALAR_ROWS, read, needsIndex: false, secret: false, writer });
  }

  /** Serves the columns that `columns` names, and those that are part of the index if that is one number each. */
  table<Table extends MibTable, Row>(
    table: Table,
    rows: Rows<Row>,
    columns: NoInfer<Columns<Table, Row>>,
    options: NoInfer<TableOptions<Table>> = {},
  ): void {
    const readers = columns as Readonly<Record<string, ServedObject['read'] | undefined>>;
    const setters = (options.setters ?? {}) as Readonly<Record<string, Setter | undefined>>;
    const exists = options.exists ?? ((index: Oid): boolean => rows.get(index) !== undefined);
    const writer = options.writer ?? new CellWriter(table.name, table.columns, setters, exists);
    const served: Record<string, ServedObject> = {};
    for (const object of Object.values(table.columns).filter(isReadable)) {
      const place = table.index.indexOf(object.name);
      const read = readers[object.name] ?? (place < 0 ? undefined : indexReader(table, place));
      if (!read) continue;
      served[object.name] = this.add({
        object,
        table,
        rows,
        read,
        needsIndex: read.length > 1,
        secret: options.secret?.includes(object.name) ?? false,
        writer: setters[object.name] || (options.writer && isWritable(object)) ? writer : undefined,
      });
    }
    this.tablesByName.set(table.name, { table, rows, columns: served });
  }

  /** In OID order. */
  get objects(): readonly ServedObject[] {
    return (this.sorted ??= [...this.objectsByName.values()].sort((a, b) => compareOids(a.object.oid, b.object.oid)));
  }

  /** In OID order. */
  get tables(): ServedTable[] {
    this.refreshing.emit();
    return [...this.tablesByName.values()].sort((a, b) => compareOids(a.table.oid, b.table.oid));
  }

  /** Its rows are current until the next frame arrives. */
  tableNamed(name: string): ServedTable | undefined {
    this.refreshing.emit();
    return this.tablesByName.get(name);
  }

  objectNamed(name: string): ServedObject | undefined {
    return this.objectsByName.get(name);
  }

  /** The object of which `oid` would be an instance. */
  objectAt(oid: Oid): ServedObject | undefined {
    const candidate = this.objects[this.positionAfter(oid) - 1];
    return candidate && startsWith(oid, candidate.object.oid) ? candidate : undefined;
  }

  /** Runs many reads as of one moment. */
  atOnce<Result>(reads: () => Result): Result {
    this.refreshing.emit();
    this.isStill = true;
    try {
      return reads();
    } finally {
      this.isStill = false;
    }
  }

  /** One instance as its group keeps it: a counter is whole, however narrow its type. */
  read({ name }: Pick<MibObject, 'name'>, index: Oid = [0]): Reading | undefined {
    if (!this.isStill) this.refreshing.emit();
    const served = this.objectsByName.get(name);
    const row = served?.rows.get(index);
    return row === undefined ? undefined : served?.read(row, index);
  }

  get(oid: Oid, access: Access = 'read-write'): Varbind | 'noSuchObject' | 'noSuchInstance' {
    const served = this.objectAt(oid);
    if (!served || (served.secret && access === 'read-only')) return 'noSuchObject';
    const index = oid.slice(served.object.oid.length);
    const reading = this.read(served.object, index);
    return reading === undefined ? 'noSuchInstance' : varbindOf(served.object, index, reading);
  }

  /** The first instance after `oid`. `accepts` passes over whole objects, as SNMPv1 must over Counter64. */
  next(oid: Oid, access: Access = 'read-write', accepts?: (object: MibObject) => boolean): Varbind | undefined {
    return this.run(oid, 1, access, accepts).at(0);
  }

  /** What so many calls of `next` would give, or the start of that. It is empty only at the end. */
  run(oid: Oid, most: number, access: Access, accepts?: (object: MibObject) => boolean): Varbind[] {
    if (!this.isStill) this.refreshing.emit();
    const { objects } = this;
    const found: Varbind[] = [];
    for (let position = Math.max(0, this.positionAfter(oid) - 1); position < objects.length; position++) {
      const { object, rows, read, needsIndex, secret } = objects[position];
      const { oid: head, syntax } = object;
      const inside = startsWith(oid, head);
      if (!inside && compareOids(head, oid) < 0) continue;
      if ((secret && access === 'read-only') || accepts?.(object) === false) continue;
      const type = wireTypeOf(syntax);
      let run = runOf(rows, inside ? oid.slice(head.length) : [], most, head);
      for (; run.length > 0; run = runOf(rows, run[run.length - 1].index.slice(head.length), most, head)) {
        for (const { index: name, row } of run) {
          const reading = read(row, needsIndex ? name.slice(head.length) : NO_INDEX);
          if (reading !== undefined) found.push({ oid: name, type, value: toValue(syntax, reading) });
        }
        if (found.length > 0) return found;
      }
    }
    return found;
  }

  /** All or nothing. Throws a `SetError`. */
  set(assignments: readonly Assignment[]): void {
    this.refreshing.emit();
    runTransaction(this, assignments);
    this.changed.emit();
  }

  /** Varbinds for `set` that give the named objects these values at one index. Enumerations may go by label. */
  assignments(index: Oid, values: Readonly<Record<string, Reading | undefined>>): Assignment[] {
    return Object.entries(values).flatMap(([name, given]) => {
      if (given === undefined) return [];
      const object = this.objectsByName.get(name)?.object;
      if (!object) throw new SetError('notWritable', `there is no object ${name}.${formatOid(index)} to set`);
      const labels = object.syntax.base === 'Integer32' ? object.syntax.labels : undefined;
      const value = typeof given !== 'string' ? given : labels ? (labels[given] ?? NaN) : bytesOf(given);
      return [{ oid: [...object.oid, ...index], type: wireTypeOf(object.syntax), value }];
    });
  }

  private add(served: ServedObject): ServedObject {
    this.objectsByName.set(served.object.name, served);
    if (served.writer && !this.writers.includes(served.writer)) this.writers.push(served.writer);
    this.sorted = undefined;
    return served;
  }

  private positionAfter(oid: Oid): number {
    const { objects, lastPosition } = this;
    // A walk stays inside one column for a long time.
    if (lastPosition > 0 && startsWith(oid, objects[lastPosition - 1].object.oid)) return lastPosition;
    return (this.lastPosition = firstWhere(objects.length, (i) => compareOids(objects[i].object.oid, oid) > 0));
  }
}
