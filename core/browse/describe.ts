import { linkTypeName } from '../capture/link-types.ts';
import type { Packet } from '../capture/packet.ts';
import { decode } from '../decode/decode.ts';
import type { Protocol } from '../decode/directory/protocol.ts';
import { FIRST_UNPRIVILEGED_PORT, Frame } from '../decode/frame.ts';
import { octets } from '../decode/fields/meanings.ts';
import { dissect } from '../protocols/dissect.ts';
import type { Field, Headline } from '../decode/fields/field.ts';
import type { Probe } from '../probe/probe.ts';
import { printable } from '../base/text/printable.ts';
import { AddressNames } from './address-names.ts';
import { type Conversation, conversationOf } from './conversation.ts';
import { bytesOf, type FrameStore } from './frame-store.ts';
import { mediaOf } from './media.ts';

export interface NamedHeadline extends Headline {
  readonly sourceName?: string;
  readonly destinationName?: string;
}

export interface PacketRow extends NamedHeadline {
  readonly number: number;
  readonly seconds: number;
  readonly nanoseconds: number;
  /** On the wire. */
  readonly length: number;
}

export interface PacketDetail {
  readonly number: number;
  readonly layers: readonly Field[];
  /** In hex. */
  readonly bytes: string;
  readonly conversation?: Conversation;
}

function timeText({ seconds, nanoseconds }: Packet): string {
  const date = new Date(seconds * 1000);
  const whole = Number.isNaN(date.getTime()) ? String(seconds) : date.toISOString().slice(0, -5).replace('T', ' ');
  return `${whole}.${String(nanoseconds).padStart(9, '0')} UTC`;
}

/** What the capture says about the frame, as opposed to what is in it. */
function recordLayer(packet: Packet, number: number, interfaceName: string | undefined): Field {
  const line = (name: string, label: string, text: string): Field => ({
    name,
    label,
    text,
    offset: 0,
    length: 0,
    children: [],
  });
  const { capturedLength, originalLength } = packet;
  const captured = capturedLength < originalLength ? `, ${capturedLength} captured` : '';
  return {
    ...line('frame', `Frame ${number}`, octets(originalLength) + captured),
    children: [
      line('frame.time', 'Time', timeText(packet)),
      line('frame.len', 'Length', octets(originalLength)),
      line('frame.cap_len', 'Captured', octets(capturedLength)),
      line('frame.encap_type', 'Link type', linkTypeName(packet.linkType)),
      ...(interfaceName ? [line('frame.interface_name', 'Interface', printable(interfaceName))] : []),
    ],
  };
}

/** Turns packets into what the browser shows, naming protocols that have no field tree after the directory. */
export class Describer {
  private readonly frame = new Frame();
  private readonly names: AddressNames;

  constructor(private readonly probe: Probe) {
    this.names = new AddressNames(probe.groups.names);
  }

  row(packet: Packet, number: number): PacketRow {
    const { seconds, nanoseconds, originalLength: length } = packet;
    return { number, seconds, nanoseconds, length, ...this.headline(packet) };
  }

  detail(packet: Packet, number: number, { provenance }: FrameStore): PacketDetail {
    const record = recordLayer(packet, number, provenance.interfaces?.[packet.interfaceId]?.name);
    decode(packet, this.frame);
    const conversation = conversationOf(this.frame);
    const { layers } = dissect(packet);
    this.names.annotate(layers);
    return { number, layers: [record, ...layers], bytes: bytesOf(packet).toString('hex'), conversation };
  }

  headline(packet: Packet): NamedHeadline {
    const { layers, sources: _sources, ...line } = dissect(packet);
    const transports = layers.filter(({ name }) => name === 'tcp' || name === 'udp');
    const isBare = (line.protocol === 'TCP' || line.protocol === 'UDP') && transports.length === 1;
    const application = isBare ? this.applicationOf(packet) : undefined;
    if (application) {
      const isPlain = line.tone === 'tcp' || line.tone === 'udp';
      line.tone = (isPlain && application.definition?.tone) || line.tone;
      line.protocol = printable(application.name.toUpperCase());
    }
    return { ...line, sourceName: this.names.of(line.source), destinationName: this.names.of(line.destination) };
  }

  /** Unless it is a call's media, by the lower of the ports that the directory knows, since rows are read in any order. */
  private applicationOf(packet: Packet): Protocol | undefined {
    const { frame, probe } = this;
    decode(packet, frame);
    if (frame.payloadLength === 0) return undefined;
    const transport = probe.directory.linkStack(frame).child(frame.ipProtocol);
    if (!transport) return undefined;
    const [low, high] = [frame.sourcePort, frame.destinationPort].sort((a, b) => a - b);
    const media = low >= FIRST_UNPRIVILEGED_PORT ? mediaOf(frame, transport, probe) : undefined;
    return media ?? (transport.child(low) ?? transport.child(high))?.application;
  }
}
