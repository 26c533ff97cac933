import { formatAddress, formatIpv4 } from '../../base/text/addresses.ts';
import type { Program } from '../../capture/host/programs/socket.ts';
import type { Definition } from '../../decode/definition.ts';
import type { Stack } from '../../decode/directory/stack.ts';
import type { Flow, Follower } from '../../decode/flows/flow.ts';
import { ABSENT, type Frame, IpProtocol, TcpFlag } from '../../decode/frame.ts';
import { Mark } from '../../decode/stream/segment.ts';
import { Connection, NO_TROUBLES, RATE_SECONDS, type SiteSource, type State, Troubles } from './connection.ts';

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
  close(record: ConnectionRecord): void;
}

/** A connection as the per-frame path keeps it. What every frame needs comes first, to share cache lines. */
export class ConnectionRecord extends Connection implements Follower {
  /** While this is the flow's `applicationStack`, its frames are only counted and looked at for problems. */
  settledIn: Stack | undefined = undefined;
  /** In whole seconds of the probe's clock. */
  lastSeen = 0;
  ipProtocol = 0;
  private phase: number = Phase.open;
  private stack: Stack;
  private clientIsA = true;
  /** The flow's guess at the roles, which the content may have shown to be wrong. */
  private flowClientIsA = true;
  spansVlans = false;
  clientPackets = 0;
  clientOctets = 0;
  serverPackets = 0;
  serverOctets = 0;
  private endSeconds = 0;
  private endNanoseconds = 0;
  /** Where the search for problems counts its segments. */
  tab = 0;
  content: Definition | undefined = undefined;
  /** `octets` when the second of `lastSeen` began, and the two before. */
  private mark0 = 0;
  private mark1 = 0;
  private mark2 = 0;

  /** It has had no payload yet. */
  isUnread = true;
  /** Absent once the content is known, or can't be. */
  examiner: Examiner | undefined = undefined;
  /** What the application is named after: the content, or what it was before it turned to TLS. */
  namesake: Definition | undefined = undefined;
  /** It was seen from its start, and is not what its port suggests. */
  beliesPort = false;
  clientPort = 0;
  serverPort = 0;
  site: string | undefined = undefined;
  siteSource: SiteSource | undefined = undefined;
  roundTrip: number | undefined = undefined;
  troubles = NO_TROUBLES;
  private synAt = 0;
  private startSeconds = 0;
  private startNanoseconds = 0;

  isLive = true;
  isHeld = false;
  /** Its place among the live ones. */
  position = 0;
  private flow: Flow | undefined = undefined;
  /** What the search for problems keeps of its lost segments, and while only one side has been seen. */
  losses: unknown = undefined;
  lone: number | 'noted' | undefined = undefined;
  serial = 0;
  source = 0;
  ipVersion = 0;
  vlan = 0;
  dscp = 0;
  tunnel = 0;
  program: Program | undefined = undefined;
  kept: unknown = undefined;
  /** Another connection announced it, as SIP does its media. */
  private isAnnounced = false;
  /** The addresses of the flow's ends `a` and `b`. Over IPv6, `words` has four for each. */
  private a = 0;
  private b = 0;
  private words: readonly number[] | undefined = undefined;
  private clientText: string | undefined = undefined;
  private serverText: string | undefined = undefined;
  private readonly keeper: Keeper;

  constructor(keeper: Keeper, stack: Stack) {
    super();
    this.keeper = keeper;
    this.stack = stack;
  }

  /** Makes it the connection that this frame opens. */
  begin(serial: number, source: number, frame: Frame, flow: Flow): void {
    const { packet, ipVersion } = frame;
    this.serial = serial;
    this.source = source;
    this.flow = flow;
    this.lastSeen = flow.lastSeen;
    this.phase = (frame.tcpFlags & TcpFlag.syn) !== 0 ? Phase.synSent : Phase.open;
    this.clientIsA = this.flowClientIsA = flow.clientIsA;
    this.ipVersion = ipVersion;
    this.ipProtocol = frame.ipProtocol;
    this.clientPort = flow.clientPort;
    this.serverPort = flow.serverPort;
    this.dscp = frame.dscp;
    this.tunnel = packet.tunnel;
    this.startSeconds = this.endSeconds = packet.seconds;
    this.startNanoseconds = this.endNanoseconds = packet.nanoseconds;
    this.a = flow.a0;
    this.b = flow.b0;
    this.words = ipVersion === 4 ? undefined : [flow.a0, flow.a1, flow.a2, flow.a3, flow.b0, flow.b1, flow.b2, flow.b3];
    this.clientPackets = this.clientOctets = this.serverPackets = this.serverOctets = 0;
    this.mark0 = this.mark1 = this.mark2 = this.tab = this.synAt = this.vlan = 0;
    this.isLive = this.isUnread = true;
    this.beliesPort = this.spansVlans = false;
    this.settledIn = this.content = this.namesake = this.site = this.siteSource = this.roundTrip = undefined;
    this.losses = this.lone = this.program = this.kept = this.clientText = this.serverText = undefined;
    this.troubles = NO_TROUBLES;
    this.adopt(flow);
  }

  get client(): string {
    return (this.clientText ??= this.textOf('client'));
  }

  get server(): string {
    return (this.serverText ??= this.textOf('server'));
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

  hold(): void {
    this.isHeld = true;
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
    if (flow.applicationStack !== this.stack || flow.clientIsA !== this.flowClientIsA) this.adopt(flow);
    this.spansVlans = flow.vlanA !== flow.vlanB;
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
    this.swapEnds();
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
    if (flow.clientIsA !== this.flowClientIsA) this.swapEnds();
    this.flowClientIsA = flow.clientIsA;
  }

  /** For when the first guess at the roles proves wrong. */
  private swapEnds(): void {
    this.clientIsA = !this.clientIsA;
    [this.clientPackets, this.serverPackets] = [this.serverPackets, this.clientPackets];
    [this.clientOctets, this.serverOctets] = [this.serverOctets, this.clientOctets];
    [this.clientPort, this.serverPort] = [this.serverPort, this.clientPort];
    this.clientText = this.serverText = undefined;
  }

  private textOf(end: 'client' | 'server'): string {
    if (this.words !== undefined) return formatAddress(this.address(end));
    return formatIpv4((end === 'client') === this.clientIsA ? this.a : this.b);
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
