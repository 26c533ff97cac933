import type { Definition } from '../decode/definition.ts';
import type { Payload } from '../decode/readers/content.ts';
import { certainly, hasText, startingWith, u16, u32 } from './common/matching.ts';

const HANDSHAKE = '\x13BitTorrent protocol';
const UTP_HEADER = 20;
const UTP_SYN = 0x4100;

/** BEP 3. */
export const BITTORRENT: Definition = {
  name: 'bittorrent',
  ports: [['bittorrent', 'both', 6881, 12505]],
  signature: startingWith('tcp', HANDSHAKE[0], (payload) => hasText(payload, HANDSHAKE)),
};

/** A first packet has nothing to measure a delay against, or to acknowledge. */
const isUtpSyn = (payload: Payload): boolean =>
  payload.length === UTP_HEADER && u16(payload, 0) === UTP_SYN && u32(payload, 8) === 0 && u16(payload, 18) === 0;

/** BEP 29: the same over UDP. */
export const BITTORRENT_UTP: Definition = {
  name: 'bt-utp',
  application: 'bittorrent',
  signature: certainly('udp', (payload) => isUtpSyn(payload) || hasText(payload, HANDSHAKE, UTP_HEADER)),
};

/** BEP 5. A dictionary's keys are sorted, so a query starts with its arguments, and a reply with them or BEP 42's address. */
export const BITTORRENT_DHT: Definition = {
  name: 'bt-dht',
  application: 'bittorrent',
  signature: startingWith(
    'udp',
    'd',
    (payload) =>
      hasText(payload, 'd1:ad2:') ||
      hasText(payload, 'd1:rd2:') ||
      hasText(payload, 'd2:ip6:') ||
      hasText(payload, 'd2:ip18:'),
  ),
};
