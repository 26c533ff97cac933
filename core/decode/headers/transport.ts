import { IpProtocol, type Frame } from '../frame.ts';

const TCP_HEADER = 20;
const UDP_HEADER = 8;

/** Where the frame ended before the snap length cut it. Segmentation offload leaves the IP length at zero. */
export const wireEnd = ({ packet }: Frame): number => packet.start + packet.originalLength - packet.fcsLength;

/** `end` is where the IP header says that its datagram ends. */
export function decodeTransport(frame: Frame, at: number, end: number): void {
  frame.transportOffset = at;
  const protocol = frame.ipProtocol;
  if (protocol !== IpProtocol.tcp && protocol !== IpProtocol.udp && protocol !== IpProtocol.sctp) return;
  if (!frame.has(at, 4)) return;
  const { view, bytes } = frame.packet;
  frame.sourcePort = view.getUint16(at);
  frame.destinationPort = view.getUint16(at + 2);
  let headerLength = UDP_HEADER;
  if (protocol === IpProtocol.tcp) {
    if (!frame.has(at, TCP_HEADER)) return;
    frame.tcpFlags = bytes[at + 13];
    headerLength = (bytes[at + 12] >> 4) << 2;
    if (headerLength < TCP_HEADER) return;
  } else if (protocol === IpProtocol.sctp || !frame.has(at, UDP_HEADER)) {
    return;
  }
  const start = (frame.payloadOffset = at + headerLength);
  const limit = Math.min(end, wireEnd(frame));
  frame.payloadLength = Math.max(0, limit - start);
  frame.payloadEnd = Math.max(start, Math.min(limit, frame.end));
}
