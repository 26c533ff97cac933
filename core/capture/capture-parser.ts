import {
  type CaptureInterface,
  DamagedRecord,
  MAX_INTERFACES,
  type RecordFormat,
  type RecordTarget,
} from './formats/format.ts';
import { recognize } from './formats/recognize.ts';
import { Packet, type PacketSink } from './packet.ts';

export type { CaptureInterface };

const NOTHING = Buffer.alloc(0);

export interface ParserEvents {
  /** Frames that the capture says were lost before they reached it. */
  onDrops?(frames: number): void;
  onInterface?(description: CaptureInterface): void;
  /** Gives an interface its `Packet.interfaceId`, where that isn't its place in this stream. */
  numberInterface?(description: CaptureInterface): number;
}

/** Turns the bytes of a pcap, pcapng, snoop or ERF stream, pushed in chunks of any size, into packets. */
export class CaptureParser {
  /** Indexed by `Packet.interfaceId`. */
  readonly interfaces: CaptureInterface[] = [];
  /** Set once the stream turns out damaged or cut off: ends the sentence "FILE …". Later input is ignored. */
  problem: string | undefined;
  /** Octets parsed so far. */
  length = 0;
  private readonly target: RecordTarget;
  private format: RecordFormat | undefined;
  private head = NOTHING;
  /** The start of a record that the last chunk ended in. */
  private carry = NOTHING;
  private carried = 0;
  /** Where the bytes being parsed start in the stream. */
  private bytesOffset = 0;

  /** `name` is for messages. */
  constructor(
    readonly name: string,
    sink: PacketSink,
    events: ParserEvents = {},
  ) {
    this.target = {
      name,
      packet: new Packet(),
      sink,
      addDrops: (frames) => events.onDrops?.(frames),
      addInterface: (description) => {
        if (this.interfaces.length === MAX_INTERFACES) {
          throw new DamagedRecord(`it has over ${MAX_INTERFACES} interfaces`);
        }
        events.onInterface?.(description);
        const place = this.interfaces.push(description) - 1;
        return events.numberInterface?.(description) ?? place;
      },
    };
  }

  get frames(): number {
    return this.format?.frames ?? 0;
  }

  get isRecognized(): boolean {
    return this.format !== undefined;
  }

  /** While the sink runs: where the packet's record starts in the (uncompressed) stream. */
  get recordOffset(): number {
    return this.bytesOffset + (this.format?.recordStart ?? 0);
  }

  /** While the sink runs: the length of the packet's record. */
  get recordLength(): number {
    return this.format?.recordLength ?? 0;
  }

  /** The chunk may be reused once this returns. Throws a UserError if the stream is no capture. */
  push(chunk: Buffer): void {
    if (this.problem !== undefined) return;
    if (!this.format) return this.start(chunk, false);
    try {
      this.parseChunk(this.format, chunk);
    } catch (error) {
      if (!(error instanceof DamagedRecord)) throw error;
      this.problem = `is damaged at offset ${this.recordOffset}: ${error.message}`;
    }
    this.length += chunk.length;
  }

  end(): void {
    if (this.head.length > 0) this.start(NOTHING, true);
    if (this.problem !== undefined || this.carried === 0) return;
    const part = this.length === this.carried ? 'its header' : 'a record';
    this.problem = `is cut off in ${part} at offset ${this.length - this.carried}`;
  }

  /**
   * A second parser for a stretch that this one has passed, to read records back by their offsets. Push it the
   * stream's bytes from `recordOffset` on. Its `frames` counts from there.
   */
  rewound(recordOffset: number, sink: PacketSink): CaptureParser {
    const parser = new CaptureParser(this.name, sink);
    parser.format = this.format?.rewound(parser.target, recordOffset);
    parser.length = recordOffset;
    return parser;
  }

  /** Frees what only `push` needs. */
  release(): void {
    this.carry = NOTHING;
    this.carried = 0;
    this.target.packet.useBytes(NOTHING);
  }

  /** Holds the stream's start back until its format is plain. */
  private start(chunk: Buffer, isLast: boolean): void {
    const head = this.head.length > 0 ? Buffer.concat([this.head, chunk]) : chunk;
    this.format = recognize(head, isLast, this.target);
    this.head = this.format ? NOTHING : Buffer.from(head);
    if (this.format) this.push(head);
  }

  private parseChunk(format: RecordFormat, chunk: Buffer): void {
    let at = 0;
    while (this.carried > 0) {
      at = this.gather(chunk, at, format.wanted);
      if (this.carried < format.wanted) return;
      const parsed = this.parse(format, this.carry, 0, this.carried, this.length + at - this.carried);
      if (parsed > 0) this.carried = 0;
    }
    at = this.parse(format, chunk, at, chunk.length, this.length);
    this.gather(chunk, at, chunk.length - at);
  }

  private parse(format: RecordFormat, bytes: Buffer, start: number, end: number, bytesOffset: number): number {
    const { packet } = this.target;
    if (packet.bytes !== bytes) packet.useBytes(bytes);
    this.bytesOffset = bytesOffset;
    return format.parse(start, end, bytesOffset);
  }

  /** Copies from the chunk until `wanted` octets are carried, and returns the position reached in the chunk. */
  private gather(chunk: Buffer, at: number, wanted: number): number {
    if (wanted > this.carry.length) this.carry = Buffer.concat([this.carry], Math.max(wanted, 2 * this.carry.length));
    const count = Math.max(0, Math.min(wanted - this.carried, chunk.length - at));
    this.carried += chunk.copy(this.carry, this.carried, at, at + count);
    return at + count;
  }
}
