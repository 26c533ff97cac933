import type { Flow } from '../../../decode/flows/flow.ts';
import { type Frame, TcpFlag } from '../../../decode/frame.ts';
import { Dialect, type Service } from '../service.ts';
import { Connection } from './connection.ts';
import type { TcpContext } from './dialogue.ts';

const MAX_CONNECTIONS = 32768;
const EVICTION_CANDIDATES = 8;
const RECLAIM_CANDIDATES = 4;
const FTP_DATA_PORT = 20;

/** The flow calls whoever connects the client. Here that is the FTP server. */
const isActiveFtp = (flow: Flow, { dialect }: Service): boolean =>
  dialect === Dialect.transfer && flow.clientPort === FTP_DATA_PORT;

/** The TCP state of one data source's flows, for at most `MAX_CONNECTIONS` of them. */
export class Connections {
  private readonly byFlow: (Connection | undefined)[] = [];
  private readonly all: Connection[] = [];
  private hand = 0;

  constructor(private readonly context: TcpContext) {}

  follow(frame: Frame, flow: Flow, service: Service): void {
    const { tcpFlags: flags, payloadLength: length } = frame;
    let connection = flow.id < this.byFlow.length ? this.byFlow[flow.id] : undefined;
    if (connection === undefined || connection.flowSerial !== flow.serial) {
      if (length === 0 && (flags & (TcpFlag.syn | TcpFlag.ack)) !== TcpFlag.syn) return;
      connection ??= this.assign(flow);
      connection.flowSerial = flow.serial;
      connection.start(service);
    } else if (length === 0 && !connection.wantsAcknowledgements) {
      if ((flags & (TcpFlag.syn | TcpFlag.fin | TcpFlag.rst)) === 0) return;
    }
    const { context } = this;
    context.ledger.stamp(frame.packet);
    context.frame = frame;
    context.fromClient = flow.fromClient !== isActiveFtp(flow, service);
    connection.service = service;
    connection.segment(flags, length);
  }

  private assign(flow: Flow): Connection {
    const connection = this.all.length < MAX_CONNECTIONS ? (this.reclaim() ?? this.create(flow)) : this.evict();
    while (this.byFlow.length <= flow.id) this.byFlow.push(undefined);
    this.byFlow[flow.id] = connection;
    connection.flow = flow;
    return connection;
  }

  /** One that has ended and whose flow is gone, if the hand is at one. */
  private reclaim(): Connection | undefined {
    for (let step = 0; step < RECLAIM_CANDIDATES && step < this.all.length; step++) {
      this.hand = (this.hand + 1) % this.all.length;
      const connection = this.all[this.hand];
      if (!connection.over || connection.flow.serial === connection.flowSerial) continue;
      this.byFlow[connection.flow.id] = undefined;
      return connection;
    }
    return undefined;
  }

  private create(flow: Flow): Connection {
    const connection = new Connection(this.context, flow);
    this.all.push(connection);
    return connection;
  }

  /** Goes round the table, and passes over a few established connections to find a closed or half-open one. */
  private evict(): Connection {
    let victim: Connection;
    let candidates = EVICTION_CANDIDATES;
    do {
      this.hand = (this.hand + 1) % MAX_CONNECTIONS;
      victim = this.all[this.hand];
    } while (!victim.isIdle && --candidates > 0);
    this.byFlow[victim.flow.id] = undefined;
    return victim;
  }
}
