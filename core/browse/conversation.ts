import { LinkType, Packet } from '../capture/packet.ts';
import { decode } from '../decode/decode.ts';
import { ABSENT, Frame, IpProtocol } from '../decode/frame.ts';
import { Segment } from '../decode/stream/segment.ts';
import { Stream as TcpStream } from '../decode/stream/stream.ts';
import { followTcp, sequenceOf } from '../decode/stream/tcp.ts';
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

interface Kept {
  readonly number: number;
  readonly side: number;
  readonly frame: Frame;
}

/** Copies the view's frames that carry data between the two ends of its first one. */
async function gather(view: View): Promise<{ ends: string[]; frames: Kept[]; isCut: boolean }> {
  const ends: string[] = [];
  const frames: Kept[] = [];
  let [octets, isCut] = [0, false];
  await view.complete();
  await view.each(
    view.start,
    view.end,
    (packet, number) => {
      const frame = new Frame();
      const bytes = new Uint8Array(packet.bytes.subarray(packet.start, packet.start + packet.capturedLength));
      decode(Object.assign(new Packet(), packet, { bytes, view: new DataView(bytes.buffer), start: 0 }), frame);
      if (!transportOf(frame) || frame.payloadOffset === ABSENT) return;
      if (ends.length === 0) ends.push(endpointOf(frame, 0), endpointOf(frame, 1));
      const side = ends.indexOf(endpointOf(frame, 0));
      if (side < 0 || frame.payloadEnd <= frame.payloadOffset) return;
      isCut ||= octets >= MOST_FOLLOWED_OCTETS || frames.length === MOST_FOLLOWED_SEGMENTS;
      if (!isCut) frames.push({ number, side, frame });
      octets += frame.payloadEnd - frame.payloadOffset;
    },
    () => isCut,
  );
  return { ends, frames, isCut };
}

const hexOf = (bytes: Uint8Array, start: number, end: number): string =>
  Buffer.from(bytes.subarray(start, end)).toString('hex');

function turnsOf(frames: readonly Kept[]): Turn[] {
  const turns: Turn[] = [];
  const segment = new Segment();
  const streams = [new TcpStream(segment.holdings), new TcpStream(segment.holdings)];
  const lacking = [0, 0];
  const collect = (sender: number): void => {
    for (const { isOwn, bytes, start, end, length, time } of segment.pieces.slice(0, segment.count)) {
      const side = isOwn ? sender : 1 - sender;
      const [missing, previous, data] = [lacking[side], turns.at(-1), hexOf(bytes, start, end)];
      if (previous?.side === side && missing === 0) previous.data += data;
      else if (data !== '') turns.push({ frame: time, side, missing, data });
      lacking[side] = (data === '' ? missing : 0) + length - (end - start);
    }
  };
  // With all frames at hand, a stream can start at its lowest sequence number, though that was overtaken.
  for (const { side, frame } of frames) {
    const stream = streams[side];
    if (!stream.started || ((sequenceOf(frame) - stream.next) | 0) < 0) stream.startAt(sequenceOf(frame));
  }
  for (const { number, side, frame } of frames) {
    // Frame numbers stand in for times.
    segment.begin(number);
    followTcp(segment, frame, streams[side], streams[1 - side], { unread: () => 0 });
    collect(side);
  }
  streams.forEach((stream, side) => {
    segment.begin(0);
    stream.flush(segment);
    collect(side);
  });
  return turns;
}

/** The payload of a view that holds one TCP or UDP conversation, without what was sent twice. */
export async function followStream(view: View): Promise<Stream> {
  const { ends, frames, isCut } = await gather(view);
  if (frames[0]?.frame.ipProtocol === IpProtocol.tcp) return { ends, turns: turnsOf(frames), isCut };
  const turns = frames.map(({ number, side, frame: { packet, payloadOffset, payloadEnd } }) => ({
    frame: number,
    side,
    missing: 0,
    data: hexOf(packet.bytes, payloadOffset, payloadEnd),
  }));
  return { ends, turns, isCut };
}
