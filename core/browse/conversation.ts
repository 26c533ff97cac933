import { LinkType } from '../capture/packet.ts';
import { decode } from '../decode/decode.ts';
import { ABSENT, Frame, IpProtocol, TcpFlag } from '../decode/frame.ts';
import { formatAddress } from '../base/text/addresses.ts';
import type { View } from './view.ts';

export const MOST_FOLLOWED_OCTETS = 256 * 1024;
const MOST_FOLLOWED_SEGMENTS = 10_000;
const IPV6_HEADER_LENGTH = 40;
const TRANSPORTS: Readonly<Record<number, string | undefined>> = { [IpProtocol.tcp]: 'tcp', [IpProtocol.udp]: 'udp' };

export function ipOctetsOf({ addresses, ipVersion }: Frame, side: 0 | 1): Buffer {
  const octets = Buffer.alloc(ipVersion === 4 ? 4 : 16);
  for (let at = 0; at < octets.length; at += 4) octets.writeInt32BE(addresses[4 * side + at / 4], at);
  return octets;
}

const ipOf = (frame: Frame, side: 0 | 1): string => formatAddress(ipOctetsOf(frame, side));

function macOf(high: number, low: number): string {
  return formatAddress([high >> 8, high, low >> 24, low >> 16, low >> 8, low].map((octet) => octet & 0xff));
}

const transportOf = (frame: Frame): string | undefined =>
  frame.transportOffset === ABSENT || frame.sourcePort === ABSENT ? undefined : TRANSPORTS[frame.ipProtocol];

function endpointOf(frame: Frame, side: 0 | 1): string {
  const ip = ipOf(frame, side);
  return `${frame.ipVersion === 6 ? `[${ip}]` : ip}:${side === 0 ? frame.sourcePort : frame.destinationPort}`;
}

export interface Conversation {
  /** Matches both directions of the frame's connection, or failing that its pair of hosts. */
  readonly equation: string;
  readonly hasStream: boolean;
}

export function conversationOf(frame: Frame): Conversation | undefined {
  if (frame.ipVersion === 0) {
    if (!frame.hasMacs || frame.packet.linkType !== LinkType.ethernet) return undefined;
    const source = macOf(frame.sourceMacHigh, frame.sourceMacLow);
    const destination = macOf(frame.destinationMacHigh, frame.destinationMacLow);
    return { equation: `ether host ${source} and ether host ${destination}`, hasStream: false };
  }
  const hosts = [ipOf(frame, 0), ipOf(frame, 1)];
  const ports = [frame.sourcePort, frame.destinationPort];
  // As in tcpdump, `port` doesn't look past IPv6's extension headers.
  const hasExtensions = frame.ipVersion === 6 && frame.transportOffset !== frame.networkOffset + IPV6_HEADER_LENGTH;
  const transport = hasExtensions ? undefined : transportOf(frame);
  const both = (word: string, [a, b]: (string | number)[]): string =>
    a === b ? `src ${word} ${a} and dst ${word} ${a}` : `${word} ${a} and ${word} ${b}`;
  const equation = transport
    ? `${transport} and ${both('host', hosts)} and ${both('port', ports)}`
    : both('host', hosts);
  return { equation, hasStream: transport !== undefined };
}

interface Segment {
  readonly frame: number;
  readonly side: number;
  /** Where it starts in its side's stream. */
  readonly offset: number;
  readonly data: Buffer;
}

/** What one side said before the other spoke again, or one datagram. */
export interface Turn {
  readonly frame: number;
  readonly side: number;
  /** Octets before it that the capture lacks. */
  readonly missing: number;
  /** In hex. */
  data: string;
}

export interface Stream {
  /** Who spoke first, then the other end. */
  readonly ends: readonly string[];
  readonly turns: readonly Turn[];
  readonly isCut: boolean;
}

/** Each side's segments go into sequence order, in the slots where that side's frames came. */
function inStreamOrder(segments: readonly Segment[]): Segment[] {
  const queues = [0, 1].map((side) =>
    segments
      .filter((segment) => segment.side === side)
      .sort((a, b) => a.offset - b.offset)
      .reverse(),
  );
  return segments.flatMap(({ side }) => queues[side].pop() ?? []);
}

function turnsOf(segments: readonly Segment[]): Turn[] {
  const turns: Turn[] = [];
  const next: (number | undefined)[] = [];
  for (const { frame, side, offset, data } of inStreamOrder(segments)) {
    const expected = next[side] ?? offset;
    const fresh = data.subarray(Math.max(0, expected - offset)).toString('hex');
    if (fresh === '') continue;
    next[side] = offset + data.length;
    const [missing, previous] = [Math.max(0, offset - expected), turns.at(-1)];
    if (previous?.side === side && missing === 0) previous.data += fresh;
    else turns.push({ frame, side, missing, data: fresh });
  }
  return turns;
}

/** The payload of a view that holds one TCP or UDP conversation, without what was sent twice. */
export async function followStream(view: View): Promise<Stream> {
  const frame = new Frame();
  const ends: string[] = [];
  const segments: Segment[] = [];
  const seen = new Set<string>();
  const bases: (number | undefined)[] = [];
  let [octets, isTcp, isCut] = [0, false, false];

  await view.complete();
  await view.each(
    view.start,
    view.end,
    (packet, number) => {
      decode(packet, frame);
      if (!transportOf(frame) || frame.payloadOffset === ABSENT) return;
      if (ends.length === 0) ends.push(endpointOf(frame, 0), endpointOf(frame, 1));
      const side = ends.indexOf(endpointOf(frame, 0));
      if (side < 0 || frame.payloadEnd <= frame.payloadOffset) return;
      isTcp = frame.ipProtocol === IpProtocol.tcp;
      const sequence = isTcp
        ? packet.view.getUint32(frame.transportOffset + 4) + (frame.tcpFlags & TcpFlag.syn ? 1 : 0)
        : 0;
      const offset = (sequence - (bases[side] ??= sequence)) | 0;
      // An exact repeat must not take a slot, or it would move later data ahead of the other side's answer.
      const key = `${side} ${offset} ${frame.payloadLength}`;
      if (isTcp && seen.has(key)) return;
      isCut ||= octets >= MOST_FOLLOWED_OCTETS || segments.length === MOST_FOLLOWED_SEGMENTS;
      if (isCut) return;
      seen.add(key);
      const data = Buffer.from(packet.bytes.subarray(frame.payloadOffset, frame.payloadEnd));
      segments.push({ frame: number, side, offset, data });
      octets += data.length;
    },
    () => isCut,
  );
  const datagrams = (): Turn[] =>
    segments.map(({ frame, side, data }) => ({ frame, side, missing: 0, data: data.toString('hex') }));
  return { ends, turns: isTcp ? turnsOf(segments) : datagrams(), isCut };
}
