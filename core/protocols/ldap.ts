import type { Definition } from '../decode/definition.ts';
import type { Payload } from '../decode/readers/content.ts';
import { berEnd, berValue } from './common/asn1.ts';
import { isBetween, startingWith, u8 } from './common/matching.ts';
import { Tag } from './snmp/ber.ts';
import { TLS } from './tls/index.ts';

const [ENUMERATED, REQUEST_NAME] = [0x0a, 0x80];

/** The tag that each operation starts with: bind, search, modify, add and extended, and their responses. */
const FIRST_FIELDS: Readonly<Record<number, number | undefined>> = {
  0x60: Tag.Integer32,
  0x61: ENUMERATED,
  0x63: Tag.OctetString,
  0x64: Tag.OctetString,
  0x65: ENUMERATED,
  0x66: Tag.OctetString,
  0x68: Tag.OctetString,
  0x77: REQUEST_NAME,
  0x78: ENUMERATED,
};

/** RFC 4511: a sequence of a message's number and an operation. */
function startsMessage(payload: Payload): boolean {
  if (u8(payload, 0) !== Tag.Sequence) return false;
  const number = berValue(payload, 0);
  if (u8(payload, number) !== Tag.Integer32 || !isBetween(u8(payload, number + 1), 1, 4)) return false;
  const operation = berEnd(payload, number);
  return (
    FIRST_FIELDS[u8(payload, operation)] === u8(payload, berValue(payload, operation)) &&
    isBetween(berEnd(payload, operation), operation, berEnd(payload, 0))
  );
}

export const LDAP: Definition = {
  name: 'ldap',
  ports: [
    ['ldap', 'both', 389, 11177],
    ['ldap-catalog', 'tcp', 3268, 12001],
  ],
  signature: startingWith('tcp', [Tag.Sequence], startsMessage),
  upgrades: [TLS],
};

/** How Windows finds its domain controllers. */
export const CLDAP: Definition = {
  name: 'cldap',
  application: 'ldap',
  signature: startingWith('udp', [Tag.Sequence], startsMessage),
};
