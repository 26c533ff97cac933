import { Signal } from '../../base/signal.ts';
import { MILLISECOND, SECOND } from '../../base/time/clock.ts';
import type { Ledger, TransactionSink } from '../../analysis/transactions/ledger.ts';
import { HTTP } from '../../protocols/http/index.ts';
import { Tracker } from '../../analysis/transactions/tracker.ts';
import { Failure, type Transaction } from '../../analysis/transactions/transaction.ts';
import type { GroupContext } from '../context.ts';
import { AppDirectory, appOf, measuresOf } from './app-directory.ts';
import type { Measure } from './app.ts';
import { Clients } from './clients.ts';
import { Totals } from './overview/totals.ts';
import { isWithin, type Scope } from './scope.ts';

/** Aggregates the finished transactions of one scope. */
export interface Aggregator {
  readonly scope: Scope;
  droppedFrames: number;
  add(measure: Measure, transaction: Transaction, responsiveness: number): void;
}

/** Hears of everything that the tracker finds, whatever APM-MIB's switches say. */
export type Observer = Pick<TransactionSink, 'connected' | 'jitter'> & { finished(transaction: Transaction): void };

/** Runs the tracker on every captured source, and hands what it finds to the tables. */
export class Measurement implements TransactionSink {
  readonly apps: AppDirectory;
  readonly clients = new Clients();
  readonly totals = new Totals();
  readonly ledger: Ledger;
  /** Fires for every transaction that ends, whatever APM-MIB's switches say. The record is reused afterwards. */
  readonly concluded = new Signal<[transaction: Transaction]>();
  aggregators: readonly Aggregator[] = [];
  observer: Observer | undefined = undefined;
  /** apmHttpIgnoreUnregisteredURLs. */
  onlyFiltered = false;
  droppedFrames = 0;
  /** Grows with every finished transaction. */
  finishes = 0;
  private readonly measures: Measure[] = [];
  private readonly place = { source: 0, vlan: 0 };

  constructor(private readonly context: GroupContext) {
    const apps = (this.apps = new AppDirectory(context.directory));
    const tracker = new Tracker(this);
    this.ledger = tracker.ledger;
    context.sources.monitoring.listen((source) => {
      if (source.kind === 'vlan' || context.sources.half === 'connections') return;
      source.watch((frame, flow) => tracker.follow(source.ifIndex, frame, flow, apps.serviceOf(flow.applicationStack)));
    });
    context.inputEnded.listen(() => tracker.settle());
    apps.withdrawn.listen((measure) => this.totals.forget(measure));
  }

  /** The probe's clock as a frame's time stamp. */
  get now(): number {
    return this.context.clock.wallTime() * MILLISECOND;
  }

  /** Those that have finished, oldest first, and then the open ones. */
  transactions(): Transaction[] {
    return this.ledger.history.list().concat(this.ledger.open.filter((open) => this.counts(open)));
  }

  finished(transaction: Transaction): boolean {
    if (transaction.failure === Failure.timeOut && this.wasBlindFor(transaction)) return false;
    const app = appOf(transaction.service);
    if (app.isCatchAll) transaction.service = this.apps.refine(transaction, app);
    this.observer?.finished(transaction);
    this.concluded.emit(transaction);
    if (!this.counts(transaction)) return false;
    const { measures, aggregators } = this;
    const count = measuresOf(transaction, measures);
    if (count === 0) return false;
    this.finishes++;
    transaction.clientId = this.clients.idOf(transaction);
    for (let i = 0; i < count; i++) {
      const measure = measures[i];
      const responsiveness = transaction.responsiveness(measure.orientation);
      this.totals.add(measure, transaction, responsiveness, this.context.clock.now);
      for (let j = 0; j < aggregators.length; j++) {
        if (isWithin(aggregators[j].scope, transaction)) aggregators[j].add(measure, transaction, responsiveness);
      }
      for (let j = 0; j < measure.exceptions.length; j++) measure.exceptions[j].judge(transaction, responsiveness);
    }
    return true;
  }

  connected(handshake: Transaction): void {
    this.observer?.connected(handshake);
  }

  jitter(stream: Transaction, jitter: number): void {
    this.observer?.jitter(stream, jitter);
  }

  dropped(source: number, vlan: number): void {
    const { aggregators, place } = this;
    place.source = source;
    place.vlan = vlan;
    this.droppedFrames++;
    for (let i = 0; i < aggregators.length; i++)
      if (isWithin(aggregators[i].scope, place)) aggregators[i].droppedFrames++;
  }

  wake(): void {
    this.context.clock.after(SECOND, () => {
      if (this.ledger.tick()) this.wake();
    });
  }

  /** The answer may have come while the interface was down or the laptop slept. */
  private wasBlindFor({ source, duration }: Transaction): boolean {
    const { sources, clock } = this.context;
    const captured = sources.get(source);
    if (captured === undefined || captured.gaps.length === 0) return false;
    return captured.wasInterrupted(clock.now - duration - SECOND, clock.now);
  }

  private counts({ isHttp, service, pages }: Transaction): boolean {
    return !this.onlyFiltered || pages.length > 0 || !(isHttp || service.definition === HTTP);
  }
}
