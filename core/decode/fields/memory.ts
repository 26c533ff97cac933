// What the trees remember from frame to frame, as a pass goes through a capture in order.
import type { Segment } from '../stream/segment.ts';
import type { Journal, Notes } from './journal.ts';

export interface Ends {
  readonly bytes: Uint8Array;
  readonly at: number;
  readonly size: number;
}

/** The name under which a protocol keeps something of its own, with a flow or with the whole capture. */
export class Key<State> {
  constructor(readonly create: () => State) {}
}

const NOTHING: readonly unknown[] = [];

export class Keeper {
  // Most flows keep one or two things, for which a map would be large.
  private kept = NOTHING;

  get<State>(key: Key<State>): State {
    const { kept } = this;
    for (let at = 0; at < kept.length; at += 2) if (kept[at] === key) return kept[at + 1] as State;
    const state = key.create();
    this.kept = kept.length === 0 ? [key, state] : kept.concat([key, state]);
    return state;
  }

  /** In place, since what has lived as long as a flow is costly to collect. */
  protected renew(): void {
    const { kept } = this;
    for (let at = 0; at < kept.length; at += 2)
      Object.assign(kept[at + 1] as object, (kept[at] as Key<object>).create());
  }
}

export const NO_CHOICE = -1;
export const UNNUMBERED = -1;

/** What the field trees keep on a flow. */
export class TreeState extends Keeper {
  /** Its `tcp.stream` or `udp.stream`. One that is `UNNUMBERED` gets the next number with its next frame. */
  stream = UNNUMBERED;
  firstTime = 0;
  lastTime = 0;
  /** The place of its tree among the choices of its transport. */
  choice = NO_CHOICE;
  phase = 0;

  reset(): void {
    this.renew();
    this.stream = UNNUMBERED;
    this.choice = NO_CHOICE;
    this.phase = 0;
  }
}

/** What a tree has of a flow. */
interface TreeFlow {
  readonly segment: Segment;
  clientIsA: boolean;
  fromClient: boolean;
}

export interface Memory extends Keeper {
  readonly journal?: Journal;
  /** The number of the present frame. */
  readonly frame: number;
  /** In nanoseconds since the capture's first frame. */
  readonly time: number;
  /** The one that `converse` last found, and what it keeps for the trees. */
  readonly flow: TreeFlow;
  readonly state: TreeState;
  converse(protocol: number, ends: Ends, source: number, destination: number): TreeState;
  /** The present frame opens a new TCP connection between the ends of an old one. */
  reconnect(): TreeState;
  /** Announces that traffic to or from this address and port will be of the tree of that name, as SDP does for RTP. */
  expect(address: Uint8Array, port: number, tree: string): void;
  expectedOf(ends: Ends, source: number, destination: number): string | undefined;
}

/** Of a typed array, a journal gives back only the numbers and the length. */
export type Recollection<Noted extends Notes> = (memory: Memory) => Noted;

/** The memory itself, or what a journal has of it for one frame. */
export interface Past {
  recall<Noted extends Notes>(work: Recollection<Noted>): Noted | undefined;
  /** Leaves `Cursor.phase` with the conversation. */
  keepPhase(phase: number): void;
  /** The frame that answers this one, or 0. */
  readonly answer: number;
}
