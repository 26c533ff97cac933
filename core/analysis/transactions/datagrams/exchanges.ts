import { ABSENT, Cast, Frame, IpProtocol } from '../../../decode/frame.ts';
import { type Ledger, MAX_OPEN_TRANSACTIONS } from '../ledger.ts';
import type { RoundTrips } from '../round-trips.ts';
import { Dialect, type Service } from '../service.ts';
import { Failure, MIRRORED, type Owner, type Transaction } from '../transaction.ts';
import { parseDhcp, parseDhcpv6 } from '../../../protocols/dhcp/exchange.ts';
import { parseDns } from '../../../protocols/dns/exchange.ts';
import { parseEcho, parseEchoV6, readUndelivered } from '../../../protocols/icmp/exchange.ts';
import { Message, Role } from '../../../decode/readers/message.ts';
import { parseNtp } from '../../../protocols/ntp/exchange.ts';
import { Pending } from './pending.ts';
import { parseSnmp } from '../../../protocols/snmp/exchange.ts';

/** Seconds after a request, or its last repeat. */
const DATAGRAM_TIMEOUT = 10;
/** Forged requests cost their sender nothing, so they can't have the whole ledger. */
const DATAGRAM_ROOM = (MAX_OPEN_TRANSACTIONS * 3) / 4;
/** The dialects that an ICMP error's quotation is tried as, since it comes without a flow. */
const QUOTED_UDP = [Dialect.dns, Dialect.ntp, Dialect.snmp];
const QUOTED_ICMP = [Dialect.icmp];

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
    const { dialect } = service;
    const isIcmp = dialect === Dialect.icmp;
    const start = isIcmp ? frame.transportOffset : frame.payloadOffset;
    const role = this.parse(dialect, frame, start, isIcmp ? frame.end : frame.payloadEnd);
    if (role === Role.none) return isIcmp ? this.undelivered(frame) : undefined;
    const isDhcp = dialect === Dialect.dhcp || dialect === Dialect.dhcpv6;
    const open = this.pending.find(frame, role === Role.request, this.message.id, this.ledger.source, isDhcp);
    this.ledger.stamp(frame.packet);
    if (role === Role.response) {
      if (open !== undefined) this.answer(open, frame, isDhcp);
    } else if (open !== undefined) {
      if (this.ledger.now - open.requestedAt < MIRRORED) return;
      open.retransmissions++;
      this.send(open);
    } else if (isDhcp || !isToGroup(frame)) this.ask(frame, service);
  }

  expire(request: Transaction): void {
    this.finish(request, Failure.timeOut);
  }

  settle(): void {
    // A request is complete only with its response.
  }

  private parse(dialect: number, frame: Frame, start: number, end: number): number {
    const { message } = this;
    const { view } = frame.packet;
    message.clear();
    if (dialect === Dialect.dns) return parseDns(message, view, start, end);
    if (dialect === Dialect.snmp) return parseSnmp(message, view, start, end);
    if (dialect === Dialect.ntp) return parseNtp(message, view, start, end);
    if (dialect === Dialect.dhcp) return parseDhcp(message, view, start, end);
    if (dialect === Dialect.dhcpv6) return parseDhcpv6(message, view, start, end);
    return (frame.ipVersion === 4 ? parseEcho : parseEchoV6)(message, view, start, end);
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

  private answer(request: Transaction, frame: Frame, isDhcp: boolean): void {
    const { message } = this;
    request.answeredAt = request.endedAt = this.ledger.now;
    request.responseOctets = frame.payloadLength;
    request.replyCode = message.code;
    if (isDhcp && request.ipVersion === frame.ipVersion) {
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
    if (!readUndelivered(frame, quoted)) return;
    for (const dialect of quoted.ipProtocol === IpProtocol.udp ? QUOTED_UDP : QUOTED_ICMP) {
      if (this.parse(dialect, quoted, quoted.payloadOffset, quoted.payloadEnd) !== Role.request) continue;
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
