import type { Definition } from '../../decode/definition.ts';
import { berEnd, berValue } from '../common/asn1.ts';
import { certainly, hasText, isBetween, u32, u8 } from '../common/matching.ts';
import { Tag } from '../snmp/ber.ts';
import { kerberos } from './tree.ts';

const [AS_REQUEST, TGS_REPLY, ERROR] = [0x6a, 0x6d, 0x7e];
const VERSION_5 = '\x03\x02\x01\x05';

/** RFC 4120: a message to or from a key distribution centre, whose first field is the version. Over TCP a length leads. */
export const KERBEROS: Definition = {
  name: 'kerberos',
  ports: [['kerberos', 'both', 88, 10657]],
  trees: [
    { transport: 'tcp', tree: kerberos, ports: [88] },
    { transport: 'udp', tree: kerberos, ports: [88] },
  ],
  signature: certainly('both', (payload) => {
    const at = payload.isTcp && u8(payload, 0) === 0 ? 4 : 0;
    const type = u8(payload, at);
    if (!isBetween(type, AS_REQUEST, TGS_REPLY) && type !== ERROR) return false;
    if (at > 0 && berEnd(payload, at) !== at + u32(payload, 0)) return false;
    const sequence = berValue(payload, at);
    const version = berValue(payload, sequence);
    return (
      u8(payload, sequence) === Tag.Sequence &&
      isBetween(u8(payload, version), 0xa0, 0xa1) &&
      hasText(payload, VERSION_5, version + 1)
    );
  }),
};
