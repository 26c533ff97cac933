import type { Frame } from '../../../decode/frame.ts';
import { MIRRORED } from '../../../decode/stream/stream.ts';
import { sequenceOf } from '../../../decode/stream/tcp.ts';
import { IP_HEADER } from '../../../protocols/ip/ipv4.ts';

const BITS = 8;
const IDENTIFICATION = IP_HEADER.id.offset;
/** In microseconds. A sender gives a repeat a new identification, so with one a copy can be told for longer. */
const WITH_IDENTIFICATION = 3000;

/** Zero over IPv6. */
export const identificationOf = ({ ipVersion, packet, networkOffset }: Frame): number =>
  ipVersion === 4 ? packet.view.getUint16(networkOffset + IDENTIFICATION) : 0;

/** Knows a data segment that the capture has just had, as when a mirror port copies it on the way in and out. */
export class Copies {
  /** Pairs of a fingerprint and the tick at which it was seen. */
  private readonly seen = new Int32Array(2 << BITS);

  isCopy(frame: Frame, tick: number): boolean {
    const { seen } = this;
    const identification = identificationOf(frame);
    const ends = (frame.sourcePort << 16) ^ frame.destinationPort ^ frame.addresses[0] ^ (frame.addresses[4] << 8);
    const print = Math.imul(Math.imul(sequenceOf(frame) ^ ends, 0x85ebca6b) + identification, 0x9e3779b1);
    const at = 2 * (print >>> (32 - BITS));
    if (seen[at] === print && ((tick - seen[at + 1]) & 0x3fffffff) < (identification ? WITH_IDENTIFICATION : MIRRORED))
      return true;
    seen[at] = print;
    seen[at + 1] = tick;
    return false;
  }
}
