import { NEEDS_MORE, type SiteReader } from '../../decode/readers/content.ts';
import { CLIENT_HELLO, HANDSHAKE_HEADER } from '../tls/message.ts';
import { ScatteredHello } from '../tls/scattered-hello.ts';
import { clientKeysOf, cryptoFrames, decrypt, type Keys } from './initial.ts';
import { type LongPacket, longPacketOf, PacketType } from './packet.ts';

/** Of one connection. Each takes a decryption, so a flood must not get many. */
const MAX_INITIALS = 16;
const MAX_DATAGRAMS = 32;

/** What a client's Initial packets have carried so far. */
export class ClientHandshake {
  hello = new ScatteredHello();
  initials = 0;
  datagrams = 0;
  private keys: Keys | undefined;

  /** Returns the packet's frames, if they can be read. */
  add(packet: LongPacket): Buffer | undefined {
    this.initials += 1;
    // The keys stay when the client turns to the server's ID. They change with a Retry, which starts the hello anew.
    let frames = this.keys && decrypt(packet, this.keys);
    if (!frames) {
      const keys = clientKeysOf(packet);
      frames = decrypt(packet, keys);
      if (!frames) return undefined;
      this.keys = keys;
      this.hello = new ScatteredHello();
    }
    for (const [offset, piece] of cryptoFrames(frames)) this.hello.add(offset, piece);
    return frames;
  }

  /** Where the hello ends, once its header has come. */
  get helloEnd(): number {
    const { bytes, whole } = this.hello;
    if (whole < HANDSHAKE_HEADER.octets) return Infinity;
    return bytes[0] === CLIENT_HELLO ? HANDSHAKE_HEADER.octets + HANDSHAKE_HEADER.length.in(bytes, 0) : 0;
  }
}

export const quicSite: SiteReader = {
  source: 'quic',
  read(payload) {
    const handshake = payload.kept instanceof ClientHandshake ? payload.kept : (payload.kept = new ClientHandshake());
    let rest = payload.bytes.subarray(payload.start, payload.end);
    for (let packet; (packet = longPacketOf(rest)); rest = rest.subarray(packet.bytes.length)) {
      if (packet.type !== PacketType.initial) continue;
      handshake.add(packet);
      const name = handshake.hello.serverName(HANDSHAKE_HEADER.octets, handshake.helloEnd);
      if (name !== NEEDS_MORE) return name;
      if (handshake.initials >= MAX_INITIALS) return undefined;
    }
    return ++handshake.datagrams < MAX_DATAGRAMS ? NEEDS_MORE : undefined;
  },
};
