import type { Flow } from '../../decode/flows/flow.ts';
import { ABSENT, Frame, IpProtocol } from '../../decode/frame.ts';
import { Exchanges } from './datagrams/exchanges.ts';
import { Streams } from './datagrams/streams.ts';
import { Ledger, type TransactionSink } from './ledger.ts';
import { RoundTrips } from './round-trips.ts';
import { Dialect, type Service } from './service.ts';
import { Connections } from './tcp/connections.ts';
import type { TcpContext } from './tcp/dialogue.ts';
import { Holdings } from './tcp/holdings.ts';

/** One data source's way into the tracker. */
export class Tap {
  private readonly connections: Connections;

  constructor(
    private readonly tracker: Tracker,
    private readonly source: number,
  ) {
    this.connections = new Connections(tracker.tcp);
  }

  follow(frame: Frame, flow: Flow, service: Service): void {
    if (service.dialect === Dialect.none || frame.transportOffset === ABSENT || frame.corrupt) return;
    const { tracker } = this;
    tracker.ledger.source = this.source;
    if (service.dialect === Dialect.icmp) tracker.exchanges.follow(frame, service);
    else if (frame.payloadOffset === ABSENT) return;
    else if (frame.ipProtocol === IpProtocol.tcp) this.connections.follow(frame, flow, service);
    else if (service.dialect === Dialect.rtp) tracker.streams.follow(frame, service);
    else tracker.exchanges.follow(frame, service);
  }
}

/** Finds transactions in frames, in bounded memory, and reports each to the sink as it ends. */
export class Tracker {
  readonly ledger: Ledger;
  readonly tcp: TcpContext;
  readonly exchanges: Exchanges;
  readonly streams: Streams;

  constructor(sink: TransactionSink) {
    const ledger = (this.ledger = new Ledger(sink));
    const roundTrips = new RoundTrips();
    this.tcp = { ledger, roundTrips, holdings: new Holdings(), frame: new Frame(), fromClient: true };
    this.exchanges = new Exchanges(ledger, roundTrips);
    this.streams = new Streams(ledger);
  }

  /** The input has ended. Requests that have no response yet stay open. */
  settle(): void {
    this.ledger.sweep((transaction) => transaction.owner?.settle(transaction));
  }
}
