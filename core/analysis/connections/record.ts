import type { Definition } from '../../decode/definition.ts';
import type { Stack } from '../../decode/directory/stack.ts';
import type { Flow, Follower } from '../../decode/flows/flow.ts';
import { ABSENT, type Frame, IpProtocol, TcpFlag } from '../../decode/frame.ts';
import { Mark } from '../../decode/stream/segment.ts';
import { Connection, NO_TROUBLES, RATE_SECONDS, type State, Troubles } from './connection.ts';

const TROUBLE = Mark.retransmitted | Mark.outOfOrder | Mark.afterGap | Mark.duplicateAck | Mark.fullWindow;
const CONTROL = TcpFlag.syn | TcpFlag.fin | TcpFlag.rst;

// Seconds of silence after which a connection is over.
const OPEN_TCP_IDLE = 1800;
const CLOSED_IDLE = 15;
const OTHER_IDLE = 120;

const Phase = { synSent: 0, synAcknowledged: 1, open: 2, closing: 3, closed: 4, reset: 5, refused: 6 } as const;
const STATES: readonly State[] = ['opening', 'opening', 'open', 'closing', 'closed', 'reset', 'refused'];

/** Reads the first payloads of a connection. */
export interface Examiner {
  examine(frame: Frame, flow: Flow): void;
  abandon(): void;
}

export interface Keeper {
  close(record: Connection): void;
}

/** A connection as the per-frame path keeps it. */
export class ConnectionRecord extends Connection implements Follower {
  /** In whole seconds of the probe's clock. */
  lastSeen: number;
  /** It has had no payload yet. */
  isUnread = true;
  /** Absent once the content is known, or can't be. */
  examiner: Examiner | undefined = undefined;
  /** Its place among the live ones. */
  position = 0;
  content: Definition | undefined = undefined;
  /** What the application is named after: the content, or what it was before it turned to TLS. */
  namesake: Definition | undefined = undefined;
  /** It was seen from its start, and is not what its port suggests. */
  beliesPort = false;
  /** What the search for problems keeps of its lost segments, and while only one side has been seen. */
  losses: unknown = undefined;
  lone: number | 'noted' | undefined = undefined;

  private flow: Flow | undefined;
  private stack: Stack;
  /** Another connection announced it, as SIP does its media. */
  private isAnnounced = false;
  private clientIsA: boolean;
  /** Its content showed the flow's guess at the roles to be wrong. */
  private isTurned = false;
  private phase: number = Phase.open;
  private synAt = 0;

  private endSeconds: number;
  private endNanoseconds: number;
  private startSeconds: number;
  private startNanoseconds: number;
  /** `octets` when the second of `lastSeen` began, and the two before. */
  private mark0 = 0;
  private mark1 = 0;
  private mark2 = 0;
  /** The addresses of the flow's ends `a` and `b`. Over IPv6, `words` has four for each. */
  private readonly a: number;
  private readonly b: number;
  private readonly words: readonly number[] | undefined;

  constructor(
    readonly serial: number,
    readonly source: number,
    private readonly keeper: Keeper,
    frame: Frame,
    flow: Flow,
  ) {
    super();
    this.flow = flow;
    this.lastSeen = flow.lastSeen;
    this.stack = flow.applicationStack;
    this.clientIsA = flow.clientIsA;
    this.ipVersion = frame.ipVersion;
    this.ipProtocol = frame.ipProtocol;
    this.clientPort = flow.clientPort;
    this.serverPort = flow.serverPort;
    this.dscp = frame.dscp;
    this.tunnel = frame.packet.tunnel;
    this.startSeconds = this.endSeconds = frame.packet.seconds;
    this.startNanoseconds = this.endNanoseconds = frame.packet.nanoseconds;
    const { a0, a1, a2, a3, b0, b1, b2, b3 } = flow;
    this.a = a0;
    this.b = b0;
    this.words = frame.ipVersion === 4 ? undefined : [a0, a1, a2, a3, b0, b1, b2, b3];
    if ((frame.tcpFlags & TcpFlag.syn) !== 0) this.phase = Phase.synSent;
    this.adopt(flow);
  }

  get start(): number {
    return this.startSeconds * 1e3 + this.startNanoseconds / 1e6;
  }

  get end(): number {
    return this.endSeconds * 1e3 + this.endNanoseconds / 1e6;
  }

  get state(): State {
    if (this.ipProtocol !== IpProtocol.tcp)
      return this.clientPackets > 0 && this.serverPackets > 0 ? 'open' : 'unanswered';
    return this.phase === Phase.synSent && !this.isLive ? 'unanswered' : STATES[this.phase];
  }

  get protocol(): string | undefined {
    const isCertain = this.isAnnounced || this.serverPort === ABSENT;
    return (this.content ?? (isCertain ? this.stack.definition : undefined))?.name;
  }

  get application(): string {
    const { namesake, stack, serverPort } = this;
    const byPort = stack.application;
    if (byPort && (this.isAnnounced || byPort.custom || (namesake ? byPort.definition === namesake : !this.beliesPort)))
      return byPort.name;
    if (namesake) return namesake.application ?? namesake.name;
    return serverPort === ABSENT ? this.transport : `${this.transport}/${serverPort}`;
  }

  get isGuess(): boolean {
    return this.stack.application !== undefined && !this.namesake && !this.isAnnounced && !this.beliesPort;
  }

  address(end: 'client' | 'server'): Uint8Array {
    const words = this.words ?? [this.a, this.b];
    const size = words.length / 2;
    const first = (end === 'client') === this.clientIsA ? 0 : size;
    const octets = new Uint8Array(4 * size);
    for (let i = 0; i < octets.length; i++) octets[i] = words[first + (i >> 2)] >> (24 - 8 * (i & 3));
    return octets;
  }

  rateAt(now: number): number {
    return ((this.octetsBefore(now) - this.octetsBefore(now - RATE_SECONDS)) * 8) / RATE_SECONDS;
  }

  isOver(now: number): boolean {
    const isOpen = this.ipProtocol === IpProtocol.tcp && this.phase >= Phase.open;
    return now - this.lastSeen > (this.phase >= Phase.closed ? CLOSED_IDLE : isOpen ? OPEN_TCP_IDLE : OTHER_IDLE);
  }

  /** Whether the flow's present frame is the client's. */
  isFromClient(flow: Flow): boolean {
    return flow.forward === this.clientIsA;
  }

  /** Microseconds from the first frame to this one. */
  ageAt({ packet }: Frame): number {
    return Math.round((packet.seconds - this.startSeconds) * 1e6 + (packet.nanoseconds - this.startNanoseconds) / 1e3);
  }

  /** Takes the flow's present frame, which the wire carried as so many packets and octets. With none, it is only read. */
  count(frame: Frame, flow: Flow, packets: number, octets: number): void {
    if (flow.lastSeen !== this.lastSeen) this.roll(flow.lastSeen);
    if (flow.applicationStack !== this.stack || (flow.clientIsA !== this.clientIsA) !== this.isTurned) this.adopt(flow);
    if (flow.vlanA !== flow.vlanB) this.spansVlans = true;
    if (flow.forward === this.clientIsA) {
      this.clientPackets += packets;
      this.clientOctets += octets;
    } else {
      this.serverPackets += packets;
      this.serverOctets += octets;
    }
    const { seconds, nanoseconds } = frame.packet;
    if (packets > 0) {
      if (seconds === this.endSeconds && nanoseconds >= this.endNanoseconds) this.endNanoseconds = nanoseconds;
      else this.widen(seconds, nanoseconds);
    }
    if (frame.ipProtocol === IpProtocol.tcp) {
      if ((flow.segment.marks & TROUBLE) !== 0 && packets > 0) this.noteTroubles(flow.segment.marks);
      if ((frame.tcpFlags & CONTROL) !== 0 || this.phase < Phase.open) this.followControl(frame, flow);
    }
  }

  /** For the first frame that counts, after some that did not. */
  startAt(frame: Frame): void {
    const { packet } = frame;
    this.synAt -= this.ageAt(frame);
    this.startSeconds = this.endSeconds = packet.seconds;
    this.startNanoseconds = this.endNanoseconds = packet.nanoseconds;
    this.troubles = NO_TROUBLES;
  }

  turn(flow: Flow): void {
    this.isTurned = !this.isTurned;
    this.adopt(flow);
  }

  part(): void {
    if (this.flow === undefined) return;
    this.flow = this.flow.connection = undefined;
    this.examiner?.abandon();
    this.isLive = false;
    this.keeper.close(this);
  }

  private adopt(flow: Flow): void {
    this.stack = flow.applicationStack;
    this.isAnnounced = flow.applicationLayer !== flow.serverPort && flow.applicationLayer !== ABSENT;
    if ((flow.clientIsA !== this.clientIsA) === this.isTurned) return;
    this.clientIsA = !this.clientIsA;
    this.swapEnds();
  }

  private octetsBefore(second: number): number {
    const back = this.lastSeen - second;
    return back < 0 ? this.octets : back === 0 ? this.mark0 : back === 1 ? this.mark1 : this.mark2;
  }

  private roll(second: number): void {
    const before = this.octetsBefore(second - 1);
    this.mark2 = this.octetsBefore(second - 2);
    this.mark1 = before;
    this.mark0 = this.octets;
    this.lastSeen = second;
  }

  private widen(seconds: number, nanoseconds: number): void {
    if (seconds > this.endSeconds) {
      this.endSeconds = seconds;
      this.endNanoseconds = nanoseconds;
    } else if (seconds < this.startSeconds || (seconds === this.startSeconds && nanoseconds < this.startNanoseconds)) {
      this.startSeconds = seconds;
      this.startNanoseconds = nanoseconds;
    }
  }

  private ownTroubles(): Troubles {
    if (this.troubles === NO_TROUBLES) this.troubles = new Troubles();
    return this.troubles;
  }

  private noteTroubles(marks: number): void {
    const troubles = this.ownTroubles();
    if ((marks & Mark.retransmitted) !== 0) troubles.retransmissions++;
    if ((marks & Mark.outOfOrder) !== 0) troubles.outOfOrder++;
    if ((marks & Mark.afterGap) !== 0) troubles.missing++;
    if ((marks & Mark.duplicateAck) !== 0) troubles.duplicateAcks++;
    if ((marks & Mark.fullWindow) !== 0) troubles.fullWindows++;
  }

  private followControl(frame: Frame, flow: Flow): void {
    const { phase } = this;
    const flags = frame.tcpFlags;
    if ((flags & TcpFlag.rst) !== 0) {
      this.ownTroubles().resets++;
      if (phase < Phase.closed) this.phase = phase === Phase.synSent && !flow.fromClient ? Phase.refused : Phase.reset;
    } else if ((flags & TcpFlag.fin) !== 0) {
      if (phase < Phase.closed) this.phase = flow.stream(!flow.fromClient).finSeen ? Phase.closed : Phase.closing;
    } else if ((flags & TcpFlag.syn) !== 0) {
      if (phase !== Phase.synSent) return;
      if ((flags & TcpFlag.ack) !== 0) this.phase = Phase.synAcknowledged;
      else this.synAt = this.ageAt(frame);
    } else if ((flags & TcpFlag.ack) !== 0) {
      const isWhole = phase === Phase.synAcknowledged && flow.fromClient && flow.stream(true).opened;
      if (isWhole) this.roundTrip = Math.max(0, this.ageAt(frame) - this.synAt);
      this.phase = Phase.open;
    }
  }
}
