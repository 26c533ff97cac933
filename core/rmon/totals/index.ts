import { REMORA_TOTALS_MIB } from '../../../mibs/remora-totals-mib.ts';
import type { Oid } from '../mib/oid.ts';
import { nested } from '../mib/rows.ts';
import { MILLISECOND } from '../../base/time/clock.ts';
import { Orientation } from '../../analysis/transactions/transaction.ts';
import { appRows } from '../apm/app-dir-table.ts';
import type { App } from '../apm/app.ts';
import type { Measurement } from '../apm/measurement.ts';
import type { Standing } from '../apm/overview/standing.ts';
import { Sum, type Totals } from '../apm/overview/totals.ts';
import type { GroupContext } from '../context.ts';

const { remoraProtocolTable, remoraAppTable } = REMORA_TOTALS_MIB.tables;
const Kind = remoraAppTable.columns.remoraAppKind.syntax.labels;

/** One for each VLAN on which the application has been seen. */
function standingsOf(totals: Totals, app: App, ifIndex: number): Standing[] {
  const measure = app.measure(Orientation.transaction);
  return measure ? totals.standingsOf(measure).filter(({ source }) => source === ifIndex) : [];
}

/** Views of what protocolDist and APM count. It counts nothing itself. */
export function totalsGroup({ registry, directory, sources }: GroupContext, { apps, totals }: Measurement): void {
  const distribution = registry.objectNamed('protocolDistStatsPkts');
  if (!distribution) throw new Error('protocolDist has to be built first');
  registry.table(remoraProtocolTable, distribution.rows, {
    remoraProtocolPath: (_share, [, localIndex]) => directory.withLocalIndex(localIndex)?.path,
  });

  const total =
    (sum: number, factor = 1) =>
    (app: App, [ifIndex]: Oid): number =>
      factor *
      standingsOf(totals, app, ifIndex).reduce((all, { slot }) => all + totals.applications.counter(slot, sum), 0);
  const rows = nested(sources.rows, ({ ifIndex, monitored }) =>
    monitored ? appRows(apps, (app) => standingsOf(totals, app, ifIndex).length > 0) : undefined,
  );
  registry.table(remoraAppTable, rows, {
    remoraAppName: ({ name }) => name,
    remoraAppKind: ({ kind }) => Kind[kind],
    remoraAppTransactions: total(Sum.transactions),
    remoraAppSuccesses: total(Sum.successes),
    remoraAppResponseTime: total(Sum.responsiveness, MILLISECOND),
  });
}
