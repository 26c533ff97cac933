import type { MibTable } from '../../../mibs/module.ts';
import type { Rows } from '../mib/rows.ts';
import { topNReports, type TopNSpec } from '../patterns/top-n.ts';
import type { DsmonContext } from './collection.ts';

export interface Ranked {
  readonly group: number;
  /** The local indexes that the entry names. It goes when one of them leaves the directory. */
  readonly protocols: readonly number[];
}

/** One of DSMON's three TopN control tables. Its reports go when the profiles are unlocked, and start anew under the lock. */
export function dsmonReports<Table extends MibTable, Entry extends Ranked>(
  context: DsmonContext,
  spec: Pick<TopNSpec<Table, Entry>, 'table' | 'begin'>,
): Rows<Entry> {
  const { profiles, directory } = context;
  const { control, rows } = topNReports<Table, Entry>(context, { ...spec, repeats: true });
  profiles.lockChanged.listen(() => {
    for (const report of control.states()) {
      if (profiles.locked) report.restart();
      else report.suspend();
    }
  });
  control.changed.listen((index) => {
    if (!profiles.locked) control.row(...index)?.state?.suspend();
  });
  directory.changed.listen(({ active, localIndex }) => {
    for (const report of active ? [] : control.states()) {
      report.entries = report.entries.filter(({ protocols }) => !protocols.includes(localIndex));
    }
  });
  return rows();
}

/** In every enumeration of rate bases, packets and octets take turns. */
export const counterOf = (rateBase: number): number => (rateBase - 1) % 2;
