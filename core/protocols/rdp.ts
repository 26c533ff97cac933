import type { Definition } from '../decode/definition.ts';
import { hasText, startingWith, u16, u8 } from './common/matching.ts';
import { TLS } from './tls/index.ts';

const TPKT = 0x0300;
const CONNECTION_REQUEST = 0xe0;
const HEADERS = 11;
const NEGOTIATION_REQUEST = 1;
const NEGOTIATION_LENGTH = 8;

/** MS-RDPBCGR 2.2.1.1. Industrial protocols open with X.224's request too, but with no cookie or negotiation in it. */
export const RDP: Definition = {
  name: 'rdp',
  ports: [['rdp', 'both', 3389, 12017]],
  signature: startingWith('tcp', '\x03', (payload) => {
    if (u16(payload, 0) !== TPKT || u16(payload, 2) !== payload.length || u8(payload, 5) !== CONNECTION_REQUEST)
      return false;
    if (hasText(payload, 'Cookie: msts', HEADERS)) return true;
    return u8(payload, HEADERS) === NEGOTIATION_REQUEST && u16(payload, HEADERS + 2, true) === NEGOTIATION_LENGTH;
  }),
  upgrades: [TLS],
};
