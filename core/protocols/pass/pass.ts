import type { Packet } from '../../capture/packet.ts';
import { catalogue, type FieldSpec } from '../../decode/fields/catalogue.ts';
import { Found } from '../../decode/fields/cursor.ts';
import type { Dissection } from '../../decode/fields/field.ts';
import type { Journal, Note } from '../../decode/fields/journal.ts';
import type { Past } from '../../decode/fields/memory.ts';
import { ABSENT, type Frame } from '../../decode/frame.ts';
import { Dissector, MALFORMED } from './dissect.ts';
import { FlowMemory } from './flow-memory.ts';
import { FRAME, noteFrame } from './frame.ts';
import { CHOICES } from './registry.ts';

export { TcpMark } from '../tcp/analysis.ts';

/** What has to be read to find a field. */
function protocolOf({ name }: FieldSpec): string {
  return /^tcp\.(segment|reassembled)/.test(name) ? 'tcp.segments' : name.split('.')[0];
}

/** Whether it is a field of the frame, of TCP or UDP, or of what those carry. */
export function isAboveIp(spec: FieldSpec): boolean {
  const protocol = spec.name.split('.')[0];
  if (protocol === 'frame') return spec !== FRAME.protocols;
  return (
    protocol === 'tcp' ||
    protocol === 'udp' ||
    [...CHOICES.tcp, ...CHOICES.udp].some(({ tree }) => tree.name === protocol)
  );
}

function replay({ notes, answer }: { notes: Note[][]; answer: number }): Past {
  let next = 0;
  return { answer, recall: <Noted>() => notes[next++] as Noted | undefined, keepPhase: () => undefined };
}

/**
 * Goes through a capture in order, and finds the fields that it was asked for in each frame, with all that earlier
 * frames say of it. With a journal it reads every protocol, and can afterwards show any frame.
 */
export class Pass {
  private memory: FlowMemory;
  private readonly reader: Dissector;
  private readonly found: Found[] = [];
  private readonly readsLayers: boolean;
  private readonly readsFrame: boolean;
  private readonly listsLayers: boolean;
  private readonly gap = new Float64Array(1);
  private shower: Dissector | undefined;
  private firstSeconds = NaN;
  private firstNanoseconds = 0;

  constructor(
    specs: readonly FieldSpec[] = [],
    private readonly journal?: Journal,
  ) {
    const protocols = new Set(specs.map(protocolOf));
    this.listsLayers = specs.includes(FRAME.protocols);
    const readsAll = journal !== undefined || this.listsLayers || specs.includes(MALFORMED);
    this.readsFrame = protocols.delete('frame');
    this.readsLayers = readsAll || protocols.size > 0;
    this.memory = new FlowMemory(journal);
    this.reader = new Dissector(false, readsAll ? undefined : protocols);
    const { cursor } = this.reader;
    cursor.onlyRemembers = specs.length === 0;
    cursor.past = this.memory;
    for (let id = 0; id <= catalogue.size; id++) cursor.found.push(undefined);
    for (const spec of specs) {
      for (const { id } of spec.shape.anyOf ?? [spec]) this.found.push((cursor.found[id] ??= new Found()));
    }
  }

  /** Where each `feed` leaves the values of a field that was asked for. One such as `ip.addr` has several places. */
  placesOf(spec: FieldSpec): Found[] {
    return (spec.shape.anyOf ?? [spec]).flatMap(({ id }) => this.reader.cursor.found[id] ?? []);
  }

  /** The innermost destination address of the last frame. */
  get destination(): Uint8Array {
    const { bytes, at, size } = this.reader.cursor.ends;
    return bytes.subarray(at + size, at + 2 * size);
  }

  /** Returns the frame's `TcpMark` bits. The values hold until the next call, and as long as the packet does. `decoded` saves reading the layers below TCP and UDP, for a caller that needs none of their fields; it must be no fragment or tunnel. */
  feed(packet: Packet, number = this.memory.frame + 1, decoded?: Frame): number {
    const { memory, reader, journal } = this;
    const { cursor } = reader;
    const isFirst = Number.isNaN(this.firstSeconds);
    if (isFirst) [this.firstSeconds, this.firstNanoseconds] = [packet.seconds, packet.nanoseconds];
    const previous = memory.time;
    memory.time = (packet.seconds - this.firstSeconds) * 1e9 + packet.nanoseconds - this.firstNanoseconds;
    memory.frame = cursor.number = number;
    for (let i = 0; i < this.found.length; i++) this.found[i].count = 0;
    journal?.begin(number);
    this.gap[0] = memory.time - previous;
    journal?.write(this.gap);
    reader.begin(packet);
    if (this.readsFrame) noteFrame(cursor, packet, memory.time, memory.time - previous);
    if (this.listsLayers) reader.names = [];
    if (this.readsLayers && decoded && decoded.payloadOffset !== ABSENT) reader.readTransport(decoded);
    else if (this.readsLayers) reader.read(packet);
    if (reader.names) cursor.note(FRAME.protocols, reader.names.join(':'));
    journal?.end();
    return reader.line.marks;
  }

  /** No frame follows, so the conversations can go. `show` needs only the journal. */
  finish(): void {
    this.reader.cursor.past = this.memory = new FlowMemory(this.journal);
  }

  /**
   * The tree and line of any frame. Its first layer is what the capture says of it. A frame that the journal lacks is
   * read by itself. `withEquations` gives each field its `equation`.
   */
  show(packet: Packet, number: number, withEquations = false): Dissection {
    const shower = (this.shower ??= new Dissector(true));
    const { cursor } = shower;
    const entry = this.journal?.read(number);
    cursor.past = entry && replay(entry);
    cursor.number = number;
    cursor.spellsEquations = withEquations;
    const sinceFirst = (packet.seconds - this.firstSeconds) * 1e9 + packet.nanoseconds - this.firstNanoseconds;
    const sincePrevious = cursor.recall((): number[] => []);
    shower.begin(packet);
    noteFrame(cursor, packet, sinceFirst, sincePrevious?.[0]);
    shower.read(packet);
    return shower.dissection;
  }
}
