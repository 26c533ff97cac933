import type { Stack } from '../directory/stack.ts';
import { CONNECT } from '../directory/verbs.ts';
import type { TreeState } from '../fields/memory.ts';
import { ABSENT } from '../frame.ts';
import type { VerbDialogue } from '../readers/verbs.ts';
import type { Demand, Segment } from '../stream/segment.ts';
import { Stream } from '../stream/stream.ts';
import type { Inspected, Inspector } from './inspector.ts';

/** A reader of the flow's frames, whose state the flow keeps. */
export interface Follower {
  /** The conversation is over, or has lost its place in the table. */
  part(): void;
}

/** One that reads past the flow's opening. */
export interface StreamFollower extends Follower {
  /** How many of that direction's next octets it will pass over: `Infinity` once it needs no more. */
  unread(fromClient: boolean): number;
}

/**
 * Both directions of one conversation: two IP addresses, an IP protocol and two ports (`ABSENT` where it has none),
 * in one VLAN and tunnel.
 * The table recycles these objects. Frames that are not IP all share the flow with id 0.
 */
export class Flow implements Demand, Inspected {
  /** Small, and unique among the flows of one captured data source. */
  readonly id: number = 0;

  // The key. End `a` is the one that was seen first.
  a0 = 0;
  b0 = 0;
  portA = 0;
  portB = 0;
  kind = 0;
  tunnelId = 0;
  /** Of the frames that each end sends, since a mirror port may tag only one direction. 0 without a tag. */
  vlanA = 0;
  vlanB = 0;

  /** The present frame goes from `a` to `b`. */
  forward = true;
  /** The present frame goes from the client to the server. */
  fromClient = true;
  clientIsA = true;
  /** Frames so far, the present one included. It stops counting at 2^30. */
  packets = 0;
  /** In whole seconds of the probe's clock. */
  lastSeen = 0;
  closing = false;
  /** What the present frame counts as. */
  stack: Stack;
  /** The same without the verb, and what it was worked out from. */
  applicationStack: Stack;
  linkKey = ABSENT;
  generation = ABSENT;
  inspector: Inspector | undefined = undefined;
  /** The number of each direction's latest run. */
  pendingForward = ABSENT;
  pendingBackward = ABSENT;
  /** Tells this flow from earlier ones with the same id. */
  serial = 0;
  /** `Expectations.version` when this flow was last looked for there. */
  expectationsSeen = 0;

  /** Over TCP, what each end sends. */
  streamA: Stream | undefined = undefined;
  streamB: Stream | undefined = undefined;
  /** What the present frame did to those. Its data source's flows all share it. */
  readonly segment: Segment;
  verbs: VerbDialogue | undefined = undefined;
  /** The state of the transaction tracker, and of the table of connections. */
  transactions: StreamFollower | undefined = undefined;
  connection: Follower | undefined = undefined;
  /** End `b` has sent a frame. */
  isAnswered = false;
  /** Its frames pass in another VLAN too, as on the way to and from a router. */
  isCopy = false;

  // The rest of IPv6 addresses.
  a1 = 0;
  a2 = 0;
  a3 = 0;
  b1 = 0;
  b2 = 0;
  b3 = 0;

  /** The layer that names the application: the server's port, or that of the session that announced this one. */
  applicationLayer = ABSENT;
  /** The handshake or a session said which end is the server, so that it is no guess. */
  rolesKnown = false;

  verb = CONNECT;
  /** The verb that `stack` was worked out for. */
  stackVerb = ABSENT;
  requestVerb = CONNECT;
  /** The protocol's own, for its inspector or its reader of names. */
  kept: unknown = undefined;
  /** In a pass, what the field trees remember. */
  trees: TreeState | undefined = undefined;

  constructor(id: number, stack: Stack, segment: Segment) {
    this.segment = segment;
    this.id = id;
    this.stack = this.applicationStack = stack;
  }

  get serverPort(): number {
    return this.clientIsA ? this.portB : this.portA;
  }

  get clientPort(): number {
    return this.clientIsA ? this.portA : this.portB;
  }

  /** What the client sends, or the server. */
  stream(ofClient: boolean): Stream {
    return ofClient === this.clientIsA ? (this.streamA ??= new Stream()) : (this.streamB ??= new Stream());
  }

  get readsOpenings(): boolean {
    return true;
  }

  unread(): number {
    const { fromClient, verbs, transactions } = this;
    return Math.min(verbs?.unread(fromClient) ?? Infinity, transactions?.unread(fromClient) ?? Infinity);
  }

  /** Ends the conversation that it held so far. */
  restart(serial: number): void {
    this.transactions?.part();
    this.connection?.part();
    this.verbs?.abandon();
    this.transactions = this.connection = this.verbs = this.kept = undefined;
    this.trees?.reset();
    this.streamA?.reset();
    this.streamB?.reset();
    this.serial = serial;
    this.packets = 0;
    this.closing = this.rolesKnown = false;
    this.generation = this.applicationLayer = ABSENT;
    this.verb = this.requestVerb = CONNECT;
  }
}
