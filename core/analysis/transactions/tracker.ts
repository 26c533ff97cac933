import type { Flow } from '../../decode/flows/flow.ts';
import { ABSENT, type Frame, IpProtocol, TcpFlag } from '../../decode/frame.ts';
import { Exchanges } from './datagrams/exchanges.ts';
import { Streams } from './datagrams/streams.ts';
import { Ledger, type TransactionSink } from './ledger.ts';
import { RoundTrips } from './round-trips.ts';
import { Method, type Service } from './service.ts';
import { Connection } from './tcp/connection.ts';
import { TcpContext } from './tcp/dialogue.ts';

const CONTROL = TcpFlag.syn | TcpFlag.fin | TcpFlag.rst;

/** Finds transactions in frames, in bounded memory, and reports each to the sink as it ends. */
export class Tracker {
  readonly ledger: Ledger;
  private readonly tcp: TcpContext;
  private readonly exchanges: Exchanges;
  private readonly streams: Streams;

  constructor(sink: TransactionSink) {
    const ledger = (this.ledger = new Ledger(sink));
    const roundTrips = new RoundTrips();
    this.tcp = new TcpContext(ledger, roundTrips);
    this.exchanges = new Exchanges(ledger, roundTrips);
    this.streams = new Streams(ledger);
  }

  /** `source` is the ifIndex of the frame's data source. */
  follow(source: number, frame: Frame, flow: Flow, service: Service): void {
    const { method } = service;
    if (method === Method.none || frame.transportOffset === ABSENT || frame.corrupt) return;
    this.ledger.source = source;
    if (frame.ipProtocol === IpProtocol.tcp) this.followTcp(frame, flow, service);
    else if (method === Method.media) this.streams.follow(frame, service);
    else this.exchanges.follow(frame, service);
  }

  /** The input has ended. Requests that have no response yet stay open. */
  settle(): void {
    this.ledger.sweep((transaction) => transaction.owner?.settle(transaction));
  }

  private followTcp(frame: Frame, flow: Flow, service: Service): void {
    const { tcpFlags: flags, payloadLength: length } = frame;
    if (frame.payloadOffset === ABSENT || flow.isCopy) return;
    let connection = flow.transactions as Connection | undefined;
    if (connection === undefined) {
      if (length === 0 && (flags & (TcpFlag.syn | TcpFlag.ack)) !== TcpFlag.syn) return;
      connection = flow.transactions = new Connection(this.tcp, flow, service);
    } else if (length === 0 && (flags & CONTROL) === 0 && flow.segment.count === 0 && !connection.wantsAcknowledgements)
      return;
    connection.follow(frame, flow, service);
  }
}
