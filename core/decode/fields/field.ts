/** One line of the field tree. All of its text is printable. */
export interface Field {
  /** Wireshark's name for it, such as `ip.ttl`; empty where it has none. */
  name: string;
  label: string;
  /** Absent on lines that only group others. Octets are in hex. */
  value?: number | string;
  /** The value as people read it, such as `Echo request (8)`. */
  text: string;
  /** From the start of the frame, or of its `source`. */
  offset: number;
  length: number;
  /** Which of the dissection's `sources` holds its octets, if the frame does not. */
  source?: number;
  /** It was worked out, and has no octets. */
  isDerived?: boolean;
  /** Its value is the number of a frame. */
  isLink?: boolean;
  /** Picks the frames in which it has this value. Only on request. */
  equation?: string;
  children: Field[];
}

/** What the packet list colours a row by. */
export type Tone = 'link' | 'control' | 'tcp' | 'udp' | 'handshake' | 'naming' | 'web' | 'encrypted' | 'problem';

/** A frame's line in the packet list. Each layer overwrites what it knows better. */
export interface Headline {
  source: string;
  destination: string;
  protocol: string;
  summary: string;
  tone: Tone;
  /** `TcpMark` bits, and the same in words, with which the summary starts. */
  marks: number;
  remark: string;
}

export interface Source {
  readonly label: string;
  readonly bytes: Uint8Array;
}

export interface Dissection extends Headline {
  layers: Field[];
  /** Messages that were put together from several frames, or decrypted. */
  sources: Source[];
}

/** Every field of a tree, parents first. */
export function* eachField(fields: readonly Field[]): Generator<Field> {
  for (const field of fields) {
    yield field;
    yield* eachField(field.children);
  }
}
