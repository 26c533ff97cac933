import type { Packet } from '../capture/packet.ts';
import { decode } from './decode.ts';
import type { Directory } from './directory/directory.ts';
import { linkKeyOf } from './directory/link-layers.ts';
import type { Stack } from './directory/stack.ts';
import { CONNECT } from './directory/verbs.ts';
import { Expectations } from './flows/expectations.ts';
import { FlowTable } from './flows/flow-table.ts';
import type { Flow } from './flows/flow.ts';
import { Fragments } from './flows/fragments.ts';
import { VerbDialogue, verbsByWord } from './readers/verbs.ts';
import { followTcp, sequenceOf } from './stream/tcp.ts';
import { ABSENT, FIRST_UNPRIVILEGED_PORT, Fragment, Frame, IpProtocol, TcpFlag } from './frame.ts';

const FIRST_EPHEMERAL_PORT = 32768;
const ACTIVE_FTP_PORT = 20;
const OPENS_OR_CLOSES = TcpFlag.syn | TcpFlag.fin | TcpFlag.rst;

/** For a conversation whose start was not seen. All else being equal, its first frame is taken for a request. */
function looksLikeRequest(transport: Stack, { sourcePort, destinationPort }: Frame): boolean {
  const sourceIsKnown = transport.child(sourcePort) !== undefined;
  if (sourceIsKnown !== (transport.child(destinationPort) !== undefined)) return !sourceIsKnown;
  const border = sourceIsKnown ? FIRST_UNPRIVILEGED_PORT : FIRST_EPHEMERAL_PORT;
  if (sourcePort < border !== destinationPort < border) return destinationPort < border;
  return !sourceIsKnown || destinationPort <= sourcePort;
}

function followStream(frame: Frame, flow: Flow): void {
  const { segment } = flow;
  segment.begin(frame.packet.seconds * 1e6 + frame.packet.nanoseconds / 1000);
  if (frame.payloadOffset === ABSENT || frame.corrupt) return;
  const a = flow.streamA ?? flow.stream(flow.clientIsA);
  const b = flow.streamB ?? flow.stream(!flow.clientIsA);
  const { forward } = flow;
  followTcp(segment, frame, forward ? a : b, forward ? b : a, flow);
}

/** Decodes the packets of one data source in order, and finds each one's flow and protocols. */
export class Classifier {
  /** The headers of the last packet. */
  readonly frame = new Frame();
  /** Off where nobody counts by a flow's `stack`. */
  readsVerbs = true;
  private readonly flows: FlowTable;
  private readonly fragments = new Fragments();
  private readonly expectations = new Expectations();

  constructor(private readonly directory: Directory) {
    this.flows = new FlowTable(directory.linkStack(this.frame));
  }

  /** `now` is in whole seconds, and ages the flows. */
  classify(packet: Packet, now: number = packet.seconds): Flow {
    const { frame, directory } = this;
    decode(packet, frame);
    if (frame.ipVersion === 0) return this.notIp();
    if (frame.fragment !== Fragment.none) this.fragments.follow(frame, now);
    const flow = this.flows.find(frame, now);
    if ((frame.tcpFlags & OPENS_OR_CLOSES) !== 0) this.followHandshake(flow);
    if (flow.generation !== directory.generation || flow.linkKey !== linkKeyOf(frame)) this.identify(flow, now);
    else if (flow.expectationsSeen !== this.expectations.version) this.reconsider(flow, now);
    flow.fromClient = flow.forward === flow.clientIsA;
    if (flow.packets < 0x3fffffff) flow.packets += 1;
    if (frame.ipProtocol === IpProtocol.tcp) followStream(frame, flow);
    if (flow.inspector !== undefined || flow.verbs !== undefined) this.inspect(flow, now);
    return flow;
  }

  private notIp(): Flow {
    const flow = this.flows.notIp;
    flow.stack = flow.applicationStack = this.directory.linkStack(this.frame);
    return flow;
  }

  private followHandshake(flow: Flow): void {
    const flags = this.frame.tcpFlags;
    if ((flags & TcpFlag.syn) === 0) {
      flow.closing = true;
      return;
    }
    const isReply = (flags & TcpFlag.ack) !== 0;
    const own = flow.forward ? flow.streamA : flow.streamB;
    const isAnother = own?.opened === true && own.first !== ((sequenceOf(this.frame) + 1) | 0);
    if (!isReply && (flow.closing || isAnother || (flow.packets > 0 && !flow.rolesKnown))) this.flows.restart(flow);
    if (flow.rolesKnown) return;
    flow.clientIsA = flow.forward !== isReply;
    flow.rolesKnown = true;
    flow.generation = flow.applicationLayer = ABSENT;
  }

  private identify(flow: Flow, now: number): void {
    const { frame, directory, expectations } = this;
    const network = directory.linkStack(frame);
    const transport = network.child(frame.ipProtocol);
    expectations.now = now;
    if (!transport || frame.sourcePort === ABSENT) {
      if (flow.packets === 0) flow.clientIsA = flow.forward;
    } else if (flow.applicationLayer === ABSENT && !expectations.claim(frame, flow)) {
      if (!flow.rolesKnown) flow.clientIsA = looksLikeRequest(transport, frame) === flow.forward;
      // In active FTP it is the server that connects.
      const isActiveFtp = flow.clientPort === ACTIVE_FTP_PORT && flow.serverPort >= FIRST_UNPRIVILEGED_PORT;
      flow.applicationLayer = isActiveFtp && frame.ipProtocol === IpProtocol.tcp ? ACTIVE_FTP_PORT : flow.serverPort;
    }
    const stack = transport?.child(flow.applicationLayer) ?? transport ?? network;
    flow.stack = flow.applicationStack = stack;
    flow.stackVerb = ABSENT;
    flow.inspector = stack.inspect;
    const { reading, verbs } = stack;
    if (this.readsVerbs && reading !== undefined && verbs !== undefined)
      flow.verbs ??= new VerbDialogue(
        flow.segment.holdings,
        reading,
        verbsByWord(verbs),
        (frame.tcpFlags & TcpFlag.syn) !== 0,
      );
    flow.linkKey = linkKeyOf(frame);
    flow.generation = directory.generation;
    flow.expectationsSeen = expectations.version;
  }

  /** Media can start before the message that announces it. */
  private reconsider(flow: Flow, now: number): void {
    const { frame, expectations } = this;
    flow.expectationsSeen = expectations.version;
    if (flow.rolesKnown || frame.ipProtocol !== IpProtocol.udp || frame.sourcePort === ABSENT) return;
    expectations.now = now;
    if (expectations.claim(frame, flow)) this.identify(flow, now);
  }

  private inspect(flow: Flow, now: number): void {
    const { frame, expectations } = this;
    if (flow.verbs !== undefined) {
      const verb = flow.verbs.follow(flow.segment, flow.fromClient);
      // A bare acknowledgement counts with the data before it, and the handshakes at both ends count as `connect`.
      if (frame.payloadLength > 0) flow.verb = verb;
      else if (flow.closing || (frame.tcpFlags & TcpFlag.syn) !== 0) flow.verb = CONNECT;
    }
    expectations.now = now;
    flow.inspector?.(frame, flow, expectations);
    if (flow.verb === flow.stackVerb) return;
    flow.stackVerb = flow.verb;
    flow.stack = flow.applicationStack.child(flow.verb) ?? flow.applicationStack;
  }
}
