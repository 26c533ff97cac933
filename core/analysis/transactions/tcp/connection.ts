import type { Flow } from '../../../decode/flows/flow.ts';
import { TcpFlag } from '../../../decode/frame.ts';
import { MAX_OPEN_TRANSACTIONS } from '../ledger.ts';
import { Dialect, type Service } from '../service.ts';
import { Failure, MIRRORED, Orientation, shortSpan, type Transaction, UNKNOWN } from '../transaction.ts';
import { Dialogue, RESPONSE_TIMEOUT, type TcpContext } from './dialogue.ts';
import { createReader, serverSpeaksFirst } from './readers.ts';
import { Stream, type StreamReceiver } from './stream.ts';
import { clientSpeaks, endTurn, endUnanswered, serverSpeaks, transfer } from './turns.ts';

/** Seconds after the last SYN. */
const CONNECT_TIMEOUT = 30;
/** Handshakes get only part of the ledger, so that a SYN flood leaves room for requests. */
const HANDSHAKE_ROOM = MAX_OPEN_TRANSACTIONS / 2;
/** A client that closes within this many microseconds of sending was not waiting for an answer. */
const HANG_UP = 1e6;

const Phase = { synSent: 0, synAcknowledged: 1, established: 2 } as const;

/** Follows a TCP connection from its handshake to its close, and hands its data to a reader or to the turns. */
export class Connection extends Dialogue implements StreamReceiver {
  /** The flow's serial when this became its state. */
  flowSerial = 0;
  /** Whether bare acknowledgements, a third of all segments, have anything to tell. */
  wantsAcknowledgements = false;

  private phase: number = Phase.established;
  private readonly client = new Stream(this, true);
  private readonly server = new Stream(this, false);
  /** False in active FTP, where the server opens the connection. */
  private clientOpened = true;
  private firstSequence = 0;
  private sawHandshake = false;
  private serverHeard = false;
  private clientHungUp = false;
  /** When the segment passed whose acknowledgement will measure a round trip. */
  private timedFrom = UNKNOWN;

  constructor(
    context: TcpContext,
    public flow: Flow,
  ) {
    super(context);
  }

  get isIdle(): boolean {
    return this.over || this.phase !== Phase.established;
  }

  protected get requestSequence(): number {
    return this.client.next;
  }

  protected get requestTime(): number {
    const { now } = this.context.ledger;
    return this.client.early === undefined ? now : Math.min(now, this.client.gapAt);
  }

  start(service: Service): void {
    this.abandon();
    this.restart(service);
    this.client.reset();
    this.server.reset();
    this.encrypted = service.dialect === Dialect.encryptedTurns;
    this.phase = Phase.established;
    this.sawHandshake = this.serverHeard = this.clientHungUp = this.wantsAcknowledgements = false;
  }

  /** Stops following the connection. What was still waiting has no known outcome. */
  abandon(): void {
    this.settle();
    while (this.first !== undefined) this.discard(this.first);
    this.over = true;
    this.reader = this.client.early = this.server.early = undefined;
    this.releaseHoldings();
  }

  settle(): void {
    const turn = this.first;
    if (turn === undefined || this.reader !== undefined || this.phase !== Phase.established) return;
    if (this.isTransfer) this.finish(turn);
    else if (turn.answeredAt !== UNKNOWN) endTurn(this, turn);
  }

  expire(transaction: Transaction): void {
    if (transaction !== this.first) return this.context.ledger.wait(transaction, RESPONSE_TIMEOUT);
    // If a flood pushed the flow out of its table, the answer may have come unseen.
    if (this.flow.serial !== this.flowSerial && !this.client.finSeen) return this.abandon();
    this.failAll(Failure.timeOut);
    if (this.reader !== undefined) this.dropReader();
  }

  /** Takes the context's segment, whose TCP header is whole. */
  segment(flags: number, length: number): void {
    const { frame, fromClient } = this.context;
    let sequence = frame.packet.view.getInt32(frame.transportOffset + 4);
    if ((flags & TcpFlag.syn) !== 0) {
      sequence = (sequence + 1) | 0;
      if ((flags & TcpFlag.ack) === 0) this.open(sequence, fromClient);
      else this.accept(sequence, fromClient);
    } else if ((flags & TcpFlag.rst) !== 0) return this.reset(fromClient);
    else if (this.wantsAcknowledgements && !this.over) this.acknowledge(fromClient, length);
    if (this.over) return;

    const stream = fromClient ? this.client : this.server;
    if (length > 0 && this.phase === Phase.established) stream.accept(sequence, length);
    if ((flags & TcpFlag.fin) !== 0 && !stream.finSeen) {
      stream.finSeen = true;
      if (fromClient) this.noteHangUp();
      // An empty stretch after a gap stands for the FIN, so that the close waits for the missing data.
      if (length === 0 && stream.started && ((sequence - stream.next) | 0) > 0) stream.accept(sequence, 0);
    }
    if (stream.finSeen && stream.early === undefined) this.halfClosed(fromClient);
  }

  deliver(fromClient: boolean, bytes: Uint8Array, start: number, end: number, length: number): void {
    if (this.over) return;
    if (!fromClient) this.serverHeard = true;

    if (this.reader !== undefined) this.read(fromClient, bytes, start, end, length);
    else if (this.isTransfer) transfer(this, fromClient, length);
    else if (!fromClient) serverSpeaks(this, bytes, start, end, length);
    else if (!clientSpeaks(this, bytes, start, end, length)) this.read(true, bytes, start, end, length);

    if (!fromClient) return this.serverSent(length);
    this.unacknowledged = this.wantsAcknowledgements = true;
    this.timedFrom = this.context.ledger.now;
  }

  unread(fromClient: boolean): number {
    return this.reader === undefined ? Infinity : this.reader.unread(fromClient);
  }

  stalled(fromClient: boolean): void {
    this.wantsAcknowledgements = true;
    const transaction = fromClient ? undefined : this.answerable;
    if (transaction === undefined) return;
    this.serverStalled();
    this.received(transaction, 0);
  }

  retransmitted(fromClient: boolean): void {
    this.retransmissions++;
    if (!fromClient) return this.serverStalled();
    this.timedFrom = UNKNOWN;
    // The time until the server has the request is the network's.
    if (this.unacknowledged && this.first?.answeredAt === UNKNOWN) this.first.requestedAt = this.context.ledger.now;
  }

  private get isTransfer(): boolean {
    return this.service.dialect === Dialect.transfer;
  }

  /** Of a repeated step of the handshake. */
  private get isMirrored(): boolean {
    return this.context.ledger.now - this.timedFrom < MIRRORED;
  }

  private read(fromClient: boolean, bytes: Uint8Array, start: number, end: number, length: number): void {
    const { reader } = this;
    if (reader === undefined) return;
    const missing = length - (end - start);
    if (!reader.read(fromClient, bytes, start, end) || (missing > 0 && !reader.skip(fromClient, missing))) {
      this.dropReader();
    }
  }

  private open(sequence: number, fromClient: boolean): void {
    const { ledger } = this.context;
    if (this.sawHandshake && sequence === this.firstSequence && fromClient === this.clientOpened) {
      if (this.phase === Phase.established || this.over || this.isMirrored) return;
      this.retransmissions++;
    } else {
      this.start(this.service);
      this.phase = Phase.synSent;
      this.sawHandshake = this.wantsAcknowledgements = true;
      this.clientOpened = fromClient;
      this.firstSequence = sequence;
      this.turns = 0;
      (fromClient ? this.client : this.server).startAt(sequence);
      const handshake = this.begin(HANDSHAKE_ROOM);
      if (handshake !== undefined && this.isTransfer) handshake.orientation = Orientation.throughput;
    }
    this.timedFrom = ledger.now;
    if (this.first !== undefined) ledger.wait(this.first, CONNECT_TIMEOUT);
  }

  private accept(sequence: number, fromClient: boolean): void {
    if (this.phase === Phase.established || fromClient === this.clientOpened) return;
    if (this.phase === Phase.synSent) this.measureRoundTrip(fromClient);
    else if (this.isMirrored) return;
    else this.retransmissions++;
    this.phase = Phase.synAcknowledged;
    this.timedFrom = this.context.ledger.now;
    (fromClient ? this.client : this.server).startAt(sequence);
  }

  private establish(fromClient: boolean): void {
    const { ledger, roundTrips } = this.context;
    const complete = this.phase === Phase.synAcknowledged && fromClient === this.clientOpened;
    if (complete) this.measureRoundTrip(fromClient);
    this.phase = Phase.established;
    this.reader = createReader(this);
    const handshake = this.first;
    if (handshake === undefined) return;
    handshake.endedAt = ledger.now;
    if (complete) {
      roundTrips.note(handshake, this.serverRoundTrip);
      ledger.sink.connected(handshake);
    }
    // The wait for a greeting is still part of connecting.
    if (!serverSpeaksFirst(this.service.dialect)) return this.discard(handshake);
    handshake.key = (this.client.next - 1) | 0;
    this.sent(handshake, 0);
  }

  private measureRoundTrip(toClient: boolean): void {
    const roundTrip = shortSpan(this.context.ledger.now - this.timedFrom);
    if (toClient) this.clientRoundTrip = roundTrip;
    else if (this.serverRoundTrip === UNKNOWN || roundTrip < this.serverRoundTrip) this.serverRoundTrip = roundTrip;
    this.serverHeard ||= !toClient;
  }

  private acknowledge(fromClient: boolean, length: number): void {
    const { frame } = this.context;
    if ((frame.tcpFlags & TcpFlag.ack) === 0) return;
    if (this.phase !== Phase.established) this.establish(fromClient);
    const acknowledged = frame.packet.view.getInt32(frame.transportOffset + 8);
    const other = fromClient ? this.server : this.client;
    if (other.early !== undefined) {
      other.acknowledged(acknowledged);
      if (other.finSeen && other.early === undefined) this.halfClosed(!fromClient);
    }
    if (!fromClient) {
      this.serverHeard = true;
      if (this.unacknowledged && ((acknowledged - this.client.next) | 0) >= 0) {
        this.unacknowledged = false;
        if (length === 0 && !this.sawHandshake && this.timedFrom !== UNKNOWN) this.measureRoundTrip(false);
      }
    }
    this.wantsAcknowledgements = this.unacknowledged || (this.client.early ?? this.server.early) !== undefined;
  }

  private noteHangUp(): void {
    const { first } = this;
    this.clientHungUp = first?.answeredAt === UNKNOWN && this.context.ledger.now - first.requestedAt < HANG_UP;
  }

  private halfClosed(byClient: boolean): void {
    // A client that has closed its side may still be reading.
    if (byClient) return this.isTransfer && this.first?.responseOctets === 0 ? this.settle() : undefined;
    this.reader?.closed();
    this.settle();
    this.failAll(Failure.closed);
    this.abandon();
  }

  private reset(byClient: boolean): void {
    if (this.over) return;
    if (!byClient) this.serverHeard = true;
    else if (!this.client.finSeen) this.noteHangUp();
    if (this.phase === Phase.established) this.failAll(Failure.reset);
    else if (byClient !== this.clientOpened) this.failAll(Failure.refused);
    this.abandon();
  }

  private failAll(failure: number): void {
    for (let first = this.first; first !== undefined; first = this.first) {
      const unanswered = first.answeredAt === UNKNOWN;
      const stalled = this.server.early !== undefined;
      const isTurn = this.reader === undefined && !this.isTransfer && this.phase === Phase.established;
      if (isTurn && !unanswered && !stalled) endTurn(this, first);
      else if (!this.couldBeAnswered(failure) || (unanswered && this.clientHungUp && !this.isTransfer)) {
        if (isTurn) endTurn(this, first);
        else this.discard(first);
      } else if (isTurn && unanswered) endUnanswered(this, first, failure);
      else this.finish(first, failure);
    }
  }

  /** False where the capture has only the client's side, and where it was the client that left a handshake undone. */
  private couldBeAnswered(failure: number): boolean {
    if (this.phase === Phase.established) return this.serverHeard;
    return this.phase === Phase.synSent || failure === Failure.refused;
  }
}
