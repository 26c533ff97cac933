import { printable } from '../base/text/printable.ts';
import type { Packet } from '../capture/packet.ts';
import { decode } from '../decode/decode.ts';
import type { Directory } from '../decode/directory/directory.ts';
import type { Protocol } from '../decode/directory/protocol.ts';
import { catalogue } from '../decode/fields/catalogue.ts';
import { type Dissection, eachField, type Field, type Headline } from '../decode/fields/field.ts';
import { Frame } from '../decode/frame.ts';
import type { Names } from '../analysis/names/names.ts';
import { AddressNames } from './address-names.ts';
import type { Analysis } from './analysis.ts';
import { type Conversation, conversationOf } from './conversation.ts';
import { bytesOf, type FrameStore } from './frame-store.ts';
import { type Instant, instantOf } from './instant.ts';
import { gravestOf, type Mark } from './marks.ts';

const LONGEST_CELL = 200;

export interface NamedHeadline extends Omit<Headline, 'marks'> {
  readonly mark?: Mark;
  readonly sourceName?: string;
  readonly destinationName?: string;
}

export interface PacketRow extends NamedHeadline, Instant {
  readonly number: number;
  /** On the wire. */
  readonly length: number;
  /** The values of the fields that were asked for as columns. */
  readonly cells: readonly string[];
}

interface PacketDetail {
  readonly number: number;
  readonly layers: readonly Field[];
  /** In hex. */
  readonly bytes: string;
  /** Octets that aren't the frame's own, such as a reassembled message, by `Field.source`. In hex. */
  readonly sources: readonly { readonly label: string; readonly bytes: string }[];
  /** What picks the frames that are like this one in a column of the list. */
  readonly equations: Readonly<Partial<Record<'source' | 'destination' | 'protocol' | 'length' | 'summary', string>>>;
  readonly conversation?: Conversation;
}

/** A field that comes several times has all its values, and one such as `ip.addr` those that it stands for. */
function cellOf(layers: readonly Field[], column: string): string {
  const names = catalogue.get(column)?.shape.anyOf?.map(({ name }) => name) ?? [column];
  const texts = [...eachField(layers)].filter(({ name }) => names.includes(name)).map(({ text }) => text || '✓');
  return texts.join(', ').slice(0, LONGEST_CELL);
}

/** Turns packets into what the browser shows, naming protocols that have no field tree after the directory. */
export class Describer {
  private readonly frame = new Frame();
  private readonly names: AddressNames;

  constructor(
    private readonly analysis: Analysis,
    private readonly directory: Directory,
    names: Names,
  ) {
    this.names = new AddressNames(names);
  }

  row(packet: Packet, number: number, columns: readonly string[]): PacketRow {
    const dissection = this.analysis.show(packet, number);
    const cells = columns.map((column) => cellOf(dissection.layers, column));
    return { number, ...instantOf(packet), length: packet.originalLength, cells, ...this.lineOf(packet, dissection) };
  }

  headline(packet: Packet, number: number): NamedHeadline {
    return this.lineOf(packet, this.analysis.show(packet, number));
  }

  detail(packet: Packet, number: number, { provenance }: FrameStore): PacketDetail {
    const dissection = this.analysis.show(packet, number, true);
    const { layers, sources } = dissection;
    const equations = this.equationsOf(packet, dissection);
    this.names.annotate(layers);
    const interfaceName = provenance.interfaces?.[packet.interfaceId]?.name;
    const link = layers[0].children.find(({ name }) => name === 'frame.interface_id');
    if (link && interfaceName) link.text = `${printable(interfaceName)} (${link.text})`;
    return {
      number,
      layers,
      bytes: bytesOf(packet).toString('hex'),
      sources: sources.map(({ label, bytes }) => ({ label, bytes: Buffer.from(bytes).toString('hex') })),
      equations,
      conversation: conversationOf(layers),
    };
  }

  private equationsOf(packet: Packet, dissection: Dissection): PacketDetail['equations'] {
    const fields = [...eachField(dissection.layers)];
    const withAddress = (address: string, names: RegExp): string | undefined =>
      fields.find(({ name, value }) => value === address && names.test(name))?.equation;
    const column = dissection.protocol.toLowerCase();
    const layers = dissection.layers.filter(({ name, equation }) => equation && !/^(data|text)|\./.test(name));
    const application = this.applicationOf(packet, dissection)?.name;
    return {
      source: withAddress(dissection.source, /\.(src|sa|ta)\b/),
      destination: withAddress(dissection.destination, /\.(dst|da|ra)\b/),
      protocol: application ?? (layers.find(({ name }) => name === column) ?? layers.at(-1))?.equation,
      length: `frame.len == ${packet.originalLength}`,
      summary: fields.find(({ name }) => name === 'tcp.analysis.flags')?.children.at(0)?.equation,
    };
  }

  private lineOf(packet: Packet, dissection: Dissection): NamedHeadline {
    const { source, destination, summary, remark, marks } = dissection;
    let { protocol, tone } = dissection;
    const application = this.applicationOf(packet, dissection);
    if (application) {
      protocol = printable(application.name.toUpperCase());
      if (tone === 'tcp' || tone === 'udp') tone = application.definition?.tone ?? tone;
    }
    const [sourceName, destinationName] = [this.names.of(source), this.names.of(destination)];
    return {
      source,
      destination,
      protocol,
      summary,
      tone,
      remark,
      mark: gravestOf(marks),
      sourceName,
      destinationName,
    };
  }

  /** For a payload without a tree: by the lower of the ports that the directory knows, since rows come in any order. */
  private applicationOf(packet: Packet, { protocol, layers }: Dissection): Protocol | undefined {
    const transports = layers.filter(({ name }) => name === 'tcp' || name === 'udp');
    if ((protocol !== 'TCP' && protocol !== 'UDP') || transports.length !== 1) return undefined;
    const { frame } = this;
    decode(packet, frame);
    if (frame.payloadLength === 0) return undefined;
    const transport = this.directory.linkStack(frame).child(frame.ipProtocol);
    const [low, high] = [frame.sourcePort, frame.destinationPort].sort((a, b) => a - b);
    return (transport?.child(low) ?? transport?.child(high))?.application;
  }
}
