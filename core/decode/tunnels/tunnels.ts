import { mix } from '../../base/tables/hash-index.ts';
import { LinkType, type Packet } from '../../capture/packet.ts';
import { decode } from '../decode.ts';
import { Fragment, Frame } from '../frame.ts';
import { wireEnd } from '../headers/transport.ts';
import { mayBeTunnel, Opening, readTunnel, Tunnel } from './headers.ts';

export { TUNNEL_NAMES } from './headers.ts';

export const MAX_TUNNEL_DEPTH = 4;

/** Of the source's address from word 0, and of the destination's from word 4. */
export const hashAddress = (addresses: Int32Array, at: number): number =>
  mix(mix(mix(mix(1, addresses[at]), addresses[at + 1]), addresses[at + 2]), addresses[at + 3]);

/** A virtual network is one whichever endpoints carry it, and its two directions often take different ones. */
function identityOf({ addresses, packet }: Frame, { tunnel, key }: Opening): number {
  const isNetwork = tunnel === Tunnel.vxlan || tunnel === Tunnel.geneve;
  const ends = isNetwork ? 0 : (hashAddress(addresses, 0) + hashAddress(addresses, 4)) | 0;
  return mix(mix(mix(packet.tunnelId, tunnel), key), ends) >>> 2 || 1;
}

/** Where the IP header says that its datagram ends. Offloading may leave that unsaid. */
function datagramEnd(frame: Frame): number {
  const { ipVersion, networkOffset, packet } = frame;
  const length = packet.view.getUint16(networkOffset + (ipVersion === 4 ? 2 : 4));
  return length === 0 ? wireEnd(frame) : networkOffset + length + (ipVersion === 4 ? 0 : 40);
}

/** Finds the frames inside tunnels. They share the outer frame's bytes, and hold until the next call. */
export class Tunnels {
  private readonly opening = new Opening();
  /** Made as they are needed, one for each depth. */
  private readonly frames: Frame[] = [];

  /** The innermost frame that has IP addresses, which for a plain frame is itself. */
  innermost(frame: Frame): Frame {
    return mayBeTunnel(frame) ? this.descend(frame, true) : frame;
  }

  /** The same, but it may be one without IP, such as ARP. */
  innermostOfAnyKind(frame: Frame): Frame {
    return mayBeTunnel(frame) ? this.descend(frame, false) : frame;
  }

  /** The frame one tunnel further in. */
  inside(outer: Frame): Frame | undefined {
    const { opening, frames } = this;
    if (!mayBeTunnel(outer)) return undefined;
    const depth = frames.indexOf(outer) + 1;
    if (depth === MAX_TUNNEL_DEPTH || !readTunnel(outer, opening)) return undefined;
    const end = Math.min(datagramEnd(outer), wireEnd(outer));
    if (opening.start >= Math.min(end, outer.end)) return undefined;
    if (depth === frames.length) frames.push(new Frame());
    const inner = frames[depth];
    this.fill(inner.packet, outer, end);
    decode(inner.packet, inner);
    if (inner.ipVersion === 0) return inner.hasMacs || opening.linkType === LinkType.ppp ? inner : undefined;
    const isCut = outer.fragment === Fragment.first && datagramEnd(inner) > end;
    if (isCut) {
      // The other fragments hold the rest, so this is like a frame that the snap length cut.
      inner.packet.originalLength = datagramEnd(inner) - opening.start;
      decode(inner.packet, inner);
    }
    return inner;
  }

  private descend(frame: Frame, needsIp: boolean): Frame {
    for (let inner = this.inside(frame); inner !== undefined; inner = this.inside(frame)) {
      if (needsIp && inner.ipVersion === 0) break;
      frame = inner;
    }
    return frame;
  }

  private fill(packet: Packet, outer: Frame, end: number): void {
    const { opening } = this;
    const carrier = outer.packet;
    packet.bytes = carrier.bytes;
    packet.view = carrier.view;
    packet.start = opening.start;
    packet.capturedLength = Math.min(end, outer.end) - opening.start;
    packet.originalLength = end - opening.start;
    packet.seconds = carrier.seconds;
    packet.nanoseconds = carrier.nanoseconds;
    packet.interfaceId = carrier.interfaceId;
    packet.linkType = opening.linkType;
    packet.tunnel = opening.tunnel;
    packet.tunnelId = identityOf(outer, opening);
  }
}
