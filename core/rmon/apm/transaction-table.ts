import { APM_MIB } from '../../../mibs/apm-mib.ts';
import { compareOids, type Oid } from '../mib/oid.ts';
import { type Entry, type Rows, walked } from '../mib/rows.ts';
import { truthValue } from '../mib/values.ts';
import { firstWhere } from '../../base/tables/search.ts';
import { ticksOf } from '../../base/time/clock.ts';
import { Failure, type Transaction } from '../../analysis/transactions/transaction.ts';
import type { GroupContext } from '../context.ts';
import { serverOctets } from './addresses.ts';
import { measuresOf } from './app-directory.ts';
import type { Measure } from './app.ts';
import type { Measurement } from './measurement.ts';
import { numberSetting } from '../patterns/settings.ts';

const DEFAULT_HISTORY = 4096;
/** A table with more rows than this is sorted at most once in so many milliseconds, so that walks stay fast. */
const FEW_ROWS = 256;
const SNAPSHOT_LIFE = 1000;

interface Row {
  readonly responsiveness: number;
  readonly age: number;
  readonly succeeds: boolean;
}

/** The index of a transaction's row under one of its measures. */
export function transactionIndex({ apps }: Measurement, { app, orientation }: Measure, transaction: Transaction): Oid {
  const server = serverOctets(transaction);
  const network = apps.networkIndex(transaction.ipVersion);
  return [app.index, orientation, network, server.length, ...server, transaction.clientId >>> 0, transaction.id];
}

function takeSnapshot(measurement: Measurement): Entry<Row>[] {
  const { now, clients } = measurement;
  const measures: Measure[] = [];
  const entries: Entry<Row>[] = [];
  for (const transaction of measurement.transactions()) {
    const count = measuresOf(transaction, measures);
    if (count > 0 && transaction.owner !== undefined) transaction.clientId = clients.idOf(transaction);
    const age = transaction.ageAt(now);
    const succeeds = transaction.failure === Failure.none;
    for (let i = 0; i < count; i++) {
      const responsiveness = Math.round(transaction.responsiveness(measures[i].orientation, age));
      entries.push({
        index: transactionIndex(measurement, measures[i], transaction),
        row: { responsiveness, age, succeeds },
      });
    }
  }
  return entries.sort((a, b) => compareOids(a.index, b.index));
}

/** Nothing is kept in order as frames pass: the rows are made when somebody reads them. */
export function transactionTable({ registry, clock, inputEnded }: GroupContext, measurement: Measurement): void {
  let snapshot: { entries: Entry<Row>[]; version: string; takenAt: number } | undefined;
  const discard = (): void => (snapshot = undefined);
  function entries(): Entry<Row>[] {
    if (snapshot && snapshot.entries.length > FEW_ROWS && performance.now() - snapshot.takenAt < SNAPSHOT_LIFE) {
      return snapshot.entries;
    }
    const { ledger, finishes } = measurement;
    const version = `${clock.ticks} ${ledger.now} ${ledger.open.length} ${finishes}`;
    if (snapshot?.version !== version)
      snapshot = { entries: takeSnapshot(measurement), version, takenAt: performance.now() };
    return snapshot.entries;
  }
  registry.changed.listen(discard);
  inputEnded.listen(discard);

  const firstFrom = (index: Oid, least: number): Entry<Row> | undefined => {
    const all = entries();
    return all[firstWhere(all.length, (i) => compareOids(all[i].index, index) >= least)];
  };
  const rows: Rows<Row> = walked({
    get(index) {
      const entry = firstFrom(index, 0);
      return entry && compareOids(entry.index, index) === 0 ? entry.row : undefined;
    },
    next: (after) => firstFrom(after, 1),
  });
  registry.table(APM_MIB.tables.apmTransactionTable, rows, {
    apmTransactionResponsiveness: ({ responsiveness }) => responsiveness,
    apmTransactionAge: ({ age }) => ticksOf(age),
    apmTransactionSuccess: ({ succeeds }) => truthValue(succeeds),
  });
  numberSetting(registry, APM_MIB.scalars.apmTransactionsRequestedHistorySize, DEFAULT_HISTORY, (size) =>
    measurement.ledger.history.resize(size),
  );
}
