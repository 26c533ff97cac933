import { NEEDS_MORE, type SiteReader } from '../../decode/readers/content.ts';
import { HANDSHAKE_HEADER } from '../tls/message.ts';
import { Handshake } from './handshake.ts';
import { longPacketOf, PacketType } from './packet.ts';

/** Of one connection. Each takes a decryption, so a flood must not get many. */
const MAX_INITIALS = 16;
const MAX_DATAGRAMS = 32;

class Progress {
  private readonly handshake = new Handshake();
  private initials = 0;
  private datagrams = 0;

  read(datagram: Uint8Array): ReturnType<SiteReader['read']> {
    const { handshake } = this;
    for (let rest = datagram, packet; (packet = longPacketOf(rest)); rest = rest.subarray(packet.bytes.length)) {
      if (packet.type !== PacketType.initial) continue;
      handshake.add(packet, 'client');
      const name = handshake.client.serverName(HANDSHAKE_HEADER.octets, handshake.messageEnd('client'));
      if (name !== NEEDS_MORE) return name;
      if (++this.initials >= MAX_INITIALS) return undefined;
    }
    return ++this.datagrams < MAX_DATAGRAMS ? NEEDS_MORE : undefined;
  }

  clear(): this {
    this.handshake.clear();
    this.initials = this.datagrams = 0;
    return this;
  }
}

/** The one that was last finished with. Room for a hello is slow to get. */
let spare: Progress | undefined;

export const quicSite: SiteReader = {
  source: 'quic',
  read(payload) {
    const { bytes, start, end, kept } = payload;
    const progress = kept instanceof Progress ? kept : (spare ?? new Progress());
    if (progress === spare) spare = undefined;
    const name = progress.read(new Uint8Array(bytes.buffer, bytes.byteOffset + start, end - start));
    payload.kept = name === NEEDS_MORE ? progress : undefined;
    if (name !== NEEDS_MORE) spare = progress.clear();
    return name;
  },
};
