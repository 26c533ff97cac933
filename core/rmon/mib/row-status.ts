import { EntryStatus, RowStatus } from '../../../mibs/conventions.ts';
import type { MibObject } from '../../../mibs/module.ts';
import { SetError } from './set-error.ts';

/** What a SET makes of a row. `ready` is inactive too, but only allowed once the row is complete. */
export type Outcome = 'absent' | 'inactive' | 'ready' | 'active';

export interface StatusMachine {
  /** `bare` says that the SET gives the row nothing but its status. */
  transition(from: Outcome, requested: number, bare: boolean): Outcome;
  report(active: boolean, complete: boolean): number;
  readonly creating: readonly number[];
}

const alreadyThere = (): SetError => new SetError('inconsistentValue', 'the row exists already');
const notThere = (): SetError => new SetError('inconsistentValue', 'the row has to be created first');

const entry = EntryStatus.labels;
const row = RowStatus.labels;

/** RFC 2819. As that allows, a SET that brings a row's columns with it may also make it valid at once. */
const entryStatus: StatusMachine = {
  creating: [entry.createRequest],
  transition(from, requested, bare) {
    if (requested === entry.invalid) return 'absent';
    if (requested === entry.createRequest) {
      if (from !== 'absent') throw alreadyThere();
      return 'inactive';
    }
    if (from === 'absent' && (bare || requested !== entry.valid)) throw notThere();
    return requested === entry.valid ? 'active' : 'inactive';
  },
  report: (active) => (active ? entry.valid : entry.underCreation),
};

/** RFC 2579. */
const rowStatus: StatusMachine = {
  creating: [row.createAndGo, row.createAndWait],
  transition(from, requested) {
    if (requested === row.notReady) throw new SetError('wrongValue', 'notReady is for the probe to report');
    if (requested === row.destroy) return 'absent';
    if (this.creating.includes(requested)) {
      if (from !== 'absent') throw alreadyThere();
      return requested === row.createAndGo ? 'active' : 'inactive';
    }
    if (from === 'absent') throw notThere();
    return requested === row.active ? 'active' : 'ready';
  },
  report: (active, complete) => (active ? row.active : complete ? row.notInService : row.notReady),
};

export function statusMachineOf({ syntax }: MibObject): StatusMachine | undefined {
  if (syntax.convention?.name === 'EntryStatus') return entryStatus;
  return syntax.convention?.name === 'RowStatus' ? rowStatus : undefined;
}
