import { parseAddress } from '../../base/text/addresses.ts';
import type { Flow } from '../../decode/flows/flow.ts';
import { ABSENT, Cast, EtherType, type Frame, IpProtocol, TcpFlag } from '../../decode/frame.ts';
import { Mark } from '../../decode/stream/segment.ts';
import { DHCP } from '../../protocols/dhcp/index.ts';
import { RTP } from '../../protocols/rtp/index.ts';
import { LONGEST_ALERT } from '../../protocols/tls/alert.ts';
import type { Connection } from '../connections/connection.ts';
import type { ConnectionRecord } from '../connections/record.ts';
import type { Onlooker } from '../connections/table.ts';
import { Counted, type Notes } from './notes.ts';
import type { Verdict } from './signs/answers.ts';
import { Broadcasts } from './signs/broadcasts.ts';
import { Calls } from './signs/calls.ts';
import { CaptureFaults } from './signs/capture.ts';
import { Claims } from './signs/claims.ts';
import { Copies } from './signs/copies.ts';
import { seeIcmp } from './signs/icmp.ts';
import { Leases } from './signs/leases.ts';
import { Load, type Second } from './signs/load.ts';
import { Openings } from './signs/openings.ts';
import { Queues } from './signs/queues.ts';
import { DISORDER, Segments } from './signs/segments.ts';
import { Windows } from './signs/windows.ts';
import type { Symptom } from './symptom.ts';
import { keyOf, type Tallies } from './tallies.ts';

const CONTROL = TcpFlag.syn | TcpFlag.fin | TcpFlag.rst;
const SEGMENTS = Counted.segments;

/** Shows the frames of one data source to those who look for symptoms. An ordinary frame is only counted. */
export class Watch implements Onlooker {
  private readonly openings: Openings;
  private readonly tallies: Tallies;
  private readonly queues = new Queues();
  private readonly copies = new Copies();
  private readonly faults: CaptureFaults;
  private readonly segments: Segments;
  private readonly windows: Windows;
  private readonly load: Load;
  private readonly broadcasts: Broadcasts;
  private readonly claims: Claims;
  private readonly leases: Leases;
  private readonly calls: Calls;
  /** That of the latest data. It knows the site of a transaction that ends with that. */
  private inHand: Connection | undefined = undefined;

  constructor(
    readonly notes: Notes,
    busiest: () => Connection | undefined,
  ) {
    this.tallies = notes.tallies;
    this.openings = new Openings(notes);
    this.faults = new CaptureFaults(notes);
    this.segments = new Segments(notes);
    this.windows = new Windows(notes);
    this.load = new Load(notes, this.queues, busiest);
    this.broadcasts = new Broadcasts(notes);
    this.claims = new Claims(notes);
    this.leases = new Leases(notes);
    this.calls = new Calls(notes);
  }

  see(frame: Frame, flow: Flow, record: ConnectionRecord): void {
    if (frame.ipProtocol !== IpProtocol.tcp) return this.seeDatagram(frame, flow, record);
    if (frame.payloadOffset === ABSENT || frame.corrupt || flow.isCopy) return;
    const { segment } = flow;
    const { queues } = this;
    const length = frame.payloadLength;
    if (length > 0) {
      if (this.copies.isCopy(frame, segment.tick)) return void this.faults.copies++;
      if (!this.tallies.addToTab(record.tab)) this.openTab(frame, record);
      this.faults.segments++;
      this.inHand = record;
      if (length <= LONGEST_ALERT && segment.count > 0) this.openings.alert(frame, flow, record);
    }
    if (queues.timed === flow || queues.isWanted) queues.see(frame, flow, record, segment.marks);
    if (record.losses !== undefined) this.segments.seeAnswer(frame, record, record.isFromClient(flow));
    if (segment.count > 0 && !segment.pieces[0].isOwn) this.faults.missed++;
    if ((segment.marks | segment.fullFor | (frame.tcpFlags & CONTROL)) !== 0 || flow.packets <= 3 || !flow.isAnswered)
      this.seeUnusual(frame, flow, record);
  }

  ended(connection: Connection, now: () => number): void {
    if (connection === this.inHand) connection.hold();
    if (connection.serverPackets === 0 && connection.ipProtocol === IpProtocol.tcp)
      this.openings.ended(connection, now());
  }

  seeOther(frame: Frame): void {
    if (frame.corrupt) return;
    if (frame.cast !== Cast.unicast) this.broadcasts.see(frame);
    if (frame.networkType === EtherType.arp) this.claims.seeArp(frame);
  }

  /** Gives the symptom of a transaction that has just ended its server's name. A total has none. */
  name({ symptom, clientPort }: Verdict): Symptom {
    const { inHand, notes } = this;
    if (symptom.client === '') return symptom;
    const site = inHand?.clientPort === clientPort && inHand.server === symptom.server ? inHand.site : undefined;
    return { ...symptom, name: site ?? notes.nameOf(parseAddress(symptom.server) ?? []) };
  }

  /** Ends the time from `start` to `now`, in milliseconds since 1970: a second, unless the input has ended. */
  tick(start: number, now: number, second: Second, isLast: boolean): void {
    this.faults.tick(start, now, second.frames, second.drops);
    if (!isLast) this.load.tick(now, second);
    this.broadcasts.tick();
    this.segments.tick(now, isLast);
    this.windows.tick(now);
    this.openings.tick(now);
    this.leases.tick(now, isLast);
    this.calls.tick(now);
    this.notes.tick(now);
  }

  private openTab({ addresses }: Frame, record: ConnectionRecord): void {
    record.tab = this.tallies.openTab(keyOf(addresses, 0, SEGMENTS), keyOf(addresses, 4, SEGMENTS));
  }

  private seeUnusual(frame: Frame, flow: Flow, record: ConnectionRecord): void {
    const { marks, fullFor } = flow.segment;
    const flags = frame.tcpFlags;
    if (flow.packets === 1) this.faults.connections++;
    if ((flags & TcpFlag.syn) !== 0) return this.openings.synchronize(frame, flow, record);
    const fromClient = record.isFromClient(flow);
    if ((flags & CONTROL) !== 0 && !fromClient) this.openings.turnAway(frame, flow, record);
    if ((flags & (TcpFlag.ack | TcpFlag.rst)) !== TcpFlag.ack) return;
    if (!flow.isAnswered) return this.faults.seeLone(frame, flow, record);
    if (flow.packets === 3) this.openings.complete(frame, flow, record);
    if ((marks & DISORDER) !== 0 && frame.payloadLength > 0) this.segments.see(frame, flow, record, fromClient);
    if (fullFor > 0 || (marks & Mark.fullWindow) !== 0) this.windows.see(frame, flow, record, fromClient);
  }

  private seeDatagram(frame: Frame, flow: Flow, record: ConnectionRecord): void {
    if (frame.corrupt) return;
    if (frame.cast !== Cast.unicast) this.broadcasts.see(frame);
    const { ipProtocol } = frame;
    if (frame.transportOffset === ABSENT) return;
    if (ipProtocol === IpProtocol.udp) {
      const definition = record.content ?? flow.applicationStack.definition;
      if (definition === DHCP) this.leases.see(frame);
      else if (definition === RTP && !flow.isCopy && frame.payloadOffset !== ABSENT) this.calls.see(frame, flow);
    } else if (ipProtocol === IpProtocol.icmp || ipProtocol === IpProtocol.icmpv6) {
      seeIcmp(this.notes, frame);
      if (ipProtocol === IpProtocol.icmpv6) this.claims.seeIcmpV6(frame);
    }
  }
}
