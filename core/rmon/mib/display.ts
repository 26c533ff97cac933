import type { MibObject } from '../../../mibs/module.ts';
import { formatAddress, formatHex } from '../../base/text/addresses.ts';
import { formatOid } from './oid.ts';
import { textOf, toValue, type Reading } from './values.ts';

const TEXT_CONVENTIONS = ['DisplayString', 'OwnerString', 'SnmpAdminString'];

/**
 * A value as SNMP would give it, in a form for people and for JSON: numbers stay numbers, addresses are written as
 * usual, BITS are named, and other octets are hex. A Counter64 that a JSON number can't hold exactly is a string.
 */
export function displayValue({ name, syntax }: MibObject, reading: Reading): number | string {
  const value = toValue(syntax, reading);
  if (typeof value === 'number') return value;
  if (typeof value === 'bigint') return value <= Number.MAX_SAFE_INTEGER ? Number(value) : String(value);
  if (!(value instanceof Uint8Array)) return formatOid(value);
  if (syntax.base === 'Bits') {
    const labels = Object.entries(syntax.labels ?? {});
    return labels.flatMap(([label, bit]) => (value[bit >> 3] & (0x80 >> (bit & 7)) ? [label] : [])).join(' ');
  }
  const isText = typeof reading === 'string' || name.endsWith('Community');
  if (isText || TEXT_CONVENTIONS.includes(syntax.convention?.name ?? '')) return textOf(value);
  return syntax.base === 'IpAddress' || name.endsWith('Address') ? formatAddress(value) : formatHex(value);
}
