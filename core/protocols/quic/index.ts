import type { Definition } from '../../decode/definition.ts';
import { certainly } from '../common/matching.ts';
import { startsLongHeader } from './packet.ts';
import { quicSite } from './site.ts';
import { mayBeQuic, quic, startsQuic } from './tree.ts';

export const QUIC: Definition = {
  name: 'quic',
  ports: [
    ['quic', 'udp', 443, 11217],
    ['dns-over-quic', 'udp', 853, 11537],
  ],
  trees: [
    { transport: 'udp', tree: quic, ports: [443], accepts: mayBeQuic, isGuess: true },
    { transport: 'udp', tree: quic, accepts: startsQuic },
  ],
  tone: 'encrypted',
  signature: certainly('udp', ({ bytes, start, end }) => startsLongHeader(bytes, start, end)),
  site: quicSite,
};
