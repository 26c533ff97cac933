import { NEEDS_MORE, type SiteReader } from '../../decode/readers/content.ts';
import { HANDSHAKE_HEADER } from '../tls/message.ts';
import { Handshake } from './handshake.ts';
import { longPacketOf, PacketType } from './packet.ts';

/** Of one connection. Each takes a decryption, so a flood must not get many. */
const MAX_INITIALS = 16;
const MAX_DATAGRAMS = 32;

class Progress {
  readonly handshake = new Handshake();
  initials = 0;
  datagrams = 0;
}

export const quicSite: SiteReader = {
  source: 'quic',
  read(payload) {
    const progress = payload.kept instanceof Progress ? payload.kept : (payload.kept = new Progress());
    const { handshake } = progress;
    let rest = payload.bytes.subarray(payload.start, payload.end);
    for (let packet; (packet = longPacketOf(rest)); rest = rest.subarray(packet.bytes.length)) {
      if (packet.type !== PacketType.initial) continue;
      handshake.add(packet, 'client');
      const name = handshake.client.serverName(HANDSHAKE_HEADER.octets, handshake.messageEnd('client'));
      if (name !== NEEDS_MORE) return name;
      if (++progress.initials >= MAX_INITIALS) return undefined;
    }
    return ++progress.datagrams < MAX_DATAGRAMS ? NEEDS_MORE : undefined;
  },
};
