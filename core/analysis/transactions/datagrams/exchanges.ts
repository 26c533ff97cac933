import { ABSENT, Cast, Frame, IpProtocol } from '../../../decode/frame.ts';
import { type Exchange, Message, Role } from '../../../decode/readers/message.ts';
import { MIRRORED } from '../../../decode/stream/stream.ts';
import { PROTOCOLS } from '../../../protocols/index.ts';
import { type Ledger, MAX_OPEN_TRANSACTIONS } from '../ledger.ts';
import type { RoundTrips } from '../round-trips.ts';
import type { Service } from '../service.ts';
import { Failure, type Owner, type Transaction } from '../transaction.ts';
import { Pending } from './pending.ts';

/** Seconds after a request, or its last repeat. */
const DATAGRAM_TIMEOUT = 10;
/** Forged requests cost their sender nothing, so they can't have the whole ledger. */
const DATAGRAM_ROOM = (MAX_OPEN_TRANSACTIONS * 3) / 4;
/** What an ICMP error's quotation is tried as, since it comes without a flow. */
const QUOTED = PROTOCOLS.flatMap(({ exchange, ipProtocol = IpProtocol.udp }) =>
  exchange && !exchange.anyEnds ? [{ exchange, ipProtocol }] : [],
);

function isToGroup({ cast, ipVersion, addresses }: Frame): boolean {
  if (cast !== Cast.unicast) return true;
  return ipVersion === 4 ? addresses[4] >>> 29 === 0b111 : addresses[4] >>> 24 === 0xff;
}

/** Matches requests and responses that are one datagram each. */
export class Exchanges implements Owner {
  private readonly pending = new Pending();
  private readonly message = new Message();
  private readonly quoted = new Frame();

  constructor(
    private readonly ledger: Ledger,
    private readonly roundTrips: RoundTrips,
  ) {}

  follow(frame: Frame, service: Service): void {
    const { exchange } = service;
    const isUdp = frame.ipProtocol === IpProtocol.udp;
    const start = isUdp ? frame.payloadOffset : frame.transportOffset;
    if (exchange === undefined || start === ABSENT) return;
    const role = this.parse(exchange, frame, start, isUdp ? frame.payloadEnd : frame.end);
    if (role === Role.none) return exchange.undelivered?.(frame, this.quoted) ? this.undelivered(frame) : undefined;
    const anyEnds = exchange.anyEnds === true;
    const open = this.pending.find(frame, role === Role.request, this.message.id, this.ledger.source, anyEnds);
    this.ledger.stamp(frame.packet);
    if (role === Role.response) {
      if (open !== undefined) this.answer(open, frame, anyEnds);
    } else if (open !== undefined) {
      if (this.ledger.now - open.requestedAt < MIRRORED) return;
      open.retransmissions++;
      this.send(open);
    } else if (anyEnds || !isToGroup(frame)) this.ask(frame, service);
  }

  expire(request: Transaction): void {
    this.finish(request, Failure.timeOut);
  }

  settle(): void {
    // A request is complete only with its response.
  }

  private parse({ parse }: Exchange, frame: Frame, start: number, end: number): number {
    this.message.clear();
    return parse(this.message, frame.packet.view, start, end);
  }

  private ask(frame: Frame, service: Service): void {
    const { message } = this;
    const request = this.ledger.begin(service, this, frame, true, DATAGRAM_ROOM);
    if (request === undefined) return;
    this.pending.add(request);
    if (message.verb !== ABSENT) request.verb = service.verbs.get(message.verb);
    if (message.subject !== ABSENT) request.nameSubject(frame.packet.bytes, message.subject, frame.payloadEnd);
    request.requestOctets = frame.payloadLength;
    this.nameEnds(request);
    this.send(request);
  }

  private send(request: Transaction): void {
    request.requestedAt = request.endedAt = this.ledger.now;
    this.ledger.wait(request, DATAGRAM_TIMEOUT);
  }

  private answer(request: Transaction, frame: Frame, anyEnds: boolean): void {
    const { message } = this;
    request.answeredAt = request.endedAt = this.ledger.now;
    request.responseOctets = frame.payloadLength;
    request.replyCode = message.code;
    if (anyEnds && request.ipVersion === frame.ipVersion) {
      for (let word = 0; word < 4; word++) request.addresses[word] = frame.addresses[word];
      this.nameEnds(request);
    }
    // An echo takes the server no time to speak of.
    if (frame.ipProtocol !== IpProtocol.udp) this.roundTrips.note(request, request.responseDelay);
    request.roundTrip = this.roundTrips.to(request);
    this.finish(request, message.failed ? Failure.errorReply : Failure.none);
  }

  private nameEnds({ addresses }: Transaction): void {
    addresses[0] = this.message.serverAddress || addresses[0];
    addresses[4] = this.message.clientAddress || addresses[4];
  }

  private undelivered(frame: Frame): void {
    const { quoted, ledger } = this;
    for (const { exchange, ipProtocol } of QUOTED) {
      if (ipProtocol !== quoted.ipProtocol) continue;
      if (this.parse(exchange, quoted, quoted.payloadOffset, quoted.payloadEnd) !== Role.request) continue;
      const request = this.pending.find(quoted, true, this.message.id, ledger.source);
      if (request === undefined) continue;
      ledger.stamp(frame.packet);
      return this.finish(request, Failure.unreachable);
    }
  }

  private finish(request: Transaction, failure: number): void {
    this.pending.remove(request);
    this.ledger.finish(request, failure);
  }
}
