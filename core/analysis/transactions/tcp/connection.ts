import type { Flow, StreamFollower } from '../../../decode/flows/flow.ts';
import { type Frame, TcpFlag } from '../../../decode/frame.ts';
import { Mark, type Piece } from '../../../decode/stream/segment.ts';
import { MIRRORED, type Stream } from '../../../decode/stream/stream.ts';
import { acknowledgementOf } from '../../../decode/stream/tcp.ts';
import { MAX_OPEN_TRANSACTIONS } from '../ledger.ts';
import { Method, type Service } from '../service.ts';
import { Failure, Orientation, shortSpan, type Transaction, UNKNOWN } from '../transaction.ts';
import { RESPONSE_TIMEOUT, type TcpContext, TimedDialogue } from './dialogue.ts';
import { clientSpeaks, endTurn, endUnanswered, serverSpeaks, transfer } from './turns.ts';

/** Seconds after the last SYN. */
const CONNECT_TIMEOUT = 30;
/** Handshakes get only part of the ledger, so that a SYN flood leaves room for requests. */
const HANDSHAKE_ROOM = MAX_OPEN_TRANSACTIONS / 2;
/** A client that closes within this many microseconds of sending was not waiting for an answer. */
const HANG_UP = 1e6;
const ACTIVE_FTP_PORT = 20;

const Phase = { synSent: 0, synAcknowledged: 1, established: 2 } as const;

/** Follows a TCP connection from its handshake to its close, and hands its data to a reader or to the turns. */
export class Connection extends TimedDialogue implements StreamFollower {
  /** Whether bare acknowledgements, a third of all segments, have anything to tell. */
  wantsAcknowledgements = false;

  private flow: Flow | undefined;
  private phase: number = Phase.established;
  /** The flow calls whoever connects the client. In active FTP, that is the server. */
  private readonly clientOpens: boolean;
  private sawHandshake = false;
  private serverHeard = false;
  private clientClosed = false;
  private clientHungUp = false;
  /** When the segment passed whose acknowledgement will measure a round trip. */
  private timedFrom = UNKNOWN;

  constructor(context: TcpContext, flow: Flow, service: Service) {
    super(context, service);
    this.clientOpens = !this.isTransfer || flow.clientPort !== ACTIVE_FTP_PORT;
    this.flow = flow;
  }

  /** What was still waiting has no known outcome. */
  abandon(): void {
    this.settle();
    while (this.first !== undefined) this.discard(this.first);
    this.over = true;
    this.dropReader();
  }

  /** If a flood pushed the flow out of its table, an answer may come unseen. A client that has closed still waits. */
  part(): void {
    this.flow = undefined;
    if (!this.clientClosed) this.abandon();
  }

  unread(fromClient: boolean): number {
    return this.reader?.unread(fromClient) ?? Infinity;
  }

  settle(): void {
    const turn = this.first;
    if (turn === undefined || this.reader !== undefined || this.phase !== Phase.established) return;
    if (this.isTransfer) this.finish(turn);
    else if (turn.answeredAt !== UNKNOWN) endTurn(this, turn);
  }

  expire(transaction: Transaction): void {
    if (transaction !== this.first) return this.wait(transaction, RESPONSE_TIMEOUT);
    if (this.stream(true)?.gaveWay || this.stream(false)?.gaveWay) return this.abandon();
    this.failAll(Failure.timeOut);
    if (this.reader !== undefined) this.dropReader();
  }

  /** Takes the flow's present frame, whose TCP header is whole. */
  follow(frame: Frame, flow: Flow, service: Service): void {
    const { context } = this;
    const { segment } = flow;
    const flags = frame.tcpFlags;
    const fromClient = flow.fromClient === this.clientOpens;
    if (this.over) return;
    if (context.frame !== frame) context.frame = frame;
    if (context.segment !== segment) context.segment = segment;
    context.fromClient = fromClient;
    context.ledger.now = context.since = segment.now;
    if (this.service !== service) this.service = service;

    if ((flags & TcpFlag.syn) !== 0) this.synchronize(fromClient, (flags & TcpFlag.ack) !== 0);
    else if ((flags & TcpFlag.rst) !== 0) return this.reset(fromClient);
    else if (this.wantsAcknowledgements && (flags & TcpFlag.ack) !== 0) this.acknowledge(frame, flow, fromClient);

    const piece = segment.pieces[0];
    if (segment.marks !== 0 || segment.count > 1 || !piece.isOwn) this.deliverAll(flow, fromClient, flags);
    else if (segment.count === 1) this.deliver(fromClient, piece);
    if (flow.closing) this.closeIfComplete(flow, fromClient);
  }

  private get isTransfer(): boolean {
    return this.service.method === Method.transfer;
  }

  private stream(ofClient: boolean): Stream | undefined {
    return this.flow?.stream(ofClient === this.clientOpens);
  }

  private deliverAll(flow: Flow, fromClient: boolean, flags: number): void {
    const { count, pieces, marks } = flow.segment;
    let next = 0;
    for (; next < count && !pieces[next].isOwn; next++) this.deliver(!fromClient, pieces[next]);
    if (next > 0) this.closeIfComplete(flow, !fromClient);
    if (marks !== 0 && (flags & TcpFlag.syn) === 0) this.mark(fromClient, marks);
    for (; next < count; next++) this.deliver(fromClient, pieces[next]);
  }

  private deliver(fromClient: boolean, piece: Piece): void {
    if (this.over) return;
    if (this.phase !== Phase.established) this.establish(!this.clientOpens);
    const { context } = this;
    context.ledger.now = piece.time;
    context.since = fromClient ? piece.since : piece.time;
    context.sequence = piece.sequence;
    if (!fromClient) this.serverHeard = true;

    if (this.isTransfer) transfer(this, fromClient, piece.length);
    else if (this.reader === undefined && fromClient) clientSpeaks(this, piece);
    else if (this.reader === undefined) serverSpeaks(this, piece);
    if (this.reader !== undefined) this.read(this.reader, fromClient, piece);

    if (fromClient) {
      this.unacknowledged = this.wantsAcknowledgements = true;
      this.timedFrom = piece.time;
    }
    context.ledger.now = context.segment.now;
  }

  private mark(fromClient: boolean, marks: number): void {
    if ((marks & Mark.retransmitted) !== 0) {
      this.retransmissions++;
      if (fromClient) this.timedFrom = UNKNOWN;
      // The time until the server has the request is the network's.
      if (fromClient && this.unacknowledged && this.first?.answeredAt === UNKNOWN) this.first.requestedAt = this.now;
    }
    const stalled = (marks & Mark.stalled) !== 0 && !fromClient ? this.answerable : undefined;
    if (stalled !== undefined) this.received(stalled, 0);
  }

  private closeIfComplete(flow: Flow, byClient: boolean): void {
    const stream = flow.stream(byClient === this.clientOpens);
    if (!stream.finSeen || this.over) return;
    if (byClient && !this.clientClosed) {
      this.clientClosed = true;
      this.noteHangUp();
    }
    if (stream.hasGap) return;
    // A client that has closed its side may still be reading.
    if (byClient) return this.isTransfer && this.first?.responseOctets === 0 ? this.settle() : undefined;
    this.reader?.closed();
    this.settle();
    this.failAll(Failure.closed);
    this.abandon();
  }

  private synchronize(fromClient: boolean, isReply: boolean): void {
    const isFirst = !isReply && !this.sawHandshake;
    if (!isFirst && (this.phase === Phase.established || isReply === (fromClient === this.clientOpens))) return;
    if (isFirst) {
      this.phase = Phase.synSent;
      this.sawHandshake = this.wantsAcknowledgements = true;
      this.turns = 0;
      const handshake = this.begin(HANDSHAKE_ROOM);
      if (handshake !== undefined && this.isTransfer) handshake.orientation = Orientation.throughput;
    } else if (isReply && this.phase === Phase.synSent) {
      this.measureRoundTrip(fromClient);
      this.phase = Phase.synAcknowledged;
    } else if (this.now - this.timedFrom < MIRRORED) return;
    else this.retransmissions++;
    this.timedFrom = this.now;
    if (!isReply && this.first !== undefined) this.wait(this.first, CONNECT_TIMEOUT);
  }

  private establish(fromClient: boolean): void {
    const { ledger, roundTrips } = this.context;
    const complete = this.phase === Phase.synAcknowledged && fromClient === this.clientOpens;
    if (complete) this.measureRoundTrip(fromClient);
    this.phase = Phase.established;
    this.reader = this.reading?.create(this);
    const handshake = this.first;
    if (handshake === undefined) return;
    handshake.endedAt = ledger.now;
    if (complete) {
      roundTrips.note(handshake, this.serverRoundTrip);
      ledger.sink.connected(handshake);
    }
    // The wait for a greeting is still part of connecting.
    if (!this.reading?.serverGreets) return this.discard(handshake);
    handshake.key = ((this.stream(true)?.first ?? 0) - 1) | 0;
    this.sent(handshake, 0);
  }

  private measureRoundTrip(toClient: boolean): void {
    const roundTrip = shortSpan(this.now - this.timedFrom);
    if (toClient) this.clientRoundTrip = roundTrip;
    else if (this.serverRoundTrip === UNKNOWN || roundTrip < this.serverRoundTrip) this.serverRoundTrip = roundTrip;
    this.serverHeard ||= !toClient;
  }

  private acknowledge(frame: Frame, flow: Flow, fromClient: boolean): void {
    if (this.phase !== Phase.established) this.establish(fromClient);
    if (!fromClient) {
      this.serverHeard = true;
      if (this.unacknowledged && ((acknowledgementOf(frame) - flow.stream(this.clientOpens).next) | 0) >= 0) {
        this.unacknowledged = false;
        if (frame.payloadLength === 0 && !this.sawHandshake && this.timedFrom !== UNKNOWN) this.measureRoundTrip(false);
      }
    }
    this.wantsAcknowledgements = this.unacknowledged;
  }

  private noteHangUp(): void {
    const { first } = this;
    this.clientHungUp = first?.answeredAt === UNKNOWN && this.now - first.requestedAt < HANG_UP;
  }

  private reset(byClient: boolean): void {
    if (!byClient) this.serverHeard = true;
    else if (!this.clientClosed) this.noteHangUp();
    const isCut = !byClient && !this.stream(true)?.finSeen && !this.stream(false)?.finSeen;
    for (let open = this.first; open !== undefined; open = open.next) open.isCutByServer = isCut;
    if (this.phase === Phase.established) this.failAll(Failure.reset);
    else if (byClient !== this.clientOpens) this.failAll(Failure.refused);
    this.abandon();
  }

  private failAll(failure: number): void {
    for (let first = this.first; first !== undefined; first = this.first) {
      const unanswered = first.answeredAt === UNKNOWN;
      const stalled = this.stream(false)?.hasGap === true;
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
