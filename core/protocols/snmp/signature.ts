import type { Signature } from '../../decode/readers/content.ts';
import { berEnd, berValue, certainly, hasText, isBetween, u8 } from '../matching.ts';

const [OCTET_STRING, SEQUENCE, FIRST_PDU, LAST_PDU] = [0x04, 0x30, 0xa0, 0xa8];

/** A sequence that fills the datagram: a version, and then a community and a PDU, or version 3's header. */
export const snmpSignature: Signature = certainly('udp', (payload) => {
  if (u8(payload, 0) !== SEQUENCE || berEnd(payload, 0) !== payload.length) return false;
  const at = berValue(payload, 0);
  if (!hasText(payload, '\x02\x01', at)) return false;
  const version = u8(payload, at + 2);
  const next = u8(payload, berEnd(payload, at + 3));
  if (version === 3) return u8(payload, at + 3) === SEQUENCE && next === OCTET_STRING;
  return version <= 1 && u8(payload, at + 3) === OCTET_STRING && isBetween(next, FIRST_PDU, LAST_PDU);
});
