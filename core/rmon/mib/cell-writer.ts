import type { MibObject, Oid } from '../../../mibs/module.ts';
import { decodeSaved, encodeSaved, type SavedValues } from './saved.ts';
import { blame, checkAll, SetError } from './set-error.ts';
import type { Value } from './values.ts';
import type { Change, Plan, Transaction, Writer } from './writer.ts';

/** How to set a scalar, or a column of a table whose rows managers don't create. */
export interface Setter<V = Value> {
  /** Throws a `SetError` to refuse. Not asked again when a saved value is brought back. */
  check?(value: V, index: Oid, transaction: Transaction): void;
  apply(value: V, index: Oid): void;
  /** The value is an action or a lock, and is not saved. */
  readonly transient?: boolean;
}

export class CellWriter implements Writer {
  constructor(
    readonly name: string,
    private readonly objects: Readonly<Record<string, MibObject>>,
    private readonly setters: Readonly<Record<string, Setter | undefined>>,
    private readonly exists: (index: Oid, transaction?: Transaction) => boolean,
  ) {}

  plan(changes: readonly Change[], transaction: Transaction): Plan {
    checkAll(changes, ({ object, index, value, position }) =>
      blame(position, () => {
        this.requireRow(index, transaction);
        this.setters[object.name]?.check?.(value, index, transaction);
      }),
    );
    return {
      saved: changes
        .filter(({ object }) => !this.setters[object.name]?.transient)
        .map(({ object, index, value }) => ({ name: this.name, index, values: { [object.name]: encodeSaved(value) } })),
      apply: () => changes.forEach(({ object, index, value }) => this.setters[object.name]?.apply(value, index)),
    };
  }

  restore(index: Oid, values: SavedValues): void {
    this.requireRow(index);
    for (const [name, saved] of Object.entries(values)) {
      this.setters[name]?.apply(decodeSaved(this.objects[name], saved), index);
    }
  }

  private requireRow(index: Oid, transaction?: Transaction): void {
    if (this.exists(index, transaction)) return;
    throw new SetError('noCreation', `${this.name} has no instance ${index.join('.')}`);
  }
}
