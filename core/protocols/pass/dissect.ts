import type { Packet } from '../../capture/packet.ts';
import { field, type FieldSpec, protocolField, unnamed } from '../../decode/fields/catalogue.ts';
import { CUT_SHORT, Cursor, Malformed, TOO_MANY_FIELDS } from '../../decode/fields/cursor.ts';
import type { Dissection, Headline } from '../../decode/fields/field.ts';
import { octets } from '../../decode/fields/meanings.ts';
import type { Next, Payload, Tree } from '../../decode/fields/protocol.ts';
import { NO_CHOICE, type Memory } from '../../decode/fields/memory.ts';
import { type Frame, IpProtocol } from '../../decode/frame.ts';
import { IP_HEADER } from '../ip/ipv4.ts';
import { IPV6_HEADER } from '../ip/ipv6.ts';
import { data, looksLikeText, text } from '../common/payload.ts';
import { choose, CHOICES, treeFor } from './registry.ts';
import { TCP } from '../tcp/fields.ts';
import { continueMessage, type Cut, cutOf, Piece, startMessage } from '../tcp/messages.ts';
import { tcp } from '../tcp/tree.ts';
import { udp } from '../udp.ts';

export const MAX_LAYERS = 24;
export const MAX_SUMMARY_LENGTH = 240;

const REMARK = unnamed(field.marker(''));
export const MALFORMED = protocolField('_ws.malformed', "It breaks its protocol's rules");

const blankLine = (): Headline => ({
  source: '',
  destination: '',
  protocol: '',
  summary: '',
  tone: 'link',
  marks: 0,
  remark: '',
});

const isPayload = (next: Next): next is Payload => next.by === 'tcp' || next.by === 'udp';

/** Reads frames layer by layer. */
export class Dissector {
  readonly cursor: Cursor;
  line = blankLine();
  /** The names of the layers that the last frame had, if they were asked for. */
  names: string[] | undefined;
  private layers = 0;
  /** By transport, for each of its choices. */
  private readonly wanted: Record<Payload['by'], readonly boolean[]>;
  private readonly wantsTcpPayloads: boolean;
  private readonly wantsData: boolean;
  /** By transport: the only ports that can lead to a protocol that is wanted, if there are such. */
  private readonly ports: Record<Payload['by'], readonly number[] | undefined>;

  /** Of the protocols above TCP and UDP, it reads only those that lead to `protocols`, if those are given. */
  constructor(isShown: boolean, protocols?: ReadonlySet<string>) {
    this.cursor = new Cursor(isShown);
    this.wantsData = protocols?.has(data.name) ?? true;
    const leadsThere = ({ name, yields = [] }: Tree): boolean =>
      this.wantsData || yields === 'any' || [name, ...yields].some((each) => protocols?.has(each));
    const wantsSegments = protocols?.has('tcp.segments') === true;
    this.wanted = {
      tcp: CHOICES.tcp.map(({ tree }) => wantsSegments || leadsThere(tree)),
      udp: CHOICES.udp.map(({ tree }) => leadsThere(tree)),
    };
    this.wantsTcpPayloads = this.wanted.tcp.includes(true);
    const portsOver = (transport: Payload['by']): number[] | undefined => {
      const choices = CHOICES[transport].filter((_, place) => this.wanted[transport][place]);
      const isBound =
        protocols && !protocols.has(transport) && !this.wantsData && choices.every(({ ports }) => ports?.length);
      return isBound ? choices.flatMap(({ ports }) => ports ?? []) : undefined;
    };
    this.ports = { tcp: portsOver('tcp'), udp: portsOver('udp') };
  }

  /** Offsets in a tree count from the frame's start, so a shown frame is cut out of its buffer. */
  begin({ bytes, start, capturedLength, originalLength }: Packet): void {
    const { cursor } = this;
    if (cursor.isShown) cursor.start(bytes.subarray(start, start + capturedLength), 0, capturedLength, originalLength);
    else cursor.start(bytes, start, start + capturedLength, start + originalLength);
  }

  read(packet: Packet): void {
    const { cursor } = this;
    const { bytes } = cursor;
    cursor.limit(packet.originalLength - packet.fcsLength);
    if (cursor.isShown) this.line = { ...blankLine(), protocol: `Link type ${packet.linkType}` };
    const { line } = this;
    this.layers = line.marks = 0;
    line.summary = '';

    const last = this.readLayers({ by: 'linkType', number: packet.linkType }, line);
    if (last?.by === 'quotation') {
      const quoted = blankLine();
      cursor.isQuoted = true;
      this.readLayers(last, quoted);
      if (quoted.destination) line.summary += ` for ${quoted.protocol} to ${quoted.destination}`;
    }
    // The few lines that cover the rest of the frame always fit.
    cursor.fieldsLeft = Infinity;
    if (cursor.remaining > 0 && this.wantsData) this.readLayer(data, line);
    if (!cursor.isShown || cursor.bytes !== bytes) return;
    cursor.end = bytes.length;
    cursor.opaque(cursor.remaining, packet.fcsLength > 0 ? 'Padding and frame check sequence' : 'Padding');
  }

  /** In place of `read`, for a whole TCP or UDP packet outside tunnels, if nothing below those is wanted. */
  readTransport(frame: Frame): void {
    const { cursor, line } = this;
    const isTcp = frame.ipProtocol === IpProtocol.tcp;
    const ports = isTcp ? this.ports.tcp : this.ports.udp;
    this.layers = line.marks = 0;
    if (ports && !ports.includes(frame.sourcePort) && !ports.includes(frame.destinationPort)) return;
    const { ends } = cursor;
    const source = frame.ipVersion === 4 ? IP_HEADER.src : IPV6_HEADER.src;
    ends.bytes = cursor.bytes;
    ends.at = frame.networkOffset + source.offset;
    ends.size = source.size;
    cursor.position = frame.transportOffset;
    cursor.limit(frame.payloadOffset + frame.payloadLength - frame.transportOffset);
    line.summary = '';
    const next = this.readLayer(isTcp ? tcp : udp, line);
    if (next) this.readLayers(next, line);
    if (cursor.remaining > 0 && this.wantsData && !cursor.onlyRemembers) this.readLayer(data, line);
  }

  /** Of the frame that was last read and shown. */
  get dissection(): Dissection {
    const { line, cursor } = this;
    let summary = line.remark ? `[${line.remark}] ${line.summary}` : line.summary;
    if (summary.length > MAX_SUMMARY_LENGTH) summary = `${summary.slice(0, MAX_SUMMARY_LENGTH - 1)}…`;
    return { ...line, summary, layers: cursor.root.children, sources: cursor.sources };
  }

  /** Reads layer after layer until one names no other, or quotes another packet. Returns what it named. */
  private readLayers(first: Next, line: Headline): Next | undefined {
    const { cursor } = this;
    let next: Next | undefined = first;
    while (next && cursor.remaining > 0 && this.layers++ < MAX_LAYERS) {
      if (isPayload(next)) next = this.readPayload(next, line);
      else {
        const tree = treeFor(next, cursor);
        if (next.by === 'etherType' && this.names?.at(-1) !== 'gre') this.names?.push('ethertype');
        next = tree && this.readLayer(tree, line);
      }
      if (next?.by === 'quotation') break;
    }
    return next;
  }

  private readLayer(tree: Tree, line: Headline): Next | undefined {
    const { cursor } = this;
    if (cursor.onlyRemembers && tree.remembers?.(cursor.bytes, cursor.position) === false) return undefined;
    this.names?.push(tree.name);
    try {
      if (!cursor.needs(tree.field)) return tree.dissect(cursor, line) ?? undefined;
      let next: Next | undefined;
      line.protocol = tree.column ?? line.protocol;
      cursor.group(tree.field, () => void (next = tree.dissect(cursor, line) ?? undefined));
      return next;
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      if (cursor.needs(MALFORMED) && !cursor.isQuoted) this.explain(error, tree, line);
      if (!cursor.isQuoted) cursor.pass(cursor.remaining);
      return undefined;
    }
  }

  /** Running out of octets is no fault in a frame cut by the snap length, in a fragment, or in part of a TCP stream. */
  private explain(error: Malformed, tree: Tree, line: Headline): void {
    const { cursor } = this;
    let spec = REMARK;
    let remark = `Malformed ${tree.column ?? tree.title}: ${error.message}`;
    if (error === TOO_MANY_FIELDS) remark = 'Too many fields to show';
    else if (error === CUT_SHORT && cursor.end < cursor.wireEnd) remark = 'Cut short by the snap length';
    else if (error === CUT_SHORT && cursor.isPartial) remark = 'Continues in another frame';
    else [line.tone, spec] = ['problem', MALFORMED];
    line.summary = `${line.summary} [${remark}]`.trim();
    this.remark(remark, cursor.remaining, spec);
  }

  /** A line of its own for the next octets, which always fits. */
  private remark(label: string, length: number, spec: FieldSpec = REMARK): void {
    const { cursor } = this;
    const { fieldsLeft } = cursor;
    cursor.pass(length);
    if (!cursor.needs(spec)) return;
    cursor.fieldsLeft = 1;
    const line = cursor.add(
      spec,
      length,
      spec === REMARK ? 1 : cursor.bytes.subarray(cursor.position - length, cursor.position),
      '',
    );
    if (line) Object.assign(line, { label, value: undefined });
    cursor.fieldsLeft = fieldsLeft - 1;
  }

  private readPayload(payload: Payload, line: Headline): Next | undefined {
    const { cursor } = this;
    const { by } = payload;
    if (by === 'tcp' && !this.wantsTcpPayloads) return undefined;
    const isFollowed = cursor.past !== undefined && !(by === 'tcp' && cursor.isQuoted);
    if (isFollowed && by === 'tcp') return this.readMessages(payload, line);
    const notes = isFollowed
      ? cursor.recall((memory) => [this.choose(payload, memory), memory.state.phase])
      : undefined;
    const place = notes ? notes[0] : choose(payload, cursor);
    if (place === NO_CHOICE) return this.readUnknown(line);
    const { tree } = CHOICES[by][place];
    if (!this.wanted[by][place]) return undefined;
    cursor.phase = notes ? notes[1] : 0;
    const next = this.readLayer(tree, line);
    if (notes) cursor.past?.keepPhase(cursor.phase);
    return next;
  }

  private readUnknown(line: Headline): undefined {
    if (this.cursor.isShown && looksLikeText(this.cursor)) this.readLayer(text, line);
  }

  private choose(payload: Payload, memory: Memory): number {
    const { state } = memory;
    const isNew = state.choice === NO_CHOICE;
    let place = isNew ? NO_CHOICE : choose(payload, this.cursor, state.choice);
    // Announced media share their ports with STUN and DTLS, so any datagram may turn back to them.
    if (place === NO_CHOICE) {
      const expected = memory.expectedOf(this.cursor.ends, payload.source, payload.destination);
      const announced = expected ? CHOICES[payload.by].findIndex(({ tree }) => tree.name === expected) : NO_CHOICE;
      if (isNew || expected) place = choose(payload, this.cursor, announced);
    }
    if (place === NO_CHOICE || place === state.choice) return place;
    if (CHOICES[payload.by][place].tree !== CHOICES[payload.by][state.choice]?.tree) state.phase = 0;
    return (state.choice = place);
  }

  /** A capture may begin with a frame of the server's, which is then known by its port. */
  private orient({ source, destination }: Payload, place: number): void {
    const { ports } = CHOICES.tcp[place];
    if (ports && ports.includes(source) !== ports.includes(destination))
      this.cursor.fromClient = ports.includes(destination);
  }

  private cut(payload: Payload, sequence: number, memory: Memory): Cut {
    const { cursor, wanted } = this;
    const { state } = memory;
    const known = state.choice;
    cursor.phase = state.phase;
    const isReadable = known !== NO_CHOICE && wanted.tcp[known] && cursor.end === cursor.wireEnd;
    if (isReadable) this.orient(payload, known);
    const continued = isReadable ? continueMessage(CHOICES.tcp[known].tree, sequence, cursor, memory) : undefined;
    if (continued) return continued;
    const place = payload.isLate ? known : this.choose(payload, memory);
    cursor.phase = state.phase;
    if (place === NO_CHOICE || !wanted.tcp[place] || payload.isLate)
      return cutOf(memory, Piece.stray, cursor.remaining);
    this.orient(payload, place);
    return startMessage(CHOICES.tcp[place].tree, sequence, cursor, memory);
  }

  private readMessages(payload: Payload, line: Headline): undefined {
    const { cursor } = this;
    const { position: start, end, wireEnd } = cursor;
    const { tone } = line;
    const said = cursor.isShown ? new Set<string>() : undefined;
    let loose = '';
    cursor.isPartial = false;
    while (cursor.remaining > 0 && cursor.fieldsLeft > 0) {
      const sequence = (payload.sequence + cursor.position - start) | 0;
      const notes = cursor.recall((memory) => this.cut(payload, sequence, memory));
      if (!notes || notes[0] === NO_CHOICE) return this.readUnknown(line);
      const { 0: place, 1: phase, 2: piece, 3: length } = notes;
      const { tree } = CHOICES.tcp[place];
      if (!this.wanted.tcp[place]) return;
      this.orient(payload, place);
      cursor.phase = phase;
      if (piece === Piece.part || piece === Piece.stray) {
        const isNew = piece === Piece.stray && !payload.isLate;
        const what = piece === Piece.part ? 'Part of a longer message' : isNew ? 'Continuation' : 'Data';
        if (isNew) this.names?.push(tree.name);
        if (cursor.isShown) line.protocol = tree.column ?? line.protocol;
        if (cursor.isShown && (isNew || piece === Piece.part)) loose = `${what}, ${octets(length)}`;
        if (isNew && tree.body && !cursor.isShown) cursor.preview(tree.body);
        this.remark(what, length, isNew ? tree.field : REMARK);
        continue;
      }
      const next = cursor.position + length;
      if (notes.length === 4) {
        if (next < end) cursor.limit(length);
        this.readMessage(tree, line, true);
      } else {
        const { 4: total, 5: framesBack, 6: segments, 7: kept } = notes;
        this.noteSegments(total, framesBack, segments);
        cursor.visit('Reassembled TCP', kept, () => this.readMessage(tree, line, false), total);
      }
      cursor.past?.keepPhase(cursor.phase);
      cursor.position = next;
      cursor.end = end;
      cursor.wireEnd = wireEnd;
      said?.add(line.summary);
    }
    if (said) line.summary = [...said].join(', ') || loose || line.summary;
    if (tone === 'problem') line.tone = tone;
  }

  private noteSegments(length: number, framesBack: number, segments: number): void {
    const { cursor } = this;
    cursor.fieldsLeft += 4;
    cursor.group(TCP.segments, () => {
      cursor.note(TCP.segment, cursor.number - framesBack);
      cursor.note(TCP['segment.count'], segments);
      cursor.note(TCP['reassembled.length'], length);
      return octets(length);
    });
  }

  /** Messages that lie side by side in a segment share one layer of the tree. */
  private readMessage(tree: Tree, line: Headline, isInSegment: boolean): void {
    if (!this.cursor.isShown) return void this.readLayer(tree, line);
    const layers = this.cursor.root.children;
    const [before, count] = [layers.at(-1), layers.length];
    this.readLayer(tree, line);
    if (!isInSegment || before?.name !== tree.name || layers.length === count || before.source !== layers[count].source)
      return;
    const [{ children, length, text }] = layers.splice(count, 1);
    before.children.push(...children);
    before.length += length;
    if (!before.text.endsWith(text)) before.text += `, ${text}`;
  }
}

const alone = new Dissector(true);

/** The field tree and list line of one frame, from that frame alone. Any octets at all give a result. */
export function dissect(packet: Packet): Dissection {
  alone.begin(packet);
  alone.read(packet);
  return alone.dissection;
}
