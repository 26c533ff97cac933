// The fields that only later frames tell: `dns.response_in` and its like, and `tcp.completeness`. A survey finds them.
import type { Packet } from '../capture/packet.ts';
import { catalogue, field, fields, type FieldSpec } from '../decode/fields/catalogue.ts';
import { Found } from '../decode/fields/cursor.ts';
import { TcpFlag } from '../decode/frame.ts';
import { Pass } from '../protocols/pass/pass.ts';
import { TCP, TCP_HEADER } from '../protocols/tcp/fields.ts';

const PAGE_BITS = 12;
const PAGE = 1 << PAGE_BITS;
const Seen = { syn: 1, synAck: 2, ack: 4, data: 8, fin: 16, reset: 32 } as const;

const { completeness } = fields('tcp', {
  completeness: {
    ...field.number('What its connection had: SYN 1, SYN-ACK 2, ACK 4, data 8, FIN 16, RST 32'),
    isForesight: true,
  },
});

function seenIn(flags: number, length: number): number {
  const ends = (flags & TcpFlag.fin ? Seen.fin : 0) | (flags & TcpFlag.rst ? Seen.reset : 0);
  if (flags & TcpFlag.syn) return ends | (flags & TcpFlag.ack ? Seen.synAck : Seen.syn);
  return ends | (flags & TcpFlag.ack ? (length > 0 ? Seen.data : Seen.ack) : 0);
}

/** One such field. */
export class Foresight {
  readonly found = new Found();
  private readonly pass: Pass;
  private readonly sources: Found[];
  /** By frame, for those still to be filtered: its response, or its stream plus one. */
  private readonly pages = new Map<number, Uint32Array>();
  private readonly byStream: number[] = [];

  constructor(readonly spec: FieldSpec) {
    const backLink = catalogue.get(spec.shape.toldBy ?? '');
    const specs = backLink ? [backLink] : [TCP.stream, TCP_HEADER.flags, TCP.len];
    this.pass = new Pass(specs);
    this.sources = specs.flatMap((each) => this.pass.placesOf(each));
  }

  survey(packet: Packet, number: number): void {
    this.pass.feed(packet, number);
    const [first, flags, length] = this.sources;
    if (this.spec !== completeness) {
      for (let i = 0; i < first.count; i++) this.keep(Number(first.values[i]), number);
    } else if (first.count > 0 && length.count > 0) {
      const stream = Number(first.values[0]);
      this.byStream[stream] |= seenIn(Number(flags.values[0]), Number(length.values[0]));
      this.keep(number, stream + 1);
    }
  }

  /** Leaves a surveyed frame's value in `found`. Frames come in order. */
  load(number: number): void {
    const { pages, found } = this;
    if (number % PAGE === 0) for (const key of pages.keys()) if (key < number >>> PAGE_BITS) pages.delete(key);
    const kept = pages.get(number >>> PAGE_BITS)?.[number % PAGE] ?? 0;
    found.count = Number(kept > 0);
    if (kept > 0) found.values[0] = this.spec === completeness ? this.byStream[kept - 1] : kept;
  }

  private keep(number: number, value: number): void {
    const page = this.pages.get(number >>> PAGE_BITS) ?? new Uint32Array(PAGE);
    this.pages.set(number >>> PAGE_BITS, page);
    page[number % PAGE] = value;
  }
}
