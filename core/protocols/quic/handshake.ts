import { HANDSHAKE_HEADER } from '../tls/message.ts';
import { ScatteredHello } from '../tls/scattered-hello.ts';
import { decrypt, gatherCrypto, type Side } from './initial.ts';
import type { LongPacket } from './packet.ts';

/** What a connection's Initial packets have carried so far. */
export class Handshake {
  readonly client = new ScatteredHello();
  readonly server = new ScatteredHello();
  private readonly taken = { client: 0, server: 0 };
  /** The connection ID that the keys follow from. */
  private id: Uint8Array | undefined;

  /** Returns the packet's frames, if they can be read. They hold until the next packet is decrypted. */
  add(packet: LongPacket, side: Side): Uint8Array | undefined {
    // The keys stay when the client turns to the server's ID. They change with a Retry, which starts the hello anew.
    let frames = this.id && decrypt(packet, this.id, side);
    if (!frames) {
      frames = side === 'client' ? decrypt(packet, packet.destinationId, side) : undefined;
      if (!frames) return undefined;
      this.clear();
      this.id = new Uint8Array(packet.destinationId);
    }
    gatherCrypto(frames, this[side]);
    return frames;
  }

  clear(): void {
    this.id = undefined;
    this.client.clear();
    this.server.clear();
    this.taken.client = this.taken.server = 0;
  }

  /** Where the first message that was not taken yet ends; infinite until its header has come. */
  messageEnd(side: Side): number {
    const { bytes, whole } = this[side];
    const body = this.taken[side] + HANDSHAKE_HEADER.octets;
    return whole < body ? Infinity : body + HANDSHAKE_HEADER.length.in(bytes, this.taken[side]);
  }

  /** The messages that have become whole since the last call. A server may ask for a second hello. */
  takeMessages(side: Side): Uint8Array {
    const start = this.taken[side];
    while (this.messageEnd(side) <= this[side].whole) this.taken[side] = this.messageEnd(side);
    return this[side].bytes.slice(start, this.taken[side]);
  }
}
