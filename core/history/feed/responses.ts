import { Failure, putAddress, type Transaction, UNKNOWN } from '../../analysis/transactions/transaction.ts';
import { CounterTable } from '../../base/tables/counter-table.ts';
import { formatAddress } from '../../base/text/addresses.ts';
import { MILLISECOND } from '../../base/time/clock.ts';
import { addressOctets } from '../../rmon/apm/addresses.ts';
import { appOf } from '../../rmon/apm/app-directory.ts';
import type { App, Measure } from '../../rmon/apm/app.ts';
import type { Aggregator } from '../../rmon/apm/measurement.ts';
import { isWhole, titleOf } from '../../rmon/apm/overview/applications.ts';
import { OUTCOMES } from '../../rmon/apm/overview/wording.ts';
import type { Scope } from '../../rmon/apm/scope.ts';
import type { Row } from '../tables.ts';

/** By `Orientation`. */
export const MEASURES = ['', 'transaction', 'throughput', 'streaming'];
/** Past this many rows in a minute, as in a scan, further ones are summed without their addresses. */
const MAX_WITH_ADDRESSES = 16_384;
const NO_ADDRESSES = [0, 0, 0, 0, 0, 0, 0, 0];

const Key = { app: 0, verb: 1, orientation: 2, vlan: 3, failure: 4, ipVersion: 5, server: 6, client: 10 } as const;
const Sum = { transactions: 0, retransmissions: 1, sum: 2, max: 3, split: 4, server: 5, client: 6 } as const;

const newTable = (): CounterTable =>
  new CounterTable({ keyWords: Key.client + 4, counters: Object.keys(Sum).length }, 4 * MAX_WITH_ADDRESSES);

/** Sums the transactions of one data source until they are taken. */
export class Responses implements Aggregator {
  droppedFrames = 0;
  private table: CounterTable | undefined;
  private readonly apps = new Map<number, App>();

  constructor(readonly scope: Scope) {}

  add({ app, orientation }: Measure, transaction: Transaction, responsiveness: number): void {
    if (!isWhole(app)) return;
    const table = (this.table ??= newTable());
    const { key } = table;
    const verb = transaction.verb && appOf(transaction.verb);
    const hasRoom = table.size < MAX_WITH_ADDRESSES;
    this.apps.set(app.index, app);
    if (verb) this.apps.set(verb.index, verb);
    key[Key.app] = app.index;
    key[Key.verb] = verb?.index ?? -1;
    key[Key.orientation] = orientation;
    key[Key.vlan] = transaction.vlan;
    key[Key.failure] = transaction.failure;
    key[Key.ipVersion] = hasRoom ? transaction.ipVersion : 0;
    putAddress(key, Key.server, hasRoom ? transaction.addresses : NO_ADDRESSES, 0);
    putAddress(key, Key.client, hasRoom ? transaction.addresses : NO_ADDRESSES, 4);
    const slot = table.touch(0, 0);
    table.add(slot, Sum.transactions, 1);
    table.add(slot, Sum.retransmissions, transaction.retransmissions);
    if (transaction.failure !== Failure.none) return;
    table.add(slot, Sum.sum, responsiveness);
    if (responsiveness > table.counter(slot, Sum.max)) table.set(slot, Sum.max, responsiveness);
    const { serverTime } = transaction;
    if (serverTime === UNKNOWN) return;
    table.add(slot, Sum.split, transaction.duration);
    table.add(slot, Sum.server, serverTime);
    if (transaction.clientPauses !== 0) table.add(slot, Sum.client, transaction.clientTime);
  }

  /** Starts afresh at once, and gives what makes the rows, one at a time. */
  take(minute: number, source: string): Iterable<Row<'responses'>> {
    const { table } = this;
    this.table = undefined;
    return table ? this.rowsOf(table, minute, source) : [];
  }

  private *rowsOf(table: CounterTable, minute: number, source: string): Generator<Row<'responses'>> {
    const slots: number[] = [];
    table.forEach((slot) => slots.push(slot));
    for (const slot of slots) {
      const key = (word: number): number => table.keyWord(slot, word);
      const address = (first: number): string | null =>
        key(Key.ipVersion) === 0 ? null : formatAddress(addressOctets(key(Key.ipVersion), (word) => key(first + word)));
      const isSuccess = key(Key.failure) === Failure.none;
      // Whole thousandths pack far better than a double's every digit.
      const ofSuccesses = (sum: number, unit = 1): number | null =>
        isSuccess ? Math.round((table.counter(slot, sum) / unit) * 1000) / 1000 : null;
      const app = this.apps.get(key(Key.app));
      yield {
        minute,
        source,
        vlan: key(Key.vlan),
        application: app ? titleOf(app) : null,
        verb: this.apps.get(key(Key.verb))?.name ?? null,
        measure: MEASURES[key(Key.orientation)],
        server: address(Key.server),
        client: address(Key.client),
        failure: isSuccess ? null : OUTCOMES[key(Key.failure)],
        transactions: table.counter(slot, Sum.transactions),
        retransmissions: table.counter(slot, Sum.retransmissions),
        sum: ofSuccesses(Sum.sum),
        max: ofSuccesses(Sum.max),
        splitMs: ofSuccesses(Sum.split, MILLISECOND),
        serverMs: ofSuccesses(Sum.server, MILLISECOND),
        clientMs: ofSuccesses(Sum.client, MILLISECOND),
      };
    }
  }
}
