import { Frame } from '../../../decode/frame.ts';
import { Dialogue, type Reading, type Timer } from '../../../decode/readers/dialogue.ts';
import { Holdings } from '../../../decode/stream/holdings.ts';
import { Segment } from '../../../decode/stream/segment.ts';
import { acknowledgementOf } from '../../../decode/stream/tcp.ts';
import type { Ledger } from '../ledger.ts';
import type { RoundTrips } from '../round-trips.ts';
import type { Service } from '../service.ts';
import { Failure, type Owner, shortSpan, type Transaction, UNKNOWN } from '../transaction.ts';

/** Seconds of silence after which a request has timed out. */
export const RESPONSE_TIMEOUT = 120;
/** Seconds of silence that end a response whose length is not known. */
export const QUIET_SECONDS = 1;
const MAX_PIPELINED = 256;

/** What all connections share, and the segment in hand. */
export class TcpContext {
  readonly holdings = new Holdings();
  frame = new Frame();
  segment = new Segment();
  fromClient = true;
  /** The sequence number of the client's data in hand, and when the first of it was seen. */
  sequence = 0;
  since = 0;

  constructor(
    readonly ledger: Ledger,
    readonly roundTrips: RoundTrips,
  ) {}
}

/** A dialogue whose requests are transactions. Without a reader, it is measured by turns. */
export abstract class TimedDialogue extends Dialogue<Transaction> implements Timer, Owner {
  reading: Reading | undefined;
  /** Nothing more is measured: the connection has ended, or carries a tunnel. */
  over = false;
  encrypted: boolean;
  /** Turns so far, or more than none if the start was missed. */
  turns = 1;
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

  constructor(
    readonly context: TcpContext,
    public service: Service,
  ) {
    super(context.holdings);
    this.reading = service.reading;
    this.encrypted = service.definition?.timing === 'encrypted';
  }

  abstract expire(transaction: Transaction): void;
  abstract settle(): void;

  get timer(): Timer {
    return this;
  }

  get now(): number {
    return this.context.ledger.now;
  }

  /** The oldest request, unless the server's segment in hand was sent before that request reached it. */
  get answerable(): Transaction | undefined {
    const { first } = this;
    const { frame, fromClient } = this.context;
    if (first === undefined || fromClient) return first;
    const acknowledged = acknowledgementOf(frame);
    return acknowledged === 0 || ((acknowledged - first.key) | 0) > 0 ? first : undefined;
  }

  begin(room?: number): Transaction | undefined {
    if (this.waiting === MAX_PIPELINED) return undefined;
    const { first } = this;
    if (first !== undefined && this.isGreeting(first) && first.answeredAt === UNKNOWN) this.discard(first);
    const { ledger, frame, fromClient, sequence, since } = this.context;
    const transaction = ledger.begin(this.service, this, frame, fromClient, room);
    if (transaction === undefined) return undefined;
    transaction.key = sequence;
    transaction.startedAt = since;
    ledger.wait(transaction, RESPONSE_TIMEOUT);
    this.enqueue(transaction);
    return transaction;
  }

  backdate(transaction: Transaction, startedAt: number): void {
    transaction.startedAt = startedAt;
  }

  name(transaction: Transaction, command: number): void {
    transaction.command = command;
    transaction.verb = transaction.service.verbs.get(command);
  }

  about(transaction: Transaction, bytes: Uint8Array, start: number, end: number): void {
    transaction.nameSubject(bytes, start, end);
  }

  fetches(transaction: Transaction, bytes: Uint8Array, start: number, end: number): boolean {
    const { pages } = this.context.ledger;
    transaction.isHttp = true;
    transaction.nameSubject(bytes, start, end);
    if (pages.length === 0) return false;
    const path = bytes.subarray(start, end);
    transaction.pages = pages.filter((page) => page.matches(transaction.ipVersion, transaction.addresses, path));
    return transaction.pages.some((page) => page.host !== undefined);
  }

  fetchesFrom(transaction: Transaction, text: string): void {
    const host = text.trim().toLowerCase();
    const names = [undefined, host, host.replace(/:\d*$/, '')];
    transaction.pages = transaction.pages.filter((page) => names.includes(page.host));
  }

  sent(transaction: Transaction, octets: number): void {
    if (transaction.requestOctets > 0 && transaction.answeredAt === UNKNOWN) this.notePauses(transaction, true);
    transaction.requestOctets += octets;
    transaction.requestedAt = transaction.endedAt = this.now;
    this.wait(transaction, RESPONSE_TIMEOUT);
  }

  received(transaction: Transaction, octets: number, patience = RESPONSE_TIMEOUT): void {
    if (transaction.answeredAt === UNKNOWN) transaction.answeredAt = this.now;
    else if (transaction.responseOctets > 0) this.notePauses(transaction, false);
    transaction.responseOctets += octets;
    transaction.endedAt = this.now;
    this.wait(transaction, patience);
  }

  /** A greeting is a transaction only if it turns the client away. */
  replied(transaction: Transaction, code: number, failed: boolean): void {
    transaction.replyCode = code;
    const isRefused = transaction.isHttp && code >= 400 && this.context.ledger.http4xxFails;
    if (failed || isRefused) transaction.failure = Failure.errorReply;
    else if (this.isGreeting(transaction)) transaction.orientation = 0;
  }

  continues(transaction: Transaction): void {
    transaction.answeredAt = UNKNOWN;
  }

  wait(transaction: Transaction, seconds: number): void {
    this.context.ledger.wait(transaction, seconds);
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

  handOver(to: 'tls' | 'tunnel'): void {
    if (to === 'tls') this.encrypted = true;
    else this.abandon();
  }

  /** Goes on by turns, with the oldest request as the turn in hand. */
  protected override dropReader(): void {
    super.dropReader();
    this.tentative = false;
    this.turns++;
    while (this.first?.next !== undefined) this.discard(this.first.next);
    if (this.first !== undefined && this.first.answeredAt !== UNKNOWN) this.wait(this.first, QUIET_SECONDS);
  }

  protected override dequeue(transaction: Transaction): void {
    if (transaction === this.first && transaction.next !== undefined) this.wait(transaction.next, RESPONSE_TIMEOUT);
    super.dequeue(transaction);
  }

  /** The record of a connection that waits for its greeting has no request. */
  private isGreeting(transaction: Transaction): boolean {
    return transaction.requestOctets === 0 && this.reading?.serverGreets === true;
  }

  /** Shares out the time since the last segment of a message, of which the one in hand is the next. */
  private notePauses(transaction: Transaction, fromClient: boolean): void {
    const { fullFor, acknowledgedFor, drainedFor, spacing } = this.context.segment;
    if ((fullFor | acknowledgedFor | drainedFor) === 0) return;
    const gap = this.now - transaction.endedAt;
    if (gap <= 0 || fromClient !== this.context.fromClient || this.reading?.awaitsTransfers) return;
    const client = this.clientRoundTrip;
    const server = Math.max(0, this.serverRoundTrip);
    // An acknowledgement has to reach the sender, and its next segment the probe.
    const idle = Math.max(acknowledgedFor, drainedFor - (fromClient ? server : client));
    const sender = Math.max(0, Math.min(idle, gap) - Math.max(fromClient ? client : server, spacing));
    const receiver = Math.min(fullFor, gap - sender);
    transaction.serverPauses = shortSpan(transaction.serverPauses + (fromClient ? receiver : sender));
    transaction.clientPauses = shortSpan(transaction.clientPauses + (fromClient ? sender : receiver));
  }
}
