import { TransactionAggregationType } from '../../../mibs/conventions.ts';
import type { Grant } from '../mib/budget.ts';
import { Ring } from '../mib/ring.ts';
import { nested, type Rows } from '../mib/rows.ts';
import { type Allowance, bytesPerRow, CounterTable, NONE } from '../../base/tables/counter-table.ts';
import { Failure, putAddress, type Transaction } from '../../analysis/transactions/transaction.ts';
import { type IndexPart, type KeyedRow, KeyedRows } from '../patterns/keyed-rows.ts';
import { BUCKETS, type Measure } from './app.ts';
import type { Aggregator } from './measurement.ts';
import type { Scope } from './scope.ts';

const Aggregation = TransactionAggregationType.labels;

/** In the order of apmReportTable's index. What an aggregation leaves out stays zero. */
export const Key = { app: 0, orientation: 1, network: 2, server: 3, client: 7 } as const;
export const Tally = { transactions: 0, successes: 1, sum: 2, min: 3, max: 4, firstBucket: 5 } as const;
const REPORT_SHAPE = { keyWords: Key.client + 1, counters: Tally.firstBucket + BUCKETS };
export const BYTES_PER_ENTRY = bytesPerRow(REPORT_SHAPE);

interface SeriesPlan {
  readonly scope: Scope;
  readonly aggregation: number;
  readonly index: readonly IndexPart[];
  /** The protocolDirLocalIndex of IPv4 and of IPv6. */
  readonly networks: readonly [number, number];
}

/** One control row's reports: the one in progress, and those that are finished. An empty one takes no memory. */
export class ReportSeries implements Aggregator {
  readonly scope: Scope;
  readonly finished = new Ring<KeyedRows | undefined>(0);
  droppedFrames = 0;
  deniedInserts = 0;
  startTicks = 0;
  private current: CounterTable;
  private readonly allowance: Allowance;
  private readonly byServer: boolean;
  private readonly byClient: boolean;

  constructor(
    private readonly plan: SeriesPlan,
    private readonly grant: Grant,
  ) {
    this.allowance = grant.allowance(BYTES_PER_ENTRY);
    this.current = this.newTable(0);
    this.scope = plan.scope;
    this.byServer = plan.aggregation === Aggregation.flows || plan.aggregation === Aggregation.servers;
    this.byClient = plan.aggregation === Aggregation.flows || plan.aggregation === Aggregation.clients;
  }

  get size(): number {
    return this.current.limit;
  }

  get rows(): Rows<KeyedRow> {
    return nested(this.finished.rows, (report) => report);
  }

  resize(size: number, reports: number): void {
    this.refundOldest(this.finished.size - reports);
    this.finished.resize(reports);
    for (const table of this.tables()) table.resize(size, 0);
  }

  add(measure: Measure, transaction: Transaction, responsiveness: number): void {
    const table = this.current;
    const { key } = table;
    key[Key.app] = measure.app.index;
    key[Key.orientation] = measure.orientation;
    if (this.byServer) {
      key[Key.network] = this.plan.networks[transaction.ipVersion === 4 ? 0 : 1];
      putAddress(key, Key.server, transaction.addresses, 0);
    }
    if (this.byClient) key[Key.client] = transaction.clientId;
    const slot = table.makeRoom() ? table.touch(0, 0) : table.find();
    if (slot === NONE) {
      this.deniedInserts++;
      return;
    }
    table.add(slot, Tally.transactions, 1);
    if (transaction.failure !== Failure.none) return;
    const whole = Math.round(responsiveness);
    if (table.counter(slot, Tally.successes) === 0 || whole < table.counter(slot, Tally.min))
      table.set(slot, Tally.min, whole);
    if (whole > table.counter(slot, Tally.max)) table.set(slot, Tally.max, whole);
    table.add(slot, Tally.successes, 1);
    table.add(slot, Tally.sum, responsiveness);
    table.add(slot, Tally.firstBucket + measure.bucketOf(whole), 1);
  }

  /** Ends the report in progress. `skipped` intervals of silence came before it. */
  close(skipped: number): void {
    const { current, finished } = this;
    this.refundOldest(skipped > 0 ? finished.size : finished.size + 1 - finished.capacity);
    this.finished.skip(skipped);
    this.finished.push(current.size === 0 ? undefined : new KeyedRows(current, this.plan.index));
    if (current.size === 0) return;
    this.current = this.newTable(current.limit);
    if (finished.capacity === 0) this.refund(current);
  }

  /** Deletes the entries of one measure, or all of them. */
  clear(measure?: Measure): void {
    for (const table of this.tables()) {
      const isOfMeasure = (slot: number): boolean =>
        table.keyWord(slot, Key.app) === measure?.app.index &&
        table.keyWord(slot, Key.orientation) === measure.orientation;
      table.removeWhere(measure ? isOfMeasure : (): boolean => true, 0);
    }
  }

  private newTable(limit: number): CounterTable {
    return new CounterTable(REPORT_SHAPE, limit, undefined, this.allowance);
  }

  private refund(table: CounterTable | undefined): void {
    this.grant.charge(-(table?.room ?? 0) * BYTES_PER_ENTRY);
  }

  /** Gives back the memory of so many of the oldest reports, which the ring is about to drop. */
  private refundOldest(count: number): void {
    const { rows, last, size } = this.finished;
    for (let i = 1; i <= Math.min(count, size); i++) this.refund(rows.get([last - size + i])?.table);
  }

  private tables(): CounterTable[] {
    return [this.current, ...this.finished.values().flatMap((report) => report?.table ?? [])];
  }
}
