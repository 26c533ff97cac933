import type { Definition } from '../../decode/definition.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { certainly, isBetween, u16, u32, u8 } from '../common/matching.ts';
import { openvpn, openvpnOverTcp } from './tree.ts';

/** The first octet holds the operation above a key's number, which is 0 when a session starts. */
const [CLIENT_RESET, SERVER_RESET, CLIENT_RESET_WITH_KEY] = [7 << 3, 8 << 3, 10 << 3];
/** The operation, a session ID, no acknowledgements and packet number 0. */
const BARE_RESET = 14;
/** With the longest authentication code, a replay counter and an acknowledgement. */
const LONGEST_RESET = 128;

const startsSession = (cursor: Cursor): boolean =>
  cursor.peek(1) === CLIENT_RESET && isBetween(cursor.remaining, BARE_RESET, LONGEST_RESET);

/** The scratch holds the start of the client's session ID. Over TCP each packet follows its length. */
export const OPENVPN: Definition = {
  name: 'openvpn',
  ports: [['openvpn', 'both', 1194, 11625]],
  trees: [
    { transport: 'tcp', tree: openvpnOverTcp, ports: [1194] },
    { transport: 'udp', tree: openvpn, ports: [1194] },
    { transport: 'udp', tree: openvpn, ports: [443], accepts: startsSession },
  ],
  tone: 'encrypted',
  signature: certainly('both', (payload) => {
    const at = payload.isTcp ? 2 : 0;
    const length = payload.length - at;
    const operation = u8(payload, at);
    if (payload.isTcp && u16(payload, 0) !== length) return false;
    if (!isBetween(length, BARE_RESET, operation === CLIENT_RESET_WITH_KEY ? Infinity : LONGEST_RESET)) return false;
    const session = u32(payload, at + 1) | 1;
    if (operation === SERVER_RESET)
      return payload.ordinal === 0 && payload.scratch !== 0 && session !== payload.scratch;
    if ((operation !== CLIENT_RESET && operation !== CLIENT_RESET_WITH_KEY) || payload.ordinal > 0) return false;
    payload.scratch = session;
    return length === BARE_RESET && u8(payload, at + 9) === 0 && u32(payload, at + 10) === 0;
  }),
};
