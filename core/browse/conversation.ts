import { formatAddress } from '../base/text/addresses.ts';
import { withPort } from '../base/text/ends.ts';
import type { Packet } from '../capture/packet.ts';
import { decode } from '../decode/decode.ts';
import { eachField, type Field } from '../decode/fields/field.ts';
import { ABSENT, Frame, IpProtocol } from '../decode/frame.ts';
import { Decapsulator } from '../decode/tunnels/decapsulator.ts';

type Transport = 'tcp' | 'udp';

const TRANSPORTS: Readonly<Record<number, Transport | undefined>> = {
  [IpProtocol.tcp]: 'tcp',
  [IpProtocol.udp]: 'udp',
};

function ipOf({ addresses, ipVersion }: Frame, side: 0 | 1): string {
  const octets = Buffer.alloc(ipVersion === 4 ? 4 : 16);
  for (let at = 0; at < octets.length; at += 4) octets.writeInt32BE(addresses[4 * side + at / 4], at);
  return formatAddress(octets);
}

const portOf = (frame: Frame, side: 0 | 1): number => (side === 0 ? frame.sourcePort : frame.destinationPort);

const transportOf = (frame: Frame): Transport | undefined =>
  frame.transportOffset === ABSENT || frame.sourcePort === ABSENT ? undefined : TRANSPORTS[frame.ipProtocol];

/** Tells which end of a conversation sent a packet, inside any tunnel. The first TCP or UDP packet sets the ends. */
export class ConversationEnds {
  /** The first packet's sender, then the other end. */
  readonly names: string[] = [];
  /** The packet that was last looked at. */
  readonly frame = new Frame();
  private readonly first = new Frame();
  private readonly tunnels = new Decapsulator();

  /** Undefined for a packet of another conversation. */
  sideOf(packet: Packet): number | undefined {
    const { frame, first, names } = this;
    const inner = this.tunnels.unwrap(packet);
    if (!inner) return undefined;
    decode(inner, frame);
    if (!transportOf(frame) || frame.payloadOffset === ABSENT) return undefined;
    if (names.length === 0) {
      decode(inner, first);
      for (const side of [0, 1] as const) {
        names.push(withPort(ipOf(frame, side), portOf(frame, side)));
      }
    }
    if (frame.ipProtocol !== first.ipProtocol) return undefined;
    if (this.isEnd(0, 0) && this.isEnd(1, 1)) return 0;
    return this.isEnd(0, 1) && this.isEnd(1, 0) ? 1 : undefined;
  }

  private isEnd(own: 0 | 1, firsts: 0 | 1): boolean {
    const { frame, first } = this;
    for (let word = 0; word < (frame.ipVersion === 4 ? 1 : 4); word++) {
      if (frame.addresses[4 * own + word] !== first.addresses[4 * firsts + word]) return false;
    }
    return portOf(frame, own) === portOf(first, firsts);
  }
}

export interface Conversation {
  /** Matches both directions of the packet's innermost connection, or failing that its pair of hosts. */
  readonly equation: string;
  readonly transport?: Transport;
}

/** Matches both directions between the layer's two ends, if it has them. */
function bothWays(layer: Field, [either, source, destination]: readonly string[]): string | undefined {
  const fields = [...eachField(layer.children)];
  const [a, b] = [source, destination].map((end) => fields.find(({ name }) => name === `${layer.name}.${end}`)?.value);
  if (a === undefined || b === undefined) return undefined;
  const [first, second] = a === b ? [source, destination] : [either, either];
  return `${layer.name}.${first} == ${a} and ${layer.name}.${second} == ${b}`;
}

/** It goes by the tree, which is what the equation will be tested on. */
export function conversationOf(layers: readonly Field[]): Conversation | undefined {
  let hosts: string | undefined;
  let conversation: Conversation | undefined;
  for (const layer of layers) {
    const { name } = layer;
    // What follows is a quotation of another packet.
    if (name === 'icmp' || name === 'icmpv6') break;
    if (name === 'tcp' || name === 'udp') {
      const ports = bothWays(layer, ['port', 'srcport', 'dstport']);
      if (hosts && ports) conversation = { equation: `${hosts} and ${ports}`, transport: name };
    } else if (name === 'eth' || name === 'ip' || name === 'ipv6') {
      hosts = bothWays(layer, ['addr', 'src', 'dst']);
      if (hosts) conversation = { equation: hosts };
    }
  }
  return conversation;
}
