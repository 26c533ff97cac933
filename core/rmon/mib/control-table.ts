import type { MibTable, Oid } from '../../../mibs/module.ts';
import { Signal } from '../../base/signal.ts';
import { SECOND, type Clock } from '../../base/time/clock.ts';
import { Grant, type Budget } from './budget.ts';
import { ControlPlanner, type RowPlan } from './control-planner.ts';
import { ControlRow, type ControlSpec, type Draft, type GivenSettings, type Settings } from './control-row.ts';
import { ControlSchema, type Values } from './control-schema.ts';
import { decodeIndex } from './index-codec.ts';
import { formatOid } from './oid.ts';
import type { Registry } from './registry.ts';
import { nested, RowMap, type Rows } from './rows.ts';
import type { SavedChange, SavedValues } from './saved.ts';
import type { Columns } from './served-table.ts';
import { checkAll, SetError } from './set-error.ts';
import type { Reading } from './values.ts';
import type { Change, Plan, Transaction, Writer } from './writer.ts';

const MONITOR = 'monitor';
const MAX_ROWS = 1024;
/** How long a row that was never active may lie untouched. */
const ABANDONED_AFTER = 600 * SECOND;

interface Surroundings {
  readonly registry: Registry;
  readonly clock: Clock;
  readonly budget: Budget;
}

/** A table whose rows managers create, with the life cycle of its EntryStatus or RowStatus column. */
export class ControlTable<Table extends MibTable, State> implements Writer {
  readonly name: string;
  readonly schema: ControlSchema;
  /** Fires after a row has been created, changed or deleted. */
  readonly changed = new Signal<[index: Oid]>();
  readonly rows: Rows<ControlRow<Table, State>> = {
    get: (index) => this.stored.get(this.listed(index)),
    next: (after) => this.stored.next(after),
    scan: (prefix, visit) => this.stored.scan(prefix, visit),
    ifIndexOf: (index) => this.stored.get(index)?.ifIndex,
  };

  private readonly rowMap = new RowMap<ControlRow<Table, State>>();
  private readonly planner: ControlPlanner<Table, State>;
  private readonly planned = new WeakMap<Transaction, readonly RowPlan[]>();
  private populate?: () => void;

  constructor(
    private readonly surroundings: Surroundings,
    private readonly spec: ControlSpec<Table, State>,
  ) {
    const tables = spec.table.parts ?? [spec.table];
    const schema = (this.schema = new ControlSchema(spec.table, spec.defaults ?? {}));
    this.name = spec.table.name;
    this.planner = new ControlPlanner(spec, schema, surroundings.budget);

    const columns: Record<string, (row: ControlRow<Table, State>) => Reading | undefined> = {};
    for (const { name } of schema.settings) columns[name] = (row) => (row.settings as Values)[name];
    columns[schema.status.name] = ({ active, settings }) =>
      schema.machine.report(
        active,
        active || (schema.missingFrom(settings as Values).length === 0 && spec.ready?.(settings) !== false),
      );
    const all = { ...columns, ...spec.columns } as Columns<MibTable, ControlRow<Table, State>>;
    for (const table of tables)
      surroundings.registry.table(table, this.rows, all, { writer: this, secret: spec.secret });
  }

  row(...index: number[]): ControlRow<Table, State> | undefined {
    return this.stored.get(index);
  }

  all(): ControlRow<Table, State>[] {
    return this.stored.values();
  }

  /** The state of each active row. */
  states(): State[] {
    return this.all().flatMap(({ state }) => (state === undefined ? [] : [state]));
  }

  /** The rows of a data table: those of each active control row, behind its index. */
  data<Row>(rowsOf: (state: State, row: ControlRow<Table, State>) => Rows<Row> | undefined): Rows<Row> {
    return nested(this.rows, (row) => (row.state === undefined ? undefined : rowsOf(row.state, row)));
  }

  freeIndex(from = 1): number {
    let index = from;
    while (this.row(index)) index++;
    return index;
  }

  /** The row as the SET that is being checked would leave it. For writers that were registered after this one. */
  draft(index: Oid, transaction?: Transaction): Draft<Table> | undefined {
    const plans = transaction && this.planned.get(transaction);
    const plan = plans?.find((other) => formatOid(other.index) === formatOid(index));
    if (!plan) return this.stored.get(index);
    if (plan.outcome === 'absent') return undefined;
    return { index, settings: plan.values as Settings<Table>, active: plan.outcome === 'active' };
  }

  /** Adds an active row of the probe's own, unless the index is taken. It is saved only if somebody changes it. */
  addDefault(index: Oid, settings: GivenSettings<Table>): void {
    if (this.stored.get(index)) return;
    const { owner, defaults } = this.schema;
    const given = this.schema.toValues({ ...(owner && { [owner.name]: MONITOR }), ...settings });
    this.put({ index, outcome: 'active', values: { ...defaults, ...given }, columns: [] });
  }

  /** Puts off adding default rows until the table is first used. */
  populateLazily(populate: () => void): void {
    this.populate = populate;
  }

  /** The probe's own deletion of a row, as of an alarm whose variable is gone. */
  remove(index: Oid): void {
    this.impose({ index, outcome: 'absent', values: {}, columns: [] });
  }

  /** The probe's own taking of a row out of service. */
  deactivate({ index, settings }: ControlRow<Table, State>): void {
    this.impose({ index, outcome: 'inactive', values: settings as Values, columns: [] });
  }

  plan(changes: readonly Change[], transaction: Transaction): Plan {
    const byRow = new Map<string, Change[]>();
    for (const change of changes) {
      const index = this.listed(change.index);
      const key = formatOid(index);
      byRow.set(key, [...(byRow.get(key) ?? []), { ...change, index }]);
    }
    const plans = checkAll(byRow.values(), (own) => this.planner.plan(this.stored.get(own[0].index), own, transaction));
    this.requireRoom(plans, changes);
    this.planned.set(transaction, plans);
    return {
      saved: plans.flatMap((plan) => this.savedChanges(plan)),
      apply: () => plans.forEach((plan) => this.apply(plan)),
      activate: () => plans.forEach((plan) => this.activate(plan)),
    };
  }

  restore(index: Oid, saved: SavedValues): void {
    if (!decodeIndex(this.spec.table, index)) throw new SetError('wrongValue', 'no row can have this index');
    const { values, active } = this.schema.fromSaved(saved);
    if (active) this.spec.validate?.(values as Settings<Table>, index);
    this.stored.get(index)?.stop();
    const plan: RowPlan = { index, outcome: active ? 'active' : 'inactive', values, columns: [] };
    const row = this.apply(plan);
    if (row) row.restored = row.wasActive = true;
    this.activate(plan);
  }

  private get stored(): RowMap<ControlRow<Table, State>> {
    const { populate } = this;
    this.populate = undefined;
    populate?.();
    return this.rowMap;
  }

  private listed(index: Oid): Oid {
    return this.spec.listedIndex?.(index) ?? index;
  }

  /** The rows that a SET deletes make room for those that it creates, whichever it names first. */
  private requireRoom(plans: readonly RowPlan[], changes: readonly Change[]): void {
    const { stored } = this;
    const limit = this.spec.maxRows ?? MAX_ROWS;
    const deleted = plans.filter(({ index, outcome }) => outcome === 'absent' && stored.get(index));
    const created = plans.filter(({ index, outcome }) => outcome !== 'absent' && !stored.get(index));
    const excess = created.at(Math.max(0, limit - stored.size + deleted.length));
    if (!excess) return;
    const position = changes.find(({ index }) => formatOid(index) === formatOid(excess.index))?.position;
    throw new SetError('resourceUnavailable', `${this.name} is full: it holds at most ${limit} rows`, position);
  }

  private savedChanges({ index, outcome, values }: RowPlan): SavedChange[] {
    const saved = outcome === 'absent' ? undefined : this.schema.toSaved(values, outcome === 'active');
    if (saved) return [{ name: this.name, index, values: saved }];
    return [this.spec.table, ...(this.spec.dependents ?? [])].map(({ name }) => ({ name, index }));
  }

  private impose(plan: RowPlan): void {
    this.put(plan);
    try {
      this.surroundings.registry.save?.(this.savedChanges(plan));
    } catch {
      // The row then comes back as it was at the next start, and meets the same fate.
    }
  }

  private put(plan: RowPlan): void {
    this.apply(plan);
    this.activate(plan);
  }

  private apply({ index, outcome, values }: RowPlan): ControlRow<Table, State> | undefined {
    const settings = values as Settings<Table>;
    const grant = (): Grant => new Grant(this.surroundings.budget, `${this.name} row ${formatOid(index)}`);
    const row = this.stored.get(index) ?? new ControlRow<Table, State>(index, settings, grant());
    if (outcome !== 'active' || !row.active) row.stop();
    if (outcome === 'absent') {
      this.stored.delete(index);
      return undefined;
    }
    row.settings = settings;
    row.restored = false;
    this.stored.set(index, row);
    return row;
  }

  private activate({ index, outcome, columns }: RowPlan): void {
    const row = this.stored.get(index);
    if (row?.active) {
      if (columns.length > 0) this.spec.change?.(row, row.state as State, columns);
    } else if (row && outcome === 'active') {
      row.active = row.wasActive = true;
      row.createTime = this.surroundings.clock.ticks;
      row.state = this.spec.start(row);
    } else if (row && !row.wasActive) {
      this.reclaimIfAbandoned(row);
    }
    this.changed.emit(index);
  }

  private reclaimIfAbandoned(row: ControlRow<Table, State>): void {
    const reclaim = (): void => this.remove(row.index);
    const { clock } = this.surroundings;
    row.onStop(clock.after(ABANDONED_AFTER, reclaim));
    // The clock of a file stops at its last frame, but managers go on crashing.
    row.onStop(clock.afterRealTime(ABANDONED_AFTER, reclaim));
  }
}
