import ipaddr from 'ipaddr.js';
import type { MibObject, Oid } from '../../../../mibs/module.ts';
import { UserError } from '../../../base/errors.ts';
import { displayValue } from '../../../rmon/mib/display.ts';
import { parseOid } from '../../../rmon/mib/oid.ts';
import type { Registry } from '../../../rmon/mib/registry.ts';
import { bitsOf, bytesOf, isNumeric, labelOf, textOf, type Value } from '../../../rmon/mib/values.ts';
import { formatAddress, formatHex } from '../../../base/text/addresses.ts';
import { printable } from '../../../base/text/printable.ts';
import { describeVariable } from '../../../rmon/patterns/variable.ts';

/** A value as the Tables page shows it, and as it is typed there. */
export type Cell = string | number;

export type CellKind =
  'number' | 'ticks' | 'choice' | 'bits' | 'source' | 'oid' | 'text' | 'address' | 'binary' | 'octets';

const TEXT_CONVENTIONS = ['DisplayString', 'SnmpAdminString', 'OwnerString'];
export const ADDRESS_LENGTHS = [4, 6, 16];

/** `octets` may hold text or not. The modules don't say what a plain octet string is for, but its name does. */
export function kindOf({ name, syntax: { base, labels, convention } }: MibObject): CellKind {
  if (base === 'Bits') return 'bits';
  if (base === 'TimeTicks') return 'ticks';
  if (isNumeric(base)) return labels ? 'choice' : 'number';
  if (base === 'ObjectIdentifier') return /DataSource/.test(convention?.name ?? name) ? 'source' : 'oid';
  if (TEXT_CONVENTIONS.includes(convention?.name ?? '')) return 'text';
  if (base === 'IpAddress' || /Address$/.test(name)) return 'address';
  return convention || /(Data|Mask|ID|Parameters)$/.test(name) ? 'binary' : 'octets';
}

function showDate(bytes: Uint8Array): string {
  const two = (at: number): string => String(bytes[at]).padStart(2, '0');
  const zone = bytes.length === 11 ? ` ${printable(String.fromCharCode(bytes[8]))}${two(9)}:${two(10)}` : '';
  return `${bytes[0] * 256 + bytes[1]}-${two(2)}-${two(3)} ${two(4)}:${two(5)}:${two(6)}${zone}`;
}

function showOctets(object: MibObject, bytes: Uint8Array): string {
  const kind = kindOf(object);
  if (kind === 'bits') return String(displayValue(object, bytes));
  if (bytes.length === 0) return '';
  if (object.syntax.convention?.name === 'DateAndTime' && bytes.length >= 8) return showDate(bytes);
  if (kind === 'address' && ADDRESS_LENGTHS.includes(bytes.length)) return formatAddress(bytes);
  const isText = kind === 'text' || (kind === 'octets' && bytes.every((octet) => octet >= 0x20 && octet < 0x7f));
  return isText ? printable(textOf(bytes)) : `0x${formatHex(bytes, '')}`;
}

export function showValue(registry: Registry, object: MibObject, value: Value): Cell {
  if (typeof value === 'number') return labelOf(object.syntax, value) ?? value;
  if (typeof value === 'bigint') return displayValue(object, value);
  return value instanceof Uint8Array ? showOctets(object, value) : describeVariable(registry, value);
}

function parseNumber({ syntax: { base, labels } }: MibObject, text: string): Value | undefined {
  if (labels && Object.hasOwn(labels, text)) return labels[text];
  if (!/^-?\d+$/.test(text)) return undefined;
  if (base !== 'Counter64') return Number(text);
  return BigInt.asUintN(64, BigInt(text)) === BigInt(text) ? BigInt(text) : undefined;
}

function parseNamedOid(registry: Registry, text: string): Oid | undefined {
  const [name, ...index] = text.split('.');
  return parseOid([...(registry.objectNamed(name)?.object.oid ?? [name]), ...index].join('.'));
}

function parseBits({ syntax: { labels = {} } }: MibObject, text: string): Uint8Array | undefined {
  const names = text.split(/[\s,]+/).filter(Boolean);
  return names.every((name) => Object.hasOwn(labels, name)) ? bitsOf({ labels }, names) : undefined;
}

function parseHex(text: string): Uint8Array | undefined {
  const digits = text.replace(/^0x|[\s:-]/gi, '');
  return /^([\da-f]{2})*$/i.test(digits) ? Uint8Array.from(Buffer.from(digits, 'hex')) : undefined;
}

/** A MAC, IPv4 or IPv6 address, or any other as hex digits. */
export function parseAddress(text: string): Uint8Array | undefined {
  const isIp = ipaddr.IPv4.isValidFourPartDecimal(text) || ipaddr.IPv6.isValid(text);
  return isIp ? Uint8Array.from(ipaddr.parse(text).toByteArray()) : parseHex(text);
}

const ANY_OID = 'an object such as ifIndex.1, or dotted numbers';

/** What may be typed for each kind of cell. */
export const EXPECTED: Record<CellKind, string> = {
  number: 'a whole number',
  ticks: 'a whole number of hundredths of a second',
  choice: 'one of its named values',
  bits: 'names of its bits, separated by spaces',
  source: ANY_OID,
  oid: ANY_OID,
  text: 'text',
  address: 'an IP or MAC address',
  binary: 'pairs of hex digits, such as 0x0800',
  octets: 'text, or 0x and pairs of hex digits',
};

function parseAs(kind: CellKind, registry: Registry, object: MibObject, typed: string): Value | undefined {
  const text = typed.trim();
  switch (kind) {
    case 'number':
    case 'ticks':
    case 'choice':
      return parseNumber(object, text);
    case 'bits':
      return parseBits(object, text);
    case 'source':
    case 'oid':
      return parseNamedOid(registry, text);
    case 'text':
      return bytesOf(typed);
    case 'address':
      return parseAddress(text);
    case 'binary':
      return parseHex(text);
    case 'octets':
      return text.startsWith('0x') ? parseHex(text) : bytesOf(typed);
  }
}

export function parseValue(registry: Registry, object: MibObject, typed: string): Value {
  const kind = kindOf(object);
  const value = parseAs(kind, registry, object, typed);
  if (value === undefined) throw new UserError(`${object.name} takes ${EXPECTED[kind]}, not “${printable(typed)}”`);
  return value;
}
