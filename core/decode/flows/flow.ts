import type { Stack } from '../directory/stack.ts';
import { CONNECT } from '../directory/verbs.ts';
import { ABSENT, type Frame } from '../frame.ts';
import type { Expectations } from './expectations.ts';

/** Looks inside a frame of one dialect, to set the flow's verb or to announce a session. */
export type Inspector = (frame: Frame, flow: Flow, expectations: Expectations) => void;

/**
 * Both directions of one conversation: two IP addresses, an IP protocol and two ports (`ABSENT` where it has none).
 * The table recycles these objects. Frames that are not IP all share the flow with id 0.
 */
export class Flow {
  /** Small, and unique among the flows of one captured data source. */
  readonly id: number = 0;

  // The key. End `a` is the one that was seen first.
  a0 = 0;
  b0 = 0;
  portA = 0;
  portB = 0;
  kind = 0;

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

  // The inspectors' state.
  verb = CONNECT;
  /** The verb that `stack` was worked out for. */
  stackVerb = ABSENT;
  requestVerb = CONNECT;
  responseVerb = CONNECT;
  /** Requests that await their response, oldest in the lowest bits. */
  awaited = 0;
  inBody = false;
  /** Bit 0 for the client and bit 1 for the server: its next sequence number is known. */
  sequenced = 0;
  clientSequence = 0;
  serverSequence = 0;

  constructor(id: number, stack: Stack) {
    this.id = id;
    this.stack = this.applicationStack = stack;
  }

  get serverPort(): number {
    return this.clientIsA ? this.portB : this.portA;
  }

  get clientPort(): number {
    return this.clientIsA ? this.portA : this.portB;
  }

  restart(serial: number): void {
    this.serial = serial;
    this.packets = this.awaited = this.sequenced = 0;
    this.closing = this.inBody = this.rolesKnown = false;
    this.generation = this.applicationLayer = ABSENT;
    this.verb = this.requestVerb = this.responseVerb = CONNECT;
  }
}
