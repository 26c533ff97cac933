import { HANDSHAKE_HEADER } from '../tls/message.ts';
import { ScatteredHello } from '../tls/scattered-hello.ts';
import { cryptoFrames, decrypt, type Side } from './initial.ts';
import type { LongPacket } from './packet.ts';

/** What a connection's Initial packets have carried so far. */
export class Handshake {
  client = new ScatteredHello();
  server = new ScatteredHello();
  /** The connection ID that the keys follow from. */
  private id: Uint8Array | undefined;

  /** Returns the packet's frames, if they can be read. */
  add(packet: LongPacket, side: Side): Buffer | undefined {
    // The keys stay when the client turns to the server's ID. They change with a Retry, which starts the hello anew.
    let frames = this.id && decrypt(packet, this.id, side);
    if (!frames) {
      frames = side === 'client' ? decrypt(packet, packet.destinationId, side) : undefined;
      if (!frames) return undefined;
      this.id = Uint8Array.from(packet.destinationId);
      this.client = new ScatteredHello();
      this.server = new ScatteredHello();
    }
    for (const [offset, piece] of cryptoFrames(frames)) this[side].add(offset, piece);
    return frames;
  }

  /** Infinite until the hello's header has come. */
  helloEnd(side: Side): number {
    const { bytes, whole } = this[side];
    return whole < HANDSHAKE_HEADER.octets ? Infinity : HANDSHAKE_HEADER.octets + HANDSHAKE_HEADER.length.in(bytes, 0);
  }

  wholeHello(side: Side): Uint8Array | undefined {
    const end = this.helloEnd(side);
    return this[side].whole >= end ? this[side].bytes.subarray(0, end) : undefined;
  }
}
