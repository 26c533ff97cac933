import { CounterTable, NONE } from '../../base/tables/counter-table.ts';
import { FIRST_UNPRIVILEGED_PORT, type Frame } from '../frame.ts';

const MAX_ENDPOINTS = 16_384;
const LAYER = 0;
const VERB = 1;
const IS_SERVER = 2;
const EXPIRES = 3;

/** A session that one flow announces on another port. */
export interface SessionKind {
  /** The well-known port under which it counts. */
  readonly layer: number;
  /** Whether the announced end is the server. */
  readonly isServer: boolean;
  /** Seconds for which new flows to or from that end belong to it. */
  readonly lifetime: number;
}

/** What is settled of a flow that turns out to be such a session. */
interface Claimant {
  readonly forward: boolean;
  expectationsSeen: number;
  clientIsA: boolean;
  rolesKnown: boolean;
  applicationLayer: number;
  verb: number;
}

/** The endpoints that control connections have announced. */
export class Expectations {
  /** In whole seconds of the probe's clock. */
  now = 0;
  /** Grows with every announcement. */
  version = 0;
  private lastExpiry = -1;
  /** A bit for each port that has been announced, which spares most flows the look-up. */
  private readonly ports = new Int32Array(2 ** 16 / 32);
  private readonly endpoints = new CounterTable({ keyWords: 5, counters: 4 }, MAX_ENDPOINTS);

  /** The address is the four words of `words` from `at` on. */
  announce(words: Int32Array, at: number, protocol: number, port: number, kind: SessionKind, verb = 0): void {
    const { endpoints, now } = this;
    this.aim(words, at, protocol, port);
    this.ports[(port & 0xffff) >> 5] |= 1 << port;
    const slot = endpoints.touch(now, now);
    endpoints.set(slot, LAYER, kind.layer);
    endpoints.set(slot, VERB, verb);
    endpoints.set(slot, IS_SERVER, Number(kind.isServer));
    endpoints.set(slot, EXPIRES, now + kind.lifetime);
    this.lastExpiry = Math.max(this.lastExpiry, now + kind.lifetime);
    this.version = (this.version + 1) & 0x3fffffff;
  }

  /** If either end of the frame was announced, gives the flow that session's application and roles. */
  claim(frame: Frame, flow: Claimant): boolean {
    flow.expectationsSeen = this.version;
    if (this.now > this.lastExpiry) return false;
    let slot = this.find(frame, 4, frame.destinationPort);
    const isDestination = slot !== NONE;
    if (!isDestination) slot = this.find(frame, 0, frame.sourcePort);
    if (slot === NONE) return false;
    const fromClient = isDestination === (this.endpoints.counter(slot, IS_SERVER) === 1);
    // A host may reuse an announced port to ask a server of its own, such as one for DNS.
    const otherPort = isDestination ? frame.sourcePort : frame.destinationPort;
    const isRpc = this.endpoints.counter(slot, VERB) !== 0;
    if (otherPort < FIRST_UNPRIVILEGED_PORT && !isRpc) return false;
    flow.clientIsA = fromClient === flow.forward;
    flow.rolesKnown = true;
    flow.applicationLayer = this.endpoints.counter(slot, LAYER) | 0;
    flow.verb = this.endpoints.counter(slot, VERB) | 0;
    return true;
  }

  private find(frame: Frame, at: number, port: number): number {
    if ((this.ports[(port & 0xffff) >> 5] & (1 << port)) === 0) return NONE;
    this.aim(frame.addresses, at, frame.ipProtocol, port);
    const slot = this.endpoints.find();
    return slot !== NONE && this.endpoints.counter(slot, EXPIRES) >= this.now ? slot : NONE;
  }

  private aim(words: Int32Array, at: number, protocol: number, port: number): void {
    const { key } = this.endpoints;
    for (let i = 0; i < 4; i++) key[i] = words[at + i];
    key[4] = (protocol << 16) | port;
  }
}
