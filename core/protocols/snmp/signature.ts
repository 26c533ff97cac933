import type { Signature } from '../../decode/readers/content.ts';
import { berEnd, berValue } from '../common/asn1.ts';
import { hasText, isBetween, startingWith, u8 } from '../common/matching.ts';
import { Tag } from './ber.ts';
import { PduType, VERSION_3 } from './message.ts';

/** A sequence that fills the datagram: a version, and then a community and a PDU, or version 3's header. */
export const snmpSignature: Signature = startingWith('udp', [Tag.Sequence], (payload) => {
  if (u8(payload, 0) !== Tag.Sequence || berEnd(payload, 0) !== payload.length) return false;
  const at = berValue(payload, 0);
  if (!hasText(payload, '\x02\x01', at)) return false;
  const version = u8(payload, at + 2);
  const next = u8(payload, berEnd(payload, at + 3));
  if (version === VERSION_3) return u8(payload, at + 3) === Tag.Sequence && next === Tag.OctetString;
  return version <= 1 && u8(payload, at + 3) === Tag.OctetString && isBetween(next, PduType.get, PduType.report);
});
