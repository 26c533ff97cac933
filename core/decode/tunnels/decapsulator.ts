import { mix } from '../../base/tables/hash-index.ts';
import type { Packet } from '../../capture/packet.ts';
import { decode } from '../decode.ts';
import { Fragment, Frame } from '../frame.ts';
import { hashAddress, Tunnels } from './tunnels.ts';

const REMEMBERED_DATAGRAMS = 4096;

const datagramOf = ({ addresses, fragmentId, ipProtocol }: Frame): number =>
  mix(mix(mix(hashAddress(addresses, 0), hashAddress(addresses, 4)), fragmentId), ipProtocol) | 1;

/** Takes the packets of one source out of their tunnels. */
export class Decapsulator {
  private readonly frame = new Frame();
  private readonly tunnels = new Tunnels();
  /** The hashes of tunnels' datagrams whose first fragment has stood for the whole inner frame. */
  private readonly opened = new Int32Array(REMEMBERED_DATAGRAMS);

  /** The innermost packet, which may be `packet` itself. None for the later fragments of one that it has given. */
  unwrap(packet: Packet): Packet | undefined {
    const { frame, opened } = this;
    decode(packet, frame);
    if (frame.corrupt) return packet;
    const inner = this.tunnels.innermostOfAnyKind(frame);
    if (frame.fragment === Fragment.none) return inner.packet;
    const datagram = datagramOf(frame);
    const slot = (datagram >>> 1) % REMEMBERED_DATAGRAMS;
    if (frame.fragment === Fragment.later) return opened[slot] === datagram ? undefined : packet;
    if (inner !== frame) opened[slot] = datagram;
    else if (opened[slot] === datagram) opened[slot] = 0;
    return inner.packet;
  }
}
