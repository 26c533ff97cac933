import type { MibTable, Oid } from '../../../mibs/module.ts';
import { MEBIBYTE, type Budget } from './budget.ts';
import type { ControlRow, ControlSpec, Draft, Settings } from './control-row.ts';
import type { ControlSchema, Values } from './control-schema.ts';
import { decodeIndex } from './index-codec.ts';
import { formatOid } from './oid.ts';
import type { Outcome } from './row-status.ts';
import { blame, checkAll, SetError } from './set-error.ts';
import type { Value } from './values.ts';
import type { Change, Transaction } from './writer.ts';

export interface RowPlan {
  readonly index: Oid;
  readonly outcome: Outcome;
  readonly values: Values;
  /** The settings that the SET names. */
  readonly columns: readonly string[];
}

/** Works out what a SET would make of one control row, or why it is refused. */
export class ControlPlanner<Table extends MibTable, State> {
  constructor(
    private readonly spec: ControlSpec<Table, State>,
    private readonly schema: ControlSchema,
    private readonly budget: Budget,
  ) {}

  plan(row: ControlRow<Table, State> | undefined, changes: readonly Change[], transaction: Transaction): RowPlan {
    const { spec, schema } = this;
    const { index, position } = changes[0];
    const rowName = `${spec.table.name} row ${formatOid(index)}`;
    if (!decodeIndex(spec.table, index)) throw new SetError('noCreation', `there can be no ${rowName}`, position);

    const edits = changes.filter(({ object }) => object !== schema.status);
    const statuses = changes.filter(({ object }) => object === schema.status);
    if (!row && statuses.length === 0) throw new SetError('inconsistentName', `there is no ${rowName}`, position);
    const before: Outcome = !row ? 'absent' : row.active ? 'active' : 'inactive';
    const outcome = this.outcomeOf(before, statuses, edits.length === 0);
    const statusPosition = statuses.at(-1)?.position ?? position;
    if (outcome === 'absent') {
      if (row) blame(statusPosition, () => spec.permit?.(index, undefined, transaction));
      return { index, outcome, values: {}, columns: [] };
    }

    const assigned = row ? {} : schema.toValues(blame(position, () => spec.create?.(index)) ?? {});
    const values: Values = {
      ...(row ? (row.settings as Values) : schema.defaults),
      ...assigned,
      ...Object.fromEntries(edits.map(({ object, value }) => [object.name, value])),
    };
    const draft = { index, settings: values, active: outcome === 'active' } as Draft<Table>;
    const staysActive = before === 'active' && outcome === 'active';
    checkAll(edits, (edit) => blame(edit.position, () => this.checkEdit(edit, draft, staysActive)));
    blame(statusPosition, () => {
      spec.permit?.(index, draft, transaction);
      if (outcome !== 'inactive') this.requireComplete(values);
      if (outcome === 'active') spec.validate?.(values as Settings<Table>, index);
      if (outcome === 'active' && !staysActive && spec.needsMemory && this.budget.available < MEBIBYTE) {
        throw new SetError('resourceUnavailable', 'the memory budget is used up: delete a collection first');
      }
    });
    return { index, outcome, values, columns: edits.map(({ object }) => object.name) };
  }

  private requireComplete(values: Values): void {
    const missing = this.schema.missingFrom(values);
    if (missing.length > 0) throw new SetError('inconsistentValue', `the row still needs ${missing.join(', ')}`);
  }

  /** One SET may both create a row and make it valid, and name the two in either order. */
  private outcomeOf(before: Outcome, statuses: readonly Change[], bare: boolean): Outcome {
    const { machine } = this.schema;
    const creates = ({ value }: Change): number => Number(machine.creating.includes(Number(value)));
    return statuses
      .toSorted((a, b) => creates(b) - creates(a))
      .reduce(
        (from, { value, position }) => blame(position, () => machine.transition(from, Number(value), bare)),
        before,
      );
  }

  private checkEdit({ object, value }: Change, draft: Draft<Table>, staysActive: boolean): void {
    const { spec, schema } = this;
    schema.checkStorage(object, value);
    const isUnlocked = object === schema.owner ? !spec.locksOwner : spec.unlocked?.includes(object.name);
    if (staysActive && !isUnlocked) {
      throw new SetError('inconsistentValue', `${object.name} can't change while its row is active`);
    }
    const check = spec.check?.[object.name] as ((value: Value, draft: Draft<Table>) => void) | undefined;
    check?.(value, draft);
  }
}
