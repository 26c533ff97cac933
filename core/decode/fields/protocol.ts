import { type FieldSpec, protocolField } from './catalogue.ts';
import type { Cursor } from './cursor.ts';
import type { Headline } from './field.ts';
import { octetsText } from './spelling.ts';

export type Numbering = 'linkType' | 'etherType' | 'ipProtocol';

/** How a layer names the one above it. `registry.ts` turns that into a tree. */
export type Next =
  | { readonly by: Numbering; readonly number: number }
  | { readonly by: 'name'; readonly name: 'llc' | 'ppp' | 'ip' }
  | { readonly by: 'tree'; readonly tree: Tree }
  | Payload
  /** The start of another packet, quoted in an error message. */
  | { readonly by: 'quotation' };

export interface Payload {
  readonly by: 'tcp' | 'udp';
  readonly source: number;
  readonly destination: number;
  /** Where a TCP segment's first octet is in its stream. */
  readonly sequence: number;
  /** It comes after later octets, and so can only complete a message that was waiting for it. */
  readonly isLate: boolean;
}

/** What `measure` gives in place of a length. */
export const Measure = { needsMore: 0, noMessage: -1 } as const;

interface Description {
  /** Wireshark's name for the layer. */
  readonly name: string;
  /** For the list's Protocol column. Layers without one leave the column as it is. */
  readonly column?: string;
  readonly title: string;
  /** The numbers by which the layers below name it. Trees over TCP and UDP have a `TreeChoice` instead. */
  readonly on?: Partial<Record<Numbering, readonly number[]>>;
  /** Other protocols whose fields it holds or leads to. It is read only for equations that name it or one of them. */
  readonly yields?: readonly string[] | 'any';
  /**
   * Over TCP: the length of the message at `start`, which may run past `end`. With this, `dissect` gets one whole
   * message at a time, on the frame that completes it. Without, or for a lone frame, it gets the segment.
   */
  readonly measure?: (bytes: Uint8Array, start: number, end: number, cursor: Cursor) => number;
  /** How much of such a message is worth putting together, if not all. */
  readonly keeps?: (bytes: Uint8Array, start: number) => number;
  /** Over TCP: the field that holds the octets that start no message. */
  readonly body?: FieldSpec;
  /** Over UDP: whether a datagram that no tree accepts belongs to a conversation that was this protocol's so far. */
  readonly continues?: (cursor: Cursor) => boolean;
  /** Whether the message at `start` may use `recall` or change `phase`. The browser's pass skips those that can't. */
  readonly remembers?: (bytes: Uint8Array, start: number) => boolean;
  /** Reads the header, updates the list's line, and says what follows. `cursor.parent` is the layer's own line. */
  dissect(cursor: Cursor, line: Headline): Next | void;
}

export interface Tree extends Description {
  readonly field: FieldSpec;
}

/** All trees get the same properties in the same order, which keeps the loop over layers fast. */
export function tree(description: Description): Tree {
  const { name, column, title, on, yields, measure, keeps, body, continues, remembers, dissect } = description;
  const field = protocolField(name, title);
  return { name, column, title, on, yields, measure, keeps, body, continues, remembers, dissect, field };
}

/** When a payload gets a field tree. */
export interface TreeChoice {
  readonly transport: 'tcp' | 'udp';
  readonly tree: Tree;
  /** Absent: any port. Empty: only where `Memory.expect` has announced it. */
  readonly ports?: readonly number[];
  readonly accepts?: (cursor: Cursor) => boolean;
  /** `accepts` takes so much that it must not change a conversation's protocol. */
  readonly isGuess?: boolean;
}

/** Gives the layer and the whole frame the same summary. */
export function summarize(cursor: Cursor, line: Headline, summary: string): void {
  if (cursor.isShown) cursor.parent.text = line.summary = summary;
}

/** Sets the list's addresses to two fields of the header at `start`, and names them on the layer's line. */
export function setEnds(
  cursor: Cursor,
  line: Headline,
  start: number,
  source: FieldSpec,
  destination: FieldSpec,
): void {
  if (!cursor.isShown) return;
  line.source = textIn(cursor, start, source);
  line.destination = textIn(cursor, start, destination);
  cursor.parent.text = `${line.source} → ${line.destination}`;
}

/** An address or other octets of the header at `start`, as text. */
export const textIn = ({ bytes }: Cursor, start: number, spec: FieldSpec): string =>
  octetsText(spec, bytes.subarray(start + spec.offset, start + spec.offset + spec.size));
