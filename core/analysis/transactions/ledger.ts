import type { Packet } from '../../capture/packet.ts';
import { type Frame, vlanOf } from '../../decode/frame.ts';
import { History } from './history.ts';
import { NO_PAGES, type Page, type Service } from './service.ts';
import { Failure, type Owner, Transaction } from './transaction.ts';

export const MAX_OPEN_TRANSACTIONS = 16384;

/** What the tracker reports. A record is only valid during the call. */
export interface TransactionSink {
  /** Returns whether the transaction counted, and so belongs in the history. */
  finished(transaction: Transaction): boolean;
  /** A TCP handshake was completed; the record spans it. */
  connected(handshake: Transaction): void;
  /** About once a second for each RTP stream, in microseconds. */
  jitter(stream: Transaction, jitter: number): void;
  /** A frame would have started a transaction, but too many are open. */
  dropped(source: number, vlan: number): void;
  /** The ledger has open transactions and wants `tick()` called in a second. */
  wake(): void;
}

/** The open transactions of all data sources, with one sweep a second in place of a timer each. */
export class Ledger {
  /** The time stamp of the frame in hand, in microseconds. */
  now = 0;
  /** The ifIndex of the data source that the frame in hand came from. */
  source = 0;
  http4xxFails = false;
  pages: readonly Page[] = NO_PAGES;

  readonly open: Transaction[] = [];
  readonly history = new History();
  /** By place in `open`, the tick from which its owner is told. Asking each record would wait for memory every time. */
  private readonly deadlines = new Int32Array(MAX_OPEN_TRANSACTIONS);
  private readonly spare: Transaction[] = [];
  private ticks = 0;
  private awake = false;
  private lastId = 0;

  constructor(readonly sink: TransactionSink) {}

  stamp(packet: Packet): void {
    this.now = packet.seconds * 1e6 + packet.nanoseconds / 1000;
  }

  /** `room` is how many may be open for this one still to be let in. */
  begin(
    service: Service,
    owner: Owner,
    frame: Frame,
    fromClient: boolean,
    room = MAX_OPEN_TRANSACTIONS,
  ): Transaction | undefined {
    if (this.open.length >= room) {
      this.sink.dropped(this.source, vlanOf(frame));
      return undefined;
    }
    const transaction = this.spare.pop() ?? new Transaction();
    this.lastId = (this.lastId + 1) & 0x3fffffff;
    transaction.restart(this.lastId, service, this.now);
    transaction.locate(frame, fromClient);
    transaction.source = this.source;
    transaction.owner = owner;
    transaction.position = this.open.length;
    this.deadlines[transaction.position] = 0;
    this.open.push(transaction);
    if (!this.awake) {
      this.awake = true;
      this.sink.wake();
    }
    return transaction;
  }

  /** Its owner is told after `seconds`, or up to a second more, unless this is called again. */
  wait(transaction: Transaction, seconds: number): void {
    transaction.patience = seconds;
    if (transaction.owner !== undefined) this.deadlines[transaction.position] = this.ticks + seconds + 1;
  }

  finish(transaction: Transaction, failure: number): void {
    if (failure !== Failure.none) {
      transaction.failure = failure;
      transaction.endedAt = failure === Failure.timeOut ? transaction.endedAt + transaction.patience * 1e6 : this.now;
    }
    this.remove(transaction);
    const counted = (transaction.orientation !== 0 || transaction.isLarge) && this.sink.finished(transaction);
    if (counted) this.history.add(transaction);
    this.spare.push(transaction);
  }

  /** For what turned out to be no transaction, or one whose outcome can't be known. */
  discard(transaction: Transaction): void {
    this.remove(transaction);
    this.spare.push(transaction);
  }

  /** Returns whether to call it again in a second. */
  tick(): boolean {
    this.ticks++;
    this.sweep((transaction) => transaction.owner?.expire(transaction), this.ticks);
    this.awake = this.open.length > 0;
    return this.awake;
  }

  /** Visits the open transactions that are due by a tick, which `visit` may close. One may be visited twice. */
  sweep(visit: (transaction: Transaction) => void, dueBy = Infinity): void {
    const { open, deadlines } = this;
    for (let i = open.length - 1; i >= 0; i = Math.min(i, open.length) - 1) if (deadlines[i] <= dueBy) visit(open[i]);
  }

  private remove(transaction: Transaction): void {
    const last = this.open.pop();
    if (last !== undefined && last !== transaction) {
      this.open[transaction.position] = last;
      this.deadlines[transaction.position] = this.deadlines[last.position];
      last.position = transaction.position;
    }
    transaction.owner = transaction.next = undefined;
  }
}
