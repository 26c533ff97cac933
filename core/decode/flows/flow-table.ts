import { HASH_SEED, HashIndex, mix } from '../../base/tables/hash-index.ts';
import type { Stack } from '../directory/stack.ts';
import { ABSENT, IpProtocol, type Frame } from '../frame.ts';
import { Segment } from '../stream/segment.ts';
import { Flow } from './flow.ts';

const MAX_FLOWS = 65_536;
const RECENT_BITS = 11;

// Seconds of silence after which a flow is over.
const TCP_IDLE = 1800;
const CLOSED_IDLE = 15;
const OTHER_IDLE = 120;

/** When the table is full, the least recently seen of this many flows goes. */
const CANDIDATES = 2;
const LASTING_CANDIDATES = 256;

function isOver(flow: Flow, now: number): boolean {
  const idle = (flow.kind & 255) !== IpProtocol.tcp ? OTHER_IDLE : flow.closing ? CLOSED_IDLE : TCP_IDLE;
  return now - flow.lastSeen > idle;
}

/** Odd, so that no two ports give the same product. Ports are counted from 1 there, since `ABSENT` is -1. */
const PORT_SEED = HASH_SEED | 1;

/** The same in both directions. */
function hashOf({ addresses, sourcePort, destinationPort, ipVersion, packet }: Frame): number {
  let source = mix(Math.imul(sourcePort + 2, PORT_SEED), addresses[0]);
  let destination = mix(Math.imul(destinationPort + 2, PORT_SEED), addresses[4]);
  if (ipVersion === 6) {
    source = mix(mix(mix(source, addresses[1]), addresses[2]), addresses[3]);
    destination = mix(mix(mix(destination, addresses[5]), addresses[6]), addresses[7]);
  }
  return (source + destination + Math.imul(packet.tunnelId, PORT_SEED)) | 0;
}

/** Whether end `a` has the address at word `a` of the frame's addresses, and end `b` that at word `b`. */
function hasEnds(flow: Flow, frame: Frame, a: number, b: number): boolean {
  const { addresses: words } = frame;
  if (flow.a0 !== words[a] || flow.b0 !== words[b]) return false;
  if (frame.ipVersion === 4) return true;
  const restOfA = flow.a1 === words[a + 1] && flow.a2 === words[a + 2] && flow.a3 === words[a + 3];
  return restOfA && flow.b1 === words[b + 1] && flow.b2 === words[b + 2] && flow.b3 === words[b + 3];
}

const kindOf = (frame: Frame): number => (frame.ipVersion << 8) | frame.ipProtocol;

const tagOf = ({ tags, outerTag }: Frame): number => (tags > 0 ? outerTag & 0xfff : 0);
const isInVlanOf = (flow: Flow, frame: Frame): boolean => (flow.forward ? flow.vlanA : flow.vlanB) === tagOf(frame);

/** Whether the frame has this flow's ends. If it has, `forward` is set for it. */
function orient(flow: Flow, frame: Frame): boolean {
  const { sourcePort, destinationPort } = frame;
  if (flow.kind !== kindOf(frame) || flow.tunnelId !== frame.packet.tunnelId) return false;
  if (flow.portA === sourcePort && flow.portB === destinationPort && hasEnds(flow, frame, 0, 4)) flow.forward = true;
  else if (flow.portB === sourcePort && flow.portA === destinationPort && hasEnds(flow, frame, 4, 0))
    flow.forward = false;
  else return false;
  return true;
}

/** The flows of one data source. It is bounded, and flows that are over make room before it grows. */
export class FlowTable {
  /** Flow 0 stands for everything that is not IP, and is never in the index. */
  private readonly flows: Flow[];
  private readonly hashes = new Int32Array(MAX_FLOWS + 1);
  private readonly index = new HashIndex((id) => this.hashes[id]);
  /** The latest flow for each value of a hash's top bits. These stay in the processor's cache, where the index does not. */
  private readonly recent: Flow[];
  private readonly recentHashes = new Int32Array(1 << RECENT_BITS);
  private readonly segment = new Segment();
  private hand = 0;
  private serials = 0;

  /**
   * Flows that last are never over, as in Wireshark, and go only when the table is full. Their clock is the number of
   * flows that have begun.
   */
  constructor(
    private readonly blankStack: Stack,
    private readonly flowsLast = false,
  ) {
    this.flows = [new Flow(0, blankStack, this.segment)];
    this.recent = Array.from(this.recentHashes, () => this.notIp);
  }

  get notIp(): Flow {
    return this.flows[0];
  }

  /** The flow of an IP frame, with `forward` set for it. A new one has no packets yet. */
  find(frame: Frame, now: number): Flow {
    const hash = hashOf(frame);
    const place = hash >>> (32 - RECENT_BITS);
    let flow = this.recent[place];
    if (this.recentHashes[place] !== hash || !orient(flow, frame) || !isInVlanOf(flow, frame)) {
      flow = this.recent[place] = this.search(frame, hash, now);
      this.recentHashes[place] = hash;
    }
    if (!flow.forward) flow.isAnswered = true;
    if (flow.lastSeen !== now) {
      if (isOver(flow, now) && !flow.closing && !this.flowsLast) this.restart(flow);
      flow.lastSeen = now;
    }
    return flow;
  }

  /** Makes a new conversation of one that reuses the addresses and ports of an old one. */
  restart(flow: Flow): void {
    this.serials = (this.serials & 0x3fffffff) + 1;
    flow.restart(this.serials);
  }

  private search(frame: Frame, hash: number, now: number): Flow {
    const { cells, mask } = this.index;
    let unanswered: Flow | undefined;
    let isCopy = false;
    for (let cell = hash & mask; cells[cell] !== 0; cell = (cell + 1) & mask) {
      const id = cells[cell] ^ (hash & ~mask);
      if ((id & ~mask) !== 0 || !orient(this.flows[id], frame)) continue;
      const flow = this.flows[id];
      if (isInVlanOf(flow, frame)) return flow;
      if (!flow.forward && !flow.isAnswered) unanswered ??= flow;
      isCopy ||= now - flow.lastSeen <= 1;
    }
    if (unanswered !== undefined) {
      unanswered.vlanB = tagOf(frame);
      return unanswered;
    }
    const flow = this.insert(frame, hash, now);
    flow.isCopy = isCopy;
    return flow;
  }

  private insert(frame: Frame, hash: number, now: number): Flow {
    const flow = this.flowsLast ? this.lastingVacancy(now) : this.vacancy(now);
    const { addresses } = frame;
    flow.a0 = addresses[0];
    flow.b0 = addresses[4];
    if (frame.ipVersion === 6) {
      flow.a1 = addresses[1];
      flow.a2 = addresses[2];
      flow.a3 = addresses[3];
      flow.b1 = addresses[5];
      flow.b2 = addresses[6];
      flow.b3 = addresses[7];
    }
    flow.portA = frame.sourcePort;
    flow.portB = frame.destinationPort;
    flow.kind = kindOf(frame);
    flow.tunnelId = frame.packet.tunnelId;
    flow.vlanA = flow.vlanB = tagOf(frame);
    flow.isAnswered = false;
    this.hashes[flow.id] = hash;
    flow.lastSeen = now;
    flow.forward = true;
    flow.pendingForward = flow.pendingBackward = ABSENT;
    this.restart(flow);
    if (this.index.isFull) this.reindex();
    else this.index.add(hash, flow.id);
    return flow;
  }

  private reindex(): void {
    const { index, hashes, flows } = this;
    index.clearFor(flows.length);
    for (let id = 1; id < flows.length; id++) index.add(hashes[id], id);
  }

  /** A hand goes round the table, so reclaiming costs the same for every new flow and needs no timer. */
  private vacancy(now: number): Flow {
    const { flows } = this;
    let oldest: Flow | undefined;
    for (let step = 0; step < CANDIDATES && flows.length > 1; step++) {
      const flow = this.moveHand();
      if (isOver(flow, now)) return flow;
      // A flood is made of flows of one frame, and should push out its own kind first.
      if (flows.length > MAX_FLOWS && flow.packets === 1) return flow;
      if (!oldest || flow.lastSeen < oldest.lastSeen) oldest = flow;
    }
    return oldest && flows.length > MAX_FLOWS ? oldest : this.grow();
  }

  /** It spares those that were seen while the last half of the table was filled. */
  private lastingVacancy(now: number): Flow {
    if (this.flows.length <= MAX_FLOWS) return this.grow();
    let flow = this.moveHand();
    for (let step = 1; step < LASTING_CANDIDATES && now - flow.lastSeen < MAX_FLOWS / 2; step++) flow = this.moveHand();
    return flow;
  }

  private moveHand(): Flow {
    this.hand = this.hand + 1 < this.flows.length ? this.hand + 1 : 1;
    return this.flows[this.hand];
  }

  private grow(): Flow {
    const { flows } = this;
    flows.push(new Flow(flows.length, this.blankStack, this.segment));
    return flows[flows.length - 1];
  }
}
