// Judges each segment by those before it, by the rules that Wireshark's user guide gives under "TCP Analysis".
import { Key, type Memory } from '../../decode/fields/memory.ts';
import { TcpFlag } from '../../decode/frame.ts';

export const TcpMark = {
  retransmission: 1,
  fastRetransmission: 2,
  spuriousRetransmission: 4,
  outOfOrder: 8,
  lostSegment: 16,
  ackLostSegment: 32,
  duplicateAck: 64,
  windowUpdate: 128,
  windowFull: 256,
  zeroWindow: 512,
  zeroWindowProbe: 1024,
  zeroWindowProbeAck: 2048,
  keepAlive: 4096,
  keepAliveAck: 8192,
  reusedPorts: 16384,
  /** No finding of the analysis, but the packet list marks it alike. */
  reset: 32768,
} as const;

/** In place of a window's shift: the handshake was not seen, or it agreed on no scaling. */
export const Scale = { unknown: -1, none: -2 } as const;

// In nanoseconds.
const FAST_RETRANSMISSION_WITHIN = 20e6;
const USUAL_REORDERING = 3e6;
const MAX_UNACKNOWLEDGED = 1000;
/** Where only one direction is captured, nothing would ever be released. */
const MAX_UNANSWERED = 16;
const CONTROLS = TcpFlag.syn | TcpFlag.fin | TcpFlag.rst;

export const NO_SACKS: readonly number[] = [];

/** What the analysis needs of a header. Sequence numbers are signed, so that differences wrap as they do. */
export class Segment {
  sequence = 0;
  acknowledgment = 0;
  flags = 0;
  window = 0;
  length = 0;
  /** The window scale option's. */
  shift: number = Scale.unknown;
  /** Left and right edges. */
  sacks = NO_SACKS;
}

class Sent {
  later: Sent | undefined = undefined;

  constructor(
    public from: number,
    readonly to: number,
    readonly frame: number,
    readonly time: number,
  ) {}
}

const isAfter = (a: number, b: number): boolean => ((a - b) | 0) > 0;

/** One end, as a sender. */
class Sender {
  hasBase = false;
  base = 0;
  hasSent = false;
  /** One past the highest octet sent, and when that was. */
  next = 0;
  nextFrame = 0;
  nextTime = 0;
  /** The same, of octets that were seen without a gap. */
  contiguous = 0;
  shift: number = Scale.unknown;
  window = -1;
  /** The window of a SYN is not scaled. */
  windowIsOfSyn = false;
  lastAck = 0;
  lastTime = 0;
  lastLength = 0;
  lastMarks = 0;
  duplicates = 0;
  duplicatedFrame = 0;
  sacks = NO_SACKS;
  knowsFlight = true;
  /** The ends of a list of what is not yet acknowledged: by `to`, and the oldest first among equals. */
  first: Sent | undefined = undefined;
  last: Sent | undefined = undefined;
  unacknowledged = 0;
}

class Handshake {
  synTime = NaN;
  firstRoundTrip = 0;
}

const CLIENT = new Key(() => new Sender());
const SERVER = new Key(() => new Sender());
const HANDSHAKE = new Key(() => new Handshake());

/** Places in `Findings`. Frames are counted back from the present one, and times are in nanoseconds. 0 stands for none. */
export const Finding = {
  stream: 0,
  fromClient: 1,
  marks: 2,
  sequence: 3,
  acknowledgment: 4,
  shift: 5,
  sinceFirst: 6,
  sincePrevious: 7,
  firstRoundTrip: 8,
  inFlight: 9,
  acknowledgedFrame: 10,
  roundTrip: 11,
  /** Of a duplicate ACK, its count and the original. Of a retransmission, the time since the original and that frame. */
  repetition: 12,
  repeatedFrame: 13,
} as const;
export type Findings = ArrayLike<number>;

const findings = new Float64Array(Object.keys(Finding).length);

function marksOfWindow(segment: Segment, own: Sender, peer: Sender): number {
  const { sequence, acknowledgment, flags, window, length } = segment;
  const isNext = own.hasSent && sequence === own.next;
  if (length === 1 && isNext && peer.window === 0) return TcpMark.zeroWindowProbe;
  let marks = own.hasSent && isAfter(sequence, own.next) && !(flags & TcpFlag.rst) ? TcpMark.lostSegment : 0;
  if (flags & CONTROLS) return marks;
  if (window === 0) marks |= TcpMark.zeroWindow;
  if (length <= 1 && own.hasSent && sequence === ((own.next - 1) | 0)) marks |= TcpMark.keepAlive;
  if (length > 0) {
    const room = peer.window << (peer.windowIsOfSyn ? 0 : Math.max(peer.shift, 0));
    const isFull = peer.shift !== Scale.unknown && ((sequence + length) | 0) === ((peer.lastAck + room) | 0);
    return isFull ? marks | TcpMark.windowFull : marks;
  }
  if (!isNext || acknowledgment !== own.lastAck) return marks;
  if (window !== own.window) return window > 0 ? marks | TcpMark.windowUpdate : marks;
  if (window === 0) return peer.lastMarks & TcpMark.zeroWindowProbe ? marks | TcpMark.zeroWindowProbeAck : marks;
  return marks | (peer.lastMarks & TcpMark.keepAlive ? TcpMark.keepAliveAck : TcpMark.duplicateAck);
}

function isSacked({ sacks }: Sender, from: number, to: number): boolean {
  for (let i = 0; i < sacks.length; i += 2) if (!isAfter(sacks[i], from) && !isAfter(to, sacks[i + 1])) return true;
  return false;
}

function findSent(own: Sender, isIt: (sent: Sent) => boolean): Sent | undefined {
  let sent = own.first;
  while (sent && !isIt(sent)) sent = sent.later;
  return sent;
}

function markOfRepetition(
  segment: Segment,
  end: number,
  own: Sender,
  peer: Sender,
  time: number,
  roundTrip: number,
): number {
  const { sequence, length } = segment;
  const dataEnd = (sequence + length) | 0;
  if (length > 0 && peer.lastAck !== 0 && !isAfter(dataEnd, peer.lastAck)) return TcpMark.spuriousRetransmission;
  // What follows a probe of one octet starts with that octet again.
  if (!own.hasSent || !isAfter(own.next, sequence) || (length > 1 && sequence === ((own.next - 1) | 0))) return 0;
  const sinceAck = time - peer.lastTime;
  const isAskedFor = peer.lastAck === sequence || (peer.sacks.length > 0 && !isSacked(peer, sequence, dataEnd));
  if (peer.duplicates >= 2 && isAskedFor && sinceAck < FAST_RETRANSMISSION_WITHIN) return TcpMark.fastRetransmission;
  const wasSeen = findSent(own, ({ from, to }) => !isAfter(from, sequence) && !isAfter(dataEnd, to));
  const isSoon = time - own.nextTime < (roundTrip || USUAL_REORDERING);
  return isSoon && !wasSeen && (end !== own.next || own.lastLength === 0) ? TcpMark.outOfOrder : TcpMark.retransmission;
}

/** Drops what `acknowledgment` covers, and returns the segment that ends right there. */
function release(sender: Sender, acknowledgment: number): Sent | undefined {
  let exact: Sent | undefined;
  let sent = sender.first;
  for (; sent && !isAfter(sent.to, acknowledgment); sent = sent.later) {
    if (sent.to === acknowledgment) exact ??= sent;
    sender.unacknowledged--;
  }
  sender.first = sent;
  if (!sent) sender.last = undefined;
  else if (isAfter(acknowledgment, sent.from)) sent.from = acknowledgment;
  return exact;
}

function addSent(sender: Sender, sent: Sent): void {
  let before = sender.last;
  if (before && isAfter(before.to, sent.to)) {
    before = undefined;
    for (let each = sender.first; each && !isAfter(each.to, sent.to); each = each.later) before = each;
  }
  sent.later = before ? before.later : sender.first;
  if (before) before.later = sent;
  else sender.first = sent;
  if (!sent.later) sender.last = sent;
  sender.unacknowledged++;
}

function octetsInFlight({ first, last, knowsFlight }: Sender, { sacks }: Sender): number {
  if (!knowsFlight || !first || !last) return 0;
  let octets = (last.to - first.from) | 0;
  for (let i = 0; i < sacks.length; i += 2) octets -= (sacks[i + 1] - sacks[i]) | 0;
  return Math.max(octets, 0);
}

function followHandshake(
  { flags, shift }: Segment,
  handshake: Handshake,
  own: Sender,
  peer: Sender,
  time: number,
): void {
  if (!(flags & TcpFlag.syn)) {
    if (flags & TcpFlag.ack && !Number.isNaN(handshake.synTime)) handshake.firstRoundTrip ||= time - handshake.synTime;
    return;
  }
  if (!(flags & TcpFlag.ack)) handshake.synTime = time;
  own.shift = shift === Scale.unknown ? Scale.none : shift;
  if (flags & TcpFlag.ack && (own.shift === Scale.none || peer.shift === Scale.none))
    own.shift = peer.shift = Scale.none;
}

/** The segment is of the flow that `memory` has just found. The `Findings` hold until the next call. */
export function analyze(segment: Segment, memory: Memory): Float64Array {
  const { sequence, acknowledgment, flags, length } = segment;
  const { frame, time, flow, state } = memory;
  const isSyn = (flags & TcpFlag.syn) !== 0;
  const isAck = (flags & TcpFlag.ack) !== 0;
  let own = state.get(flow.fromClient ? CLIENT : SERVER);
  let marks = isSyn && own.hasBase && own.base !== sequence ? TcpMark.reusedPorts : 0;
  if (marks && !isAck) own = memory.reconnect().get(CLIENT);
  if (isSyn && isAck && !own.hasBase && flow.fromClient) {
    flow.clientIsA = !flow.clientIsA;
    flow.fromClient = false;
    own = state.get(SERVER);
  }
  const peer = state.get(flow.fromClient ? SERVER : CLIENT);
  const handshake = state.get(HANDSHAKE);
  if (!own.hasBase || marks) own.base = isSyn ? sequence : (sequence - 1) | 0;
  if (!peer.hasBase && isAck) peer.base = (acknowledgment - 1) | 0;
  own.hasBase = true;
  peer.hasBase ||= isAck;
  peer.knowsFlight ||= isAck;

  marks |= marksOfWindow(segment, own, peer);
  if (marks & TcpMark.lostSegment) own.knowsFlight = false;
  if (marks & TcpMark.duplicateAck) own.duplicates++;
  if (acknowledgment !== own.lastAck) {
    own.duplicates = 0;
    own.duplicatedFrame = frame;
  }
  if (isAck && peer.hasSent && isAfter(acknowledgment, peer.contiguous)) {
    if (isAfter(acknowledgment, peer.next) || !isAfter(peer.next, peer.contiguous)) marks |= TcpMark.ackLostSegment;
    peer.contiguous = isAfter(acknowledgment, peer.next) ? acknowledgment : peer.next;
  }
  const end = (sequence + length + (flags & (TcpFlag.syn | TcpFlag.fin) ? 1 : 0)) | 0;
  if (end !== sequence && !(marks & TcpMark.keepAlive)) {
    marks |= markOfRepetition(segment, end, own, peer, time, handshake.firstRoundTrip);
  }
  let repetition = marks & TcpMark.duplicateAck ? own.duplicates : 0;
  let repeatedFrame = repetition ? own.duplicatedFrame : 0;
  if (marks & TcpMark.retransmission) {
    const original = findSent(own, ({ to }) => isAfter(to, sequence));
    repetition = time - (original?.time ?? own.nextTime);
    repeatedFrame = original?.frame ?? own.nextFrame;
  }

  if (end !== sequence && own.unacknowledged < (peer.hasSent ? MAX_UNACKNOWLEDGED : MAX_UNANSWERED)) {
    addSent(own, new Sent(sequence, end, frame, time));
  }
  if (!(marks & TcpMark.zeroWindowProbe)) {
    const isContiguous = !own.hasSent || sequence === own.contiguous;
    if (!own.hasSent || isAfter(end, own.next)) {
      own.next = end;
      own.nextFrame = frame;
      own.nextTime = time;
    }
    if (isContiguous) own.contiguous = own.next;
    own.hasSent = true;
  }
  own.window = segment.window;
  own.windowIsOfSyn = isSyn;
  own.lastAck = acknowledgment;
  own.lastTime = time;
  own.lastLength = length;
  own.lastMarks = marks;
  own.sacks = segment.sacks;
  followHandshake(segment, handshake, own, peer, time);
  const acknowledged = isAck ? release(peer, acknowledgment) : undefined;
  findings[Finding.stream] = state.stream;
  findings[Finding.fromClient] = flow.fromClient ? 1 : 0;
  findings[Finding.marks] = marks;
  findings[Finding.sequence] = (sequence - own.base) | 0;
  findings[Finding.acknowledgment] = isAck ? (acknowledgment - peer.base) | 0 : 0;
  findings[Finding.shift] = own.shift;
  findings[Finding.sinceFirst] = time - state.firstTime;
  findings[Finding.sincePrevious] = time - state.lastTime;
  findings[Finding.firstRoundTrip] = handshake.firstRoundTrip;
  findings[Finding.inFlight] = length > 0 ? octetsInFlight(own, peer) - (((end - sequence) | 0) - length) : 0;
  findings[Finding.acknowledgedFrame] = acknowledged ? frame - acknowledged.frame : 0;
  findings[Finding.roundTrip] = acknowledged ? time - acknowledged.time : 0;
  findings[Finding.repetition] = repetition;
  findings[Finding.repeatedFrame] = repeatedFrame && frame - repeatedFrame;
  state.lastTime = time;
  return findings;
}
