// What the dissector remembers from frame to frame, as it goes through a capture in order.
import { CounterTable } from '../../base/tables/counter-table.ts';
import { IpProtocol } from '../frame.ts';
import type { Journal, Notes } from './journal.ts';

/** When there are more of one transport, the least recently seen is forgotten, and gets a new number if it returns. */
export const MAX_CONVERSATIONS = 65_536;
const MAX_EXPECTATIONS = 4096;

export interface Ends {
  readonly bytes: Uint8Array;
  readonly at: number;
  readonly size: number;
}

/** The name under which a protocol keeps something of its own, with a conversation or with the whole capture. */
export class Key<State> {
  constructor(readonly create: () => State) {}
}

const NOTHING: readonly unknown[] = [];

class Keeper {
  // Most conversations keep one or two things, for which a map would be large.
  private kept = NOTHING;

  get<State>(key: Key<State>): State {
    const { kept } = this;
    for (let at = 0; at < kept.length; at += 2) if (kept[at] === key) return kept[at + 1] as State;
    const state = key.create();
    this.kept = kept.length === 0 ? [key, state] : kept.concat([key, state]);
    return state;
  }
}

export class Conversation extends Keeper {
  /** The place of its tree among the choices of its transport; -1 until it has one. */
  choice = -1;
  phase = 0;
  lastTime: number;

  constructor(
    readonly stream: number,
    readonly firstTime: number,
    /** Whether the client is the end that sorts first. */
    public clientIsFirst: boolean,
  ) {
    super();
    this.lastTime = firstTime;
  }
}

class Conversations {
  readonly table = new CounterTable({ keyWords: 9, counters: 0 }, MAX_CONVERSATIONS);
  readonly bySlot: Conversation[] = [];
  started = 0;
}

const wordAt = (bytes: Uint8Array, at: number): number =>
  (bytes[at] << 24) | (bytes[at + 1] << 16) | (bytes[at + 2] << 8) | bytes[at + 3];

function sourceSortsFirst({ bytes, at, size }: Ends, source: number, destination: number): boolean {
  if (source !== destination) return source < destination;
  for (let i = at; i < at + size; i++) if (bytes[i] !== bytes[i + size]) return bytes[i] < bytes[i + size];
  return true;
}

const endpointOf = (address: Uint8Array, port: number): string => `${address.join('.')}:${port}`;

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

export class Memory extends Keeper implements Past {
  readonly answer = 0;
  /** Of the present frame. */
  frame = 0;
  /** In nanoseconds since the capture's first frame. */
  time = 0;
  /** The one that `converse` last found, and which way the frame goes in it. */
  conversation = new Conversation(0, 0, true);
  fromClient = true;
  private readonly tcp = new Conversations();
  private readonly udp = new Conversations();
  private readonly others = new Conversations();
  private slot = 0;
  private readonly expected = new Map<string, string>();
  /** All that were ever announced, which spares most frames the making of a key. */
  private readonly expectedPorts = new Set<number>();

  constructor(readonly journal?: Journal) {
    super();
  }

  recall<Noted extends Notes>(work: Recollection<Noted>): Noted {
    const notes = work(this);
    this.journal?.write(notes);
    return notes;
  }

  keepPhase(phase: number): void {
    this.conversation.phase = phase;
  }

  converse(protocol: number, ends: Ends, source: number, destination: number): Conversation {
    const all = protocol === IpProtocol.tcp ? this.tcp : protocol === IpProtocol.udp ? this.udp : this.others;
    const { table, bySlot } = all;
    const { key, inserts } = table;
    const { bytes, at, size } = ends;
    const isFirst = sourceSortsFirst(ends, source, destination);
    for (let word = 0; word < 4; word++) {
      key[isFirst ? word : word + 4] = 4 * word < size ? wordAt(bytes, at + 4 * word) : 0;
      key[isFirst ? word + 4 : word] = 4 * word < size ? wordAt(bytes, at + size + 4 * word) : 0;
    }
    key[8] = isFirst ? (source << 16) | destination : (destination << 16) | source;
    this.slot = table.touch(0, 0);
    if (table.inserts !== inserts) bySlot[this.slot] = new Conversation(all.started++, this.time, isFirst);
    this.conversation = bySlot[this.slot];
    this.fromClient = this.conversation.clientIsFirst === isFirst;
    return this.conversation;
  }

  /** The present frame opens a new TCP connection between the ends of an old one. */
  reconnect(): Conversation {
    const isFirst = this.conversation.clientIsFirst === this.fromClient;
    this.fromClient = true;
    return (this.conversation = this.tcp.bySlot[this.slot] = new Conversation(this.tcp.started++, this.time, isFirst));
  }

  /** Announces that traffic to or from this address and port will be of the tree of that name, as SDP does for RTP. */
  expect(address: Uint8Array, port: number, tree: string): void {
    const { expected } = this;
    this.expectedPorts.add(port);
    expected.delete(endpointOf(address, port));
    expected.set(endpointOf(address, port), tree);
    for (const oldest of expected.keys()) if (expected.size <= MAX_EXPECTATIONS || !expected.delete(oldest)) break;
  }

  expectedOf({ bytes, at, size }: Ends, source: number, destination: number): string | undefined {
    if (!this.expectedPorts.has(source) && !this.expectedPorts.has(destination)) return undefined;
    return (
      this.expected.get(endpointOf(bytes.subarray(at + size, at + 2 * size), destination)) ??
      this.expected.get(endpointOf(bytes.subarray(at, at + size), source))
    );
  }
}
