import type { Definition } from '../decode/definition.ts';
import type { Payload } from '../decode/readers/content.ts';
import { berEnd, berValue, certainly, isBetween, u8 } from './matching.ts';
import { TLS } from './tls/index.ts';

const [INTEGER, OCTET_STRING, ENUMERATED, SEQUENCE] = [0x02, 0x04, 0x0a, 0x30];
const REQUEST_NAME = 0x80;

/** The tag that each operation starts with: bind, search, modify, add and extended, and their responses. */
const FIRST_FIELDS: Readonly<Record<number, number | undefined>> = {
  0x60: INTEGER,
  0x61: ENUMERATED,
  0x63: OCTET_STRING,
  0x64: OCTET_STRING,
  0x65: ENUMERATED,
  0x66: OCTET_STRING,
  0x68: OCTET_STRING,
  0x77: REQUEST_NAME,
  0x78: ENUMERATED,
};

/** RFC 4511: a sequence of a message's number and an operation. */
function startsMessage(payload: Payload): boolean {
  if (u8(payload, 0) !== SEQUENCE) return false;
  const number = berValue(payload, 0);
  if (u8(payload, number) !== INTEGER || !isBetween(u8(payload, number + 1), 1, 4)) return false;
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
  signature: certainly('tcp', startsMessage),
  upgrades: [TLS],
};

/** How Windows finds its domain controllers. */
export const CLDAP: Definition = { name: 'cldap', application: 'ldap', signature: certainly('udp', startsMessage) };
