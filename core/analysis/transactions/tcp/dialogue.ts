import type { Frame } from '../../../decode/frame.ts';
import type { Ledger } from '../ledger.ts';
import type { RoundTrips } from '../round-trips.ts';
import { Dialect, NO_SERVICE, type Service } from '../service.ts';
import { Failure, type Owner, shortSpan, type Transaction, UNKNOWN } from '../transaction.ts';
import type { Holdings } from './holdings.ts';

/** Seconds of silence after which a request has timed out. */
export const RESPONSE_TIMEOUT = 120;
/** Seconds of silence that end a response whose length is not known. */
export const QUIET_SECONDS = 1;
const MAX_PIPELINED = 256;
/** A shorter segment means that the sender had no more to send. */
const FULL_SEGMENT = 1200;
const SHORTEST_PAUSE = 5000;

/** What all connections share, and the segment in hand. */
export interface TcpContext {
  readonly ledger: Ledger;
  readonly holdings: Holdings;
  readonly roundTrips: RoundTrips;
  frame: Frame;
  fromClient: boolean;
}

/** Follows a protocol's messages. Its methods return false when it has lost its place, and turns take over. */
export interface Reader {
  read(fromClient: boolean, bytes: Uint8Array, start: number, end: number): boolean;
  /** Octets that the capture does not have. */
  skip(fromClient: boolean, octets: number): boolean;
  /** How many of the next octets it will pass over unread. */
  unread(fromClient: boolean): number;
  /** The server has closed its side. */
  closed(): void;
}

/** The application's view of a connection: the requests that wait for a response, oldest first. */
export abstract class Dialogue implements Owner {
  service: Service = NO_SERVICE;
  /** Absent while the connection is measured by turns. */
  reader: Reader | undefined = undefined;
  first: Transaction | undefined = undefined;
  private last: Transaction | undefined = undefined;
  private waiting = 0;

  /** Nothing more is measured: the connection has ended, or carries a tunnel. */
  over = false;
  encrypted = false;
  /** Turns so far, or more than none if the start was missed. */
  turns = 0;
  /** The client has sent a message that needed no answer. */
  oneWay = false;
  /** The turn in hand may be no request at all. */
  tentative = false;

  /** From the probe to each end and back. */
  serverRoundTrip = UNKNOWN;
  clientRoundTrip = 0;
  /** Since the last transaction finished. */
  retransmissions = 0;
  /** The server has not yet acknowledged the client's latest data. */
  unacknowledged = false;
  /** When the server's last segment passed, if it was a short one. */
  private serverIdleSince = UNKNOWN;
  private charged = false;

  constructor(readonly context: TcpContext) {}

  abstract expire(transaction: Transaction): void;
  abstract settle(): void;
  abstract abandon(): void;
  /** The sequence number of the client's data in hand, and when the first of it was seen. */
  protected abstract get requestSequence(): number;
  protected abstract get requestTime(): number;

  protected restart(service: Service): void {
    this.service = service;
    this.over = this.encrypted = this.oneWay = this.tentative = this.unacknowledged = false;
    this.turns = 1;
    this.serverRoundTrip = this.serverIdleSince = UNKNOWN;
    this.clientRoundTrip = this.retransmissions = 0;
  }

  begin(room?: number): Transaction | undefined {
    if (this.waiting === MAX_PIPELINED) return undefined;
    const { ledger, frame, fromClient } = this.context;
    const transaction = ledger.begin(this.service, this, frame, fromClient, room);
    if (transaction === undefined) return undefined;
    transaction.key = this.requestSequence;
    transaction.startedAt = this.requestTime;
    ledger.wait(transaction, RESPONSE_TIMEOUT);
    if (this.last === undefined) this.first = transaction;
    else this.last.next = transaction;
    this.last = transaction;
    this.waiting++;
    return transaction;
  }

  sent(transaction: Transaction, octets: number): void {
    const { ledger } = this.context;
    transaction.requestOctets += octets;
    transaction.requestedAt = transaction.endedAt = ledger.now;
    ledger.wait(transaction, RESPONSE_TIMEOUT);
  }

  received(transaction: Transaction, octets: number, patience = RESPONSE_TIMEOUT): void {
    const { ledger } = this.context;
    const { now } = ledger;
    if (transaction.answeredAt === UNKNOWN) transaction.answeredAt = now;
    else if (this.serverIdleSince !== UNKNOWN && transaction.responseOctets > 0) this.notePause(transaction, now);
    transaction.responseOctets += octets;
    transaction.endedAt = now;
    ledger.wait(transaction, patience);
  }

  /** Call after each in-order segment of the server's. */
  protected serverSent(length: number): void {
    this.serverIdleSince = length < FULL_SEGMENT ? this.context.ledger.now : UNKNOWN;
  }

  /** A wait for lost data is not the server's doing. */
  protected serverStalled(): void {
    this.serverIdleSince = UNKNOWN;
  }

  /** The oldest request, unless the server's segment in hand was sent before that request reached it. */
  get answerable(): Transaction | undefined {
    const { first } = this;
    const { frame, fromClient } = this.context;
    if (first === undefined || fromClient) return first;
    const acknowledged = frame.packet.view.getInt32(frame.transportOffset + 8);
    return acknowledged === 0 || ((acknowledged - first.key) | 0) > 0 ? first : undefined;
  }

  finish(transaction: Transaction, failure: number = Failure.none): void {
    this.dequeue(transaction);
    transaction.retransmissions = this.retransmissions;
    this.retransmissions = 0;
    const known = this.serverRoundTrip !== UNKNOWN;
    transaction.roundTrip = known ? this.serverRoundTrip : this.context.roundTrips.to(transaction);
    this.context.ledger.finish(transaction, failure);
  }

  discard(transaction: Transaction): void {
    this.dequeue(transaction);
    this.context.ledger.discard(transaction);
  }

  /** Goes on by turns, with the oldest request as the turn in hand. */
  dropReader(): void {
    this.reader = undefined;
    this.tentative = false;
    this.turns++;
    while (this.first?.next !== undefined) this.discard(this.first.next);
    if (this.first !== undefined && this.first.answeredAt !== UNKNOWN)
      this.context.ledger.wait(this.first, QUIET_SECONDS);
  }

  charge(octets: number): void {
    this.charged = true;
    this.context.holdings.charge(this, octets);
  }

  protected releaseHoldings(): void {
    if (this.charged) this.context.holdings.release(this);
    this.charged = false;
  }

  private notePause(transaction: Transaction, now: number): void {
    const pause = now - this.serverIdleSince - Math.max(0, this.serverRoundTrip) - this.clientRoundTrip;
    // The wait between FTP's two replies to a transfer is the transfer.
    if (pause > SHORTEST_PAUSE && this.service.dialect !== Dialect.ftp)
      transaction.serverPauses = shortSpan(transaction.serverPauses + pause);
    this.serverIdleSince = UNKNOWN;
  }

  private dequeue(transaction: Transaction): void {
    let before: Transaction | undefined;
    for (let other = this.first; other !== undefined && other !== transaction; other = other.next) before = other;
    const { next } = transaction;
    if (before !== undefined) before.next = next;
    else this.first = next;
    if (next === undefined) this.last = before;
    else if (before === undefined) this.context.ledger.wait(next, RESPONSE_TIMEOUT);
    this.waiting--;
  }
}
