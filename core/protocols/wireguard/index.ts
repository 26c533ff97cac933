import type { Definition } from '../../decode/definition.ts';
import { Match } from '../../decode/readers/content.ts';
import { countsUp, u32 } from '../common/matching.ts';
import { DATA, HANDSHAKE_LENGTHS, KEEPALIVE_LENGTH, startsWireguard, wg } from './tree.ts';

export const WIREGUARD: Definition = {
  name: 'wg',
  application: 'wireguard',
  ports: [['wireguard', 'udp', 51820, 13113]],
  trees: [{ transport: 'udp', tree: wg, accepts: startsWireguard }],
  tone: 'encrypted',
  signature: {
    transport: 'udp',
    test(payload) {
      const type = u32(payload, 0, true);
      if (type > 0 && type < DATA) return payload.length === HANDSHAKE_LENGTHS[type] ? Match.yes : Match.no;
      if (type !== DATA || payload.length < KEEPALIVE_LENGTH || u32(payload, 12) !== 0) return Match.no;
      return countsUp(payload, u32(payload, 4), u32(payload, 8, true)) ? Match.yes : Match.no;
    },
  },
};
