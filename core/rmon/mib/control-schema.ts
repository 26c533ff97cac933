import { StorageType } from '../../../mibs/conventions.ts';
import type { MibObject, MibTable } from '../../../mibs/module.ts';
import { parseOid, ZERO_DOT_ZERO } from './oid.ts';
import { statusMachineOf, type StatusMachine } from './row-status.ts';
import { decodeSaved, encodeSaved, type SavedValues } from './saved.ts';
import { SetError } from './set-error.ts';
import { toValue, type Reading, type Value } from './values.ts';
import { isWritable } from './writer.ts';

export type Values = Readonly<Record<string, Value>>;
type Readings = Readonly<Record<string, Reading | undefined>>;

/** Both status conventions call an active row 1. */
const SAVED_ACTIVE = 1;
const SAVED_INACTIVE = 2;

function moduleDefault({ syntax, default: given }: MibObject): Reading | undefined {
  if (given === undefined) {
    if (syntax.convention?.name === 'OwnerString') return '';
    return syntax.convention?.name === 'StorageType' ? StorageType.labels.nonVolatile : undefined;
  }
  if (typeof given === 'number') return given;
  if (syntax.base === 'ObjectIdentifier') return parseOid(given) ?? ZERO_DOT_ZERO;
  return syntax.base === 'Integer32' ? syntax.labels?.[given] : given;
}

/** What the module says of a control table's columns: which are settings, and which the status, owner and storage. */
export class ControlSchema {
  readonly status: MibObject;
  readonly machine: StatusMachine;
  readonly settings: readonly MibObject[];
  readonly owner: MibObject | undefined;
  readonly defaults: Values;
  private readonly storage: MibObject | undefined;
  private readonly objects: Readonly<Record<string, MibObject>>;

  constructor(table: MibTable, defaults: Readings) {
    const all = Object.values(table.columns);
    const status = all.find(statusMachineOf);
    const machine = status && statusMachineOf(status);
    if (!status || !machine) throw new Error(`${table.name} has no status column`);
    this.status = status;
    this.machine = machine;
    this.objects = table.columns;
    this.settings = all.filter((object) => isWritable(object) && object !== status);
    this.owner = this.settings.find(({ syntax }) => syntax.convention?.name === 'OwnerString');
    this.storage = this.settings.find(({ syntax }) => syntax.convention?.name === 'StorageType');
    const fromModule = Object.fromEntries(this.settings.map((object) => [object.name, moduleDefault(object)]));
    this.defaults = this.toValues({ ...fromModule, ...defaults });
  }

  toValues(readings: Readings): Values {
    const values: Record<string, Value> = {};
    for (const [name, reading] of Object.entries(readings)) {
      if (reading !== undefined) values[name] = toValue(this.objects[name].syntax, reading);
    }
    return values;
  }

  missingFrom(values: Values): string[] {
    return this.settings.map(({ name }) => name).filter((name) => values[name] === undefined);
  }

  checkStorage(object: MibObject, value: Value): void {
    const { volatile, nonVolatile } = StorageType.labels;
    if (object !== this.storage || value === volatile || value === nonVolatile) return;
    throw new SetError('wrongValue', `${object.name} must be volatile or nonVolatile`);
  }

  /** Undefined for a row that is not to outlive the probe. */
  toSaved(values: Values, active: boolean): SavedValues | undefined {
    if (this.storage && values[this.storage.name] === StorageType.labels.volatile) return undefined;
    const saved = Object.fromEntries(Object.entries(values).map(([name, value]) => [name, encodeSaved(value)]));
    return { ...saved, [this.status.name]: active ? SAVED_ACTIVE : SAVED_INACTIVE };
  }

  fromSaved(saved: SavedValues): { values: Values; active: boolean } {
    const values = { ...this.defaults };
    for (const [name, value] of Object.entries(saved)) {
      const object = Object.hasOwn(this.objects, name) ? this.objects[name] : undefined;
      if (object && object !== this.status) values[name] = decodeSaved(object, value);
    }
    const status = saved[this.status.name];
    if (status !== SAVED_ACTIVE && status !== SAVED_INACTIVE)
      throw new SetError('wrongValue', `${this.status.name} is neither active nor inactive`);
    const missing = status === SAVED_ACTIVE ? this.missingFrom(values) : [];
    if (missing.length > 0) throw new SetError('wrongValue', `it lacks ${missing.join(', ')}`);
    return { values, active: status === SAVED_ACTIVE };
  }
}
